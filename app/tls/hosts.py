"""The names and addresses by which devices may reach this machine. Nothing is looked up."""

import re
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

import psutil

Address = IPv4Address | IPv6Address
Host = str | Address

HOST_NAME = re.compile(r"[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*")


def own_hosts(public_url: str | None) -> set[Host]:
    name = socket.gethostname().lower()
    texts = ["localhost", name, f"{name.partition('.')[0]}.local", "127.0.0.1", "::1"]
    hosts = [*map(_parsed, texts), host_of(public_url), *_interface_addresses()]
    return {host for host in hosts if host}


def host_of(url: str | None) -> Host | None:
    with suppress(ValueError):
        return _parsed(urlsplit(url or "").hostname or "")
    return None


def network_address() -> IPv4Address | None:
    """The private address that other devices most likely reach."""
    private = [
        each
        for each in _interface_addresses()
        if isinstance(each, IPv4Address) and each.is_private and not each.is_loopback
    ]
    # Routers give out 192.168, while 172.16 is mostly containers' and 169.254 a last resort.
    order = {192: 0, 10: 1, 172: 2}
    return min(private, key=lambda each: order.get(each.packed[0], 3), default=None)


def _parsed(text: str) -> Host | None:
    with suppress(ValueError):
        return ip_address(text)
    with suppress(UnicodeError):
        name = text.removesuffix(".").encode("idna").decode().lower()
        return name if HOST_NAME.fullmatch(name) else None
    return None


def _interface_addresses() -> list[Address]:
    is_down = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    return [
        ip_address(each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        # An address with a zone, such as fe80::1%eth0, is one that browsers cannot open.
        if each.family in (socket.AF_INET, socket.AF_INET6)
        and name not in is_down
        and "%" not in each.address
    ]
