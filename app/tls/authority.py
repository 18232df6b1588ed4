"""Make a certificate authority, and certificates from it.

People install the authority on their devices. So it is constrained to this machine's names and to
private addresses: whoever steals its key cannot pass for any other site.

Apple requires SHA-2, the names in the alternative names, the purpose serverAuth, and a life of at
most 825 days.
"""

import secrets
from collections.abc import Collection
from datetime import datetime, timedelta
from ipaddress import ip_network
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from app.tls.hosts import Host

PRIVATE_NETWORKS = [
    ip_network(prefix)
    for prefix in (
        *("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "169.254.0.0/16", "127.0.0.0/8"),
        *("fc00::/7", "::1/128"),
    )
]
AUTHORITY_LASTS = timedelta(days=3650)
CERTIFICATE_LASTS = timedelta(days=365)
# Without the internet, clocks drift and time zones are set wrongly.
BACKDATED_BY = timedelta(days=7)


class KeyPair(NamedTuple):
    certificate: x509.Certificate
    key: ec.EllipticCurvePrivateKey

    def as_pem(self) -> bytes:
        pem = serialization.Encoding.PEM
        key = self.key.private_bytes(
            pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        return self.certificate.public_bytes(pem) + key

    @classmethod
    def from_pem(cls, pem: bytes) -> "KeyPair":
        key = serialization.load_pem_private_key(pem, None)
        if not isinstance(key, ec.EllipticCurvePrivateKey):
            raise ValueError("the key is not one that Turnout made")
        return cls(x509.load_pem_x509_certificate(pem), key)


def new_authority(hosts: Collection[Host], now: datetime) -> KeyPair:
    key = ec.generate_private_key(ec.SECP256R1())
    names = sorted(host for host in hosts if isinstance(host, str))
    # A constraint covers all names below it, and a machine may be called "dev" or "app".
    like_domains = [name for name in names if name.isalpha() and name != "localhost"]
    constraints = x509.NameConstraints(
        [*map(x509.DNSName, names), *map(x509.IPAddress, PRIVATE_NETWORKS)],
        [x509.DNSName(f".{name}") for name in like_domains] or None,
    )
    # The suffix tells two installations apart in a device's list.
    name = _named(f"Turnout authority {secrets.token_hex(3).upper()}")
    certificate = (
        _draft(name, name, key, now, now + AUTHORITY_LASTS)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_key_usage(signs_certificates=True), critical=True)
        .add_extension(constraints, critical=True)
        .sign(key, hashes.SHA256())
    )
    return KeyPair(certificate, key)


def new_certificate(authority: KeyPair, hosts: Collection[Host], now: datetime) -> KeyPair:
    key, issuer = ec.generate_private_key(ec.SECP256R1()), authority.certificate
    names = [
        x509.DNSName(host) if isinstance(host, str) else x509.IPAddress(host)
        for host in sorted(hosts, key=str)
    ]
    signer = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key())
    certificate = (
        _draft(_named("Turnout server"), issuer.subject, key, now, now + CERTIFICATE_LASTS)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_key_usage(signs_certificates=False), critical=True)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(signer, critical=False)
        .sign(authority.key, hashes.SHA256())
    )
    return KeyPair(certificate, key)


def may_certify(authority: x509.Certificate, host: Host) -> bool:
    """One host beyond the constraints would make devices refuse the whole certificate."""
    constraints = authority.extensions.get_extension_for_class(x509.NameConstraints).value
    permitted = constraints.permitted_subtrees or []
    if isinstance(host, str):
        return x509.DNSName(host) in permitted
    return any(isinstance(each, x509.IPAddress) and host in each.value for each in permitted)  # type: ignore[operator]


def hosts_of(certificate: x509.Certificate) -> set[Host]:
    try:
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except x509.ExtensionNotFound:
        return set()
    return {each.value for each in names if isinstance(each, x509.DNSName | x509.IPAddress)}  # type: ignore[misc]


def fingerprint(certificate: x509.Certificate) -> str:
    """SHA-256, as devices show it."""
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def _draft(
    subject: x509.Name,
    issuer: x509.Name,
    key: ec.EllipticCurvePrivateKey,
    now: datetime,
    until: datetime,
) -> x509.CertificateBuilder:
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - BACKDATED_BY)
        .not_valid_after(until)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )


def _named(common_name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])


def _key_usage(*, signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not signs_certificates,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
