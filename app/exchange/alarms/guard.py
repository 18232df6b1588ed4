"""Holds the sender's process to the rules on addresses.

Apprise opens its own connections, in two hundred ways. An audit hook sees each of them just
before it is made, with the address that a name has really led to.
"""

import socket
from contextvars import ContextVar
from typing import Any

from app.exchange.webhooks.targets import RefusedTarget, Resolver, check_host, look_up

# What was refused during the present sending. Apprise would report it as a mere network error.
refusals: ContextVar[list[str]] = ContextVar("refusals")

SENDING_EVENTS = ("socket.connect", "socket.sendto")
LOCAL_EVENTS = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "syslog.syslog")


def guard(event: str, arguments: tuple[Any, ...], resolve: Resolver = look_up) -> None:
    """For `sys.addaudithook`. Raising stops what was about to happen."""
    try:
        if event in SENDING_EVENTS:
            stream, address = arguments
            if stream.family not in (socket.AF_INET, socket.AF_INET6):
                raise RefusedTarget("Only services on the network may be used")
            check_host(address[0], resolve)
        elif event in LOCAL_EVENTS:
            raise RefusedTarget("Only services on the network may be used")
    except RefusedTarget as refusal:
        refusals.get([]).append(str(refusal))
        raise PermissionError(str(refusal)) from None
