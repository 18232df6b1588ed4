"""Guides a device through trusting Turnout's own certificate authority."""

from typing import NamedTuple
from urllib.parse import urlsplit

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from fastapi import Request, Response

from app.core.errors import NotFound
from app.field.tablets import qr_code
from app.tls.authority import fingerprint
from app.web.addresses import address_for_devices
from app.web.rendering import render
from app.web.routing import PUBLIC, Router, allow
from app.web.runtime import certificate_of

router = Router()


class Trust(NamedTuple):
    """What the Tablets page shows."""

    link: str
    qr: str
    fingerprint: str


def trust_for(request: Request) -> Trust | None:
    """None unless this server has an authority of its own."""
    certificate = certificate_of(request)
    if certificate is None or certificate.authority is None:
        return None
    # Over plain HTTP, since the device cannot check the certificate yet.
    parts = urlsplit(address_for_devices(request))
    host = parts.netloc if parts.port or parts.scheme == "http" else f"{parts.netloc}:443"
    link = f"http://{host}/trust"
    return Trust(link, qr_code(link), fingerprint(certificate.authority))


@router.get("/trust")
@allow(PUBLIC)
def trust_page(request: Request) -> Response:
    authority = _authority(request)
    return render(
        request,
        "field/trust.html",
        name=authority.subject.rfc4514_string().removeprefix("CN="),
        fingerprint=fingerprint(authority),
        secure_address=f"https://{request.url.netloc}",
    )


@router.get("/trust/turnout.crt")
@allow(PUBLIC)
def authority_file(request: Request) -> Response:
    """With this type, and not as an attachment, Safari offers to install it."""
    content = _authority(request).public_bytes(Encoding.DER)
    return Response(content, media_type="application/x-x509-ca-cert")


def _authority(request: Request) -> x509.Certificate:
    if (certificate := certificate_of(request)) and certificate.authority:
        return certificate.authority
    raise NotFound("There is nothing to install: this server has no authority of its own.")
