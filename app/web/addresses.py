"""The address to put in a QR code or an alarm."""

from fastapi import Request

from app.field.tablets import loopback_warning
from app.tls.hosts import network_address
from app.web.runtime import certificate_of, runtime_of


def address_for_devices(request: Request) -> str:
    """TURNOUT_PUBLIC_URL, or else the request's own address, as HTTPS if this server offers it."""
    if public_url := runtime_of(request).database.settings.public_url:
        return public_url.rstrip("/")
    url = request.base_url
    if certificate_of(request) is not None:
        url = url.replace(scheme="https", port=url.port or (80 if url.scheme == "http" else None))
        is_on_network = getattr(request.app.state, "is_on_network", False)
        if is_on_network and loopback_warning(str(url)) and (address := network_address()):
            url = url.replace(hostname=str(address))
    return str(url).rstrip("/")
