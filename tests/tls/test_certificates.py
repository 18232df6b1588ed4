import ssl
import stat
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID

from app.core.clock import ManualClock
from app.core.errors import Invalid, Unavailable
from app.core.settings import Settings
from app.tls import hosts
from app.tls.authority import KeyPair, hosts_of, new_authority, new_certificate
from app.tls.certificates import GivenCertificate, OwnCertificate
from app.tls.folder import TlsFolder
from app.tls.health import certificate_health


@pytest.fixture
def addresses(monkeypatch):
    """Those of a machine called "dev", which is also a top-level domain."""
    texts = ["192.168.1.20", "203.0.113.9"]
    monkeypatch.setattr(hosts.socket, "gethostname", lambda: "Dev")
    monkeypatch.setattr(hosts, "_interface_addresses", lambda: list(map(ip_address, texts)))
    return texts


@pytest.fixture
def clock():
    return ManualClock(datetime.now(UTC))


@pytest.fixture
def settings(tmp_path, addresses):
    return Settings(data_dir=tmp_path)


@pytest.fixture
def own(settings, clock):
    certificate = OwnCertificate(settings, clock)
    certificate.refresh()
    return certificate


def is_trusted(server_context, authority_file, name):
    """A handshake in memory, checked by OpenSSL at its strictest."""
    context = ssl.create_default_context(cafile=authority_file)
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = context.wrap_bio(down, up, server_hostname=name)
    for end in (client, server_context.wrap_bio(up, down, server_side=True)):
        with pytest.raises(ssl.SSLWantReadError):
            end.do_handshake()
    try:
        client.do_handshake()
    except ssl.SSLCertVerificationError:
        return False
    return True


def test_it_is_trusted_for_the_machines_names_and_private_addresses(settings, own):
    authority = TlsFolder(settings).public_authority
    for name in ("localhost", "dev", "dev.local", "127.0.0.1", "::1", "192.168.1.20"):
        assert is_trusted(own.context, authority, name), name
    assert not is_trusted(own.context, authority, "203.0.113.9")


@pytest.mark.parametrize("host", ["bank.example", "bank.dev", "203.0.113.9", "2001:db8::1"])
def test_a_stolen_key_cannot_vouch_for_other_sites(settings, own, clock, tmp_path, host):
    folder = TlsFolder(settings)
    stolen = KeyPair.from_pem(folder.authority.read_bytes())

    def forgery_works(name):
        parsed = hosts.host_of(f"https://[{name}]" if ":" in name else f"https://{name}")
        (tmp_path / "forged").write_bytes(new_certificate(stolen, [parsed], clock.now()).as_pem())
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(tmp_path / "forged")
        return is_trusted(context, folder.public_authority, name)

    assert forgery_works("10.1.2.3")
    assert not forgery_works(host)


def test_it_meets_apples_requirements_and_is_kept_private(settings, own):
    certificate = own.certificate
    assert certificate.not_valid_after_utc - certificate.not_valid_before_utc < timedelta(days=398)
    purposes = certificate.extensions.get_extension_for_class(x509.ExtendedKeyUsage).value
    assert list(purposes) == [ExtendedKeyUsageOID.SERVER_AUTH]
    assert {each.signature_hash_algorithm.name for each in (certificate, own.authority)} == {
        "sha256"
    }
    folder = TlsFolder(settings).path
    assert not any(
        stat.S_IMODE(each.stat().st_mode) & 0o077 for each in (folder, *folder.iterdir())
    )


def test_it_is_renewed_when_it_ages_or_the_address_changes(settings, own, clock, addresses):
    first, authority = own.certificate, own.authority
    restarted = OwnCertificate(settings, clock)
    restarted.refresh()
    assert restarted.certificate == first

    addresses[0] = "10.0.0.7"
    assert "lacks 10.0.0.7" in certificate_health(settings, clock.now()).detail
    own.refresh()
    assert is_trusted(own.context, TlsFolder(settings).public_authority, "10.0.0.7")
    assert ip_address("192.168.1.20") not in hosts_of(own.certificate)

    for days in (360, -200):  # the second, as when a wrong clock is set right
        clock.advance(days * 24 * 60)
        assert not certificate_health(settings, clock.now()).is_well
        own.refresh()
        assert certificate_health(settings, clock.now()).is_well
    assert own.authority == authority


def test_a_name_set_later_is_reported_and_spoils_nothing(settings, own, clock):
    renamed = settings.model_copy(update={"public_url": "https://post.example:8000"})
    again = OwnCertificate(renamed, clock)
    again.refresh()
    assert again.certificate == own.certificate
    assert "before the name post.example" in certificate_health(renamed, clock.now()).detail


def test_a_damaged_certificate_is_replaced_but_never_the_authority(settings, own):
    folder = TlsFolder(settings)
    folder.server.write_text("")
    own.refresh()
    assert is_trusted(own.context, folder.public_authority, "localhost")
    folder.authority.write_text("")
    with pytest.raises(Unavailable, match=r"authority\.pem is damaged"):
        own.refresh()


def test_the_users_certificate_is_followed_and_its_faults_are_named(settings, clock, tmp_path):
    authority, chain = new_authority(["post.example"], clock.now()), tmp_path / "chain.pem"
    first, second = (new_certificate(authority, ["post.example"], clock.now()) for _ in range(2))
    given = GivenCertificate(settings, chain, None)
    with pytest.raises(Invalid, match="--tls-cert: cannot read"):
        given.refresh()
    for pair in (first, second):
        chain.write_bytes(pair.as_pem())
        given.refresh()
        assert given.certificate == pair.certificate
    for content, cause in (
        (b"", "no certificate"),
        (first._replace(key=second.key).as_pem(), "key"),
    ):
        chain.write_bytes(content)
        with pytest.raises(Invalid, match=cause):
            given.refresh()
    assert given.certificate == second.certificate
    assert certificate_health(settings, clock.now()).is_well
    assert "runs out" in certificate_health(settings, clock.now() + timedelta(days=360)).detail
