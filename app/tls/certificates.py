"""The certificate that a server presents: its own, or one that the user has."""

import ssl
from abc import ABC, abstractmethod
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.serialization import Encoding
from filelock import FileLock

from app.core.clock import Clock
from app.core.errors import Invalid, Unavailable
from app.core.settings import Settings
from app.tls.authority import KeyPair, hosts_of, may_certify, new_authority, new_certificate
from app.tls.folder import TlsFolder, read_certificate
from app.tls.hosts import Host, own_hosts

RENEWED_WITH_LEFT = timedelta(days=60)


class ServerCertificate(ABC):
    """`refresh` is called at the start and then regularly. New connections use `context`."""

    context: ssl.SSLContext
    certificate: x509.Certificate
    # What devices must install. None for the user's certificate.
    authority: x509.Certificate | None = None

    def __init__(self, settings: Settings) -> None:
        self._folder = TlsFolder(settings)
        self._loaded: x509.Certificate | None = None

    @abstractmethod
    def refresh(self) -> None: ...

    def _load(self, chain: Path, key: Path | None = None) -> None:
        certificate = read_certificate(chain)
        if certificate == self._loaded:
            return
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        # Without a password, OpenSSL would ask at the terminal for that of an encrypted key.
        context.load_cert_chain(chain, key, password="")
        self.context, self.certificate, self._loaded = context, certificate, certificate
        with suppress(OSError):  # a data folder that is read-only must not stop HTTPS
            self._folder.write(self._folder.in_use, certificate.public_bytes(Encoding.PEM))


class GivenCertificate(ServerCertificate):
    """Whoever renews it replaces the files, and the server follows."""

    def __init__(self, settings: Settings, chain: Path, key: Path | None) -> None:
        super().__init__(settings)
        self._chain, self._key = chain, key

    def refresh(self) -> None:
        try:
            self._load(self._chain, self._key)
        except ssl.SSLError:
            cause = "does not hold the certificate's private key, in PEM and without a password"
            raise Invalid("--tls-key", f"{self._key or self._chain} {cause}") from None
        except ValueError:
            raise Invalid("--tls-cert", f"{self._chain} holds no certificate in PEM") from None
        except OSError as error:
            flag, file = ("--tls-cert", self._chain) if error.filename else ("--tls-key", self._key)
            raise Invalid(flag, f"cannot read {file}: {error.strerror}") from None


class OwnCertificate(ServerCertificate):
    """Renewed when it ages or the machine gets a new address. Devices notice nothing of that."""

    def __init__(self, settings: Settings, clock: Clock | None = None) -> None:
        super().__init__(settings)
        self._public_url, self._clock = settings.public_url, clock or Clock()

    def refresh(self) -> None:
        folder, now, hosts = self._folder, self._clock.now(), own_hosts(self._public_url)
        try:
            folder.path.mkdir(mode=0o700, exist_ok=True)
            with FileLock(folder.path / ".lock", mode=0o600):
                authority = self._authority(hosts, now)
                hosts = {host for host in hosts if may_certify(authority.certificate, host)}
                if not self._is_good(authority.certificate, hosts, now):
                    folder.write(folder.server, new_certificate(authority, hosts, now).as_pem())
                self._load(folder.server)
        except OSError as error:
            raise Unavailable(f"Cannot keep certificates in {folder.path}: {error}") from error
        self.authority = authority.certificate

    def _authority(self, hosts: set[Host], now: datetime) -> KeyPair:
        """Never replaced unasked, not even when it seems to have run out: the clock may be wrong,
        and every device would have to trust the new one."""
        folder = self._folder
        if not folder.authority.exists():
            folder.write(folder.authority, new_authority(hosts, now).as_pem())
        try:
            authority = KeyPair.from_pem(folder.authority.read_bytes())
        except (ValueError, TypeError):
            advice = "Restore it, or delete it and have every device trust the new one."
            raise Unavailable(f"{folder.authority} is damaged. {advice}") from None
        if authority.certificate != self.authority:
            folder.write(folder.public_authority, authority.certificate.public_bytes(Encoding.PEM))
        return authority

    def _is_good(self, authority: x509.Certificate, hosts: set[Host], now: datetime) -> bool:
        try:
            present = KeyPair.from_pem(self._folder.server.read_bytes()).certificate
            present.verify_directly_issued_by(authority)
        except (FileNotFoundError, ValueError, InvalidSignature):
            return False
        start, end = present.not_valid_before_utc, present.not_valid_after_utc
        return start <= now < end - RENEWED_WITH_LEFT and hosts <= hosts_of(present)
