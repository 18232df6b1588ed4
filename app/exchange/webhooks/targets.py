"""Where a webhook or an alarm may go. Nothing here opens a connection.

Private and loopback addresses are allowed, since a centre's other systems are on its own network.
Link-local ones are not: that is where cloud hosts hand out their credentials.
"""

import re
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import quote, urlsplit

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], list[str]]

REFUSED_NETWORKS = {
    ip_network("169.254.0.0/16"): "link-local",
    ip_network("fe80::/10"): "link-local",
    ip_network("fd00:ec2::254/128"): "a cloud metadata service",
    ip_network("100.100.100.200/32"): "a cloud metadata service",
    ip_network("224.0.0.0/4"): "multicast",
    ip_network("ff00::/8"): "multicast",
    ip_network("0.0.0.0/32"): "not a host's address",
    ip_network("::/128"): "not a host's address",
}
# IPv6 addresses that end in the IPv4 address they lead to: mapped, compatible, translated, NAT64.
IPV4_CARRIERS = [
    ip_network(prefix)
    for prefix in ("::ffff:0:0/96", "::/96", "::ffff:0:0:0/96", "64:ff9b::/96", "64:ff9b:1::/48")
]
HOST_NAME = re.compile(r"[a-z0-9_.-]+")


class RefusedTarget(ValueError):
    pass


@dataclass(frozen=True)
class Target:
    is_secure: bool
    host: str
    port: int
    path: str


def parse_target(url: str) -> Target:
    """Refuses what can be judged without looking a name up."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
        host = host if ":" in host else host.encode("idna").decode().lower()
    except ValueError:
        raise RefusedTarget("is not a valid URL") from None
    if parts.scheme not in ("http", "https") or not host:
        raise RefusedTarget("must start with http:// or https:// and a host")
    if parts.username is not None:
        raise RefusedTarget("must not hold a user name or password; check the signature instead")
    if literal := _literal(host):
        _check(literal, host)
    elif not HOST_NAME.fullmatch(host):
        raise RefusedTarget(f"{host!r} is not a host name")
    is_secure = parts.scheme == "https"
    path = (parts.path or "/") + (parts.query and f"?{parts.query}")
    port = port or (443 if is_secure else 80)
    return Target(is_secure, host, port, quote(path, safe="%/?:@!$&'()*+,;=[]"))


def look_up(host: str) -> list[str]:
    answers = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return [str(address[0]) for *_, address in answers]


def vetted_addresses(target: Target, resolve: Resolver) -> list[Address]:
    """Connect to these, and never to the name: a second look-up could answer differently."""
    literal = _literal(target.host)
    addresses = [literal] if literal else [ip_address(each) for each in resolve(target.host)]
    for address in addresses:
        _check(address, target.host)
    return addresses


def check_host(host: str, resolve: Resolver | None = None) -> None:
    """Refuses an address in any spelling. A name is judged only with `resolve`."""
    if literal := _literal(host.strip("[]")):
        _check(literal, host)
    elif resolve:
        for address in resolve(host):
            _check(ip_address(address), host)


def _literal(host: str) -> Address | None:
    with suppress(ValueError):
        return ip_address(host)
    # The C library also reads decimal, octal, hexadecimal and shortened forms as addresses.
    with suppress(OSError, ValueError):
        return IPv4Address(socket.inet_aton(host.removesuffix(".")))
    return None


def _check(address: Address, host: str) -> None:
    for meant in (address, *_carried_ipv4(address)):
        for network, why in REFUSED_NETWORKS.items():
            if meant in network:
                subject = host if host == str(meant) else f"{host} leads to {meant}, which"
                raise RefusedTarget(f"{subject} is {why}, so nothing is sent there")


def _carried_ipv4(address: Address) -> list[IPv4Address]:
    if isinstance(address, IPv4Address):
        return []
    if any(address in network for network in IPV4_CARRIERS):
        return [IPv4Address(address.packed[-4:])]
    return [address.sixtofour] if address.sixtofour else list(address.teredo or ())
