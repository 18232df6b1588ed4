"""Whether the certificate is well, for `turnout doctor` and for a server that starts."""

from datetime import datetime, timedelta
from typing import NamedTuple

from cryptography import x509

from app.core.settings import Settings
from app.tls.authority import hosts_of, may_certify
from app.tls.folder import TlsFolder, read_certificate
from app.tls.hosts import Host, host_of, own_hosts

WARNED_WITH_LEFT = timedelta(days=14)


class CertificateHealth(NamedTuple):
    is_well: bool
    # What there is to say, and what to do about it.
    detail: str


def certificate_health(settings: Settings, now: datetime) -> CertificateHealth:
    """Of the certificate that the server last started with. It changes nothing."""
    folder = TlsFolder(settings)
    if not folder.in_use.exists():
        return CertificateHealth(True, "Turnout does not serve HTTPS itself. `serve --tls` would.")
    try:
        certificate = read_certificate(folder.in_use)
        fault = _fault(folder, certificate, settings.public_url, now)
    except (OSError, ValueError) as error:
        return CertificateHealth(False, f"The files in {folder.path} cannot be read: {error}")
    until = f"The certificate is good until {certificate.not_valid_after_utc:%Y-%m-%d}."
    return CertificateHealth(fault is None, fault or until)


def _fault(
    folder: TlsFolder, certificate: x509.Certificate, public_url: str | None, now: datetime
) -> str | None:
    authority = read_certificate(folder.authority) if folder.authority.exists() else None
    named = host_of(public_url)
    if authority is None or certificate.issuer != authority.subject:
        if named and not _covers(certificate, named):
            return f"The certificate is not for {named}, which TURNOUT_PUBLIC_URL names."
        return _dates(certificate, now, "The certificate", "Replace its files.")
    start_afresh = f"Delete {folder.path}, restart, and have every device trust the new authority."
    if isinstance(named, str) and not may_certify(authority, named):
        return f"The authority was made before the name {named} was set. {start_afresh}"
    if named and not may_certify(authority, named):
        return f"{named} is not a private address. Use a name, or a certificate of your own."
    restart = "`serve --tls` renews it."
    wanted = {host for host in own_hosts(public_url) if may_certify(authority, host)}
    if lacking := sorted(map(str, wanted - hosts_of(certificate))):
        return f"The certificate lacks {', '.join(lacking)}. {restart}"
    return _dates(authority, now, "The authority", start_afresh) or _dates(
        certificate, now, "The certificate", restart
    )


def _dates(certificate: x509.Certificate, now: datetime, subject: str, advice: str) -> str | None:
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if now < start:
        return f"{subject} starts only on {start:%Y-%m-%d}. Check this machine's clock."
    if now > end - WARNED_WITH_LEFT:
        return f"{subject} {'ran' if now > end else 'runs'} out on {end:%Y-%m-%d}. {advice}"
    return None


def _covers(certificate: x509.Certificate, host: Host) -> bool:
    return bool({host, f"*.{str(host).partition('.')[2]}"} & hosts_of(certificate))
