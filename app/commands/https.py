"""The options of `serve` that concern HTTPS, and what it says about them."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.core.clock import Clock
from app.core.errors import Invalid

if TYPE_CHECKING:
    from app.core.settings import Settings
    from app.tls.certificates import ServerCertificate

Tls = Annotated[
    bool,
    typer.Option(
        envvar="TURNOUT_TLS", help="Also serve HTTPS on the port, with a certificate of its own."
    ),
]
TlsCert = Annotated[
    Path | None,
    typer.Option(envvar="TURNOUT_TLS_CERT", help="Serve HTTPS with this PEM certificate instead."),
]
TlsKey = Annotated[
    Path | None,
    typer.Option(envvar="TURNOUT_TLS_KEY", help="Its private key, if that is in another file."),
]


def prepare_certificate(
    settings: "Settings", tls: bool, chain: Path | None, key: Path | None
) -> "ServerCertificate | None":
    from app.tls.certificates import GivenCertificate, OwnCertificate
    from app.tls.folder import TlsFolder
    from app.tls.health import certificate_health

    if key and not chain:
        raise Invalid("--tls-key", "needs --tls-cert too")
    if not (tls or chain):
        with suppress(OSError):
            TlsFolder(settings).in_use.unlink()
        return None
    chain, key = chain and chain.expanduser(), key and key.expanduser()
    certificate = GivenCertificate(settings, chain, key) if chain else OwnCertificate(settings)
    certificate.refresh()
    if not (health := certificate_health(settings, Clock().now())).is_well:
        print(f"Warning: {health.detail}", file=sys.stderr)
    return certificate


def announce_https(certificate: "ServerCertificate", plain_address: str, host: str) -> None:
    from app.tls.authority import fingerprint
    from app.tls.hosts import network_address

    if host == "0.0.0.0" and (address := network_address()):
        plain_address = plain_address.replace("127.0.0.1", str(address))
    print(f"HTTPS is at {plain_address.replace('http', 'https', 1)}", flush=True)
    if certificate.authority:
        print(f"Each device first learns to trust it at {plain_address}/trust")
        print(f"Its SHA-256 fingerprint is {fingerprint(certificate.authority)}", flush=True)
