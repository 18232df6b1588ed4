"""The guard, as a pure function with a made-up resolver. No test here opens a connection."""

import pytest

from app.exchange.webhooks.targets import RefusedTarget, Target, parse_target, vetted_addresses


@pytest.mark.parametrize(
    "host",
    [
        "169.254.7.7",
        "169.254.7.7.",
        "2851997447",
        "0xA9FE0707",
        "0251.0376.07.07",
        "169.254.1799",
        "0xa9.16647943",
        "１６９。２５４。７。７",
        "[fe80::1]",
        "[FEBF::1%25eth0]",
        "[::ffff:169.254.7.7]",
        "[::ffff:a9fe:707]",
        "[::169.254.7.7]",
        "[64:ff9b::a9fe:707]",
        "[2002:a9fe:707::]",
        "[2001:0:c000:201::5601:f8f8]",
    ],
)
def test_link_local_is_refused_in_every_spelling(host):
    with pytest.raises(RefusedTarget, match="link-local"):
        parse_target(f"http://{host}/hook")


@pytest.mark.parametrize("answer", ["169.254.7.7", "fe80::1%eth0", "::ffff:169.254.7.7"])
def test_a_name_is_refused_if_any_of_its_addresses_is(answer):
    target = parse_target("https://cad.example/hook")
    with pytest.raises(RefusedTarget, match=r"cad\.example leads to .* link-local"):
        vetted_addresses(target, lambda name: ["192.0.2.1", answer])


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("file:///etc/passwd", "must start with http"),
        ("cad.example/hook", "must start with http"),
        ("http://", "must start with http"),
        ("http://cad.example@169.254.7.7/", "user name"),
        ("http://%31%36%39.254.7.7/", "not a host name"),
        ("http://cad.example:99999/", "not a valid URL"),
        ("http://a..b/", "not a valid URL"),
        ("http://0/", "not a host's address"),
        ("http://[ff02::1]/", "multicast"),
    ],
)
def test_other_bad_urls_get_their_cause(url, cause):
    with pytest.raises(RefusedTarget, match=cause):
        parse_target(url)


@pytest.mark.parametrize("address", ["127.0.0.1", "::1", "10.1.2.3", "169.255.0.1", "fd12::7"])
def test_a_centres_own_network_is_allowed(address):
    vetted = vetted_addresses(parse_target("http://cad.example"), lambda name: [address])
    assert list(map(str, vetted)) == [address]


def test_a_url_is_made_fit_for_the_wire():
    target = parse_target("HTTPS://Münster.example/für uns?key=a%20b#part")
    assert target == Target(True, "xn--mnster-3ya.example", 443, "/f%C3%BCr%20uns?key=a%20b")
