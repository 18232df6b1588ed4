"""Serve HTTPS beside plain HTTP, and keep the certificate fresh meanwhile."""

import asyncio
import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from app.core.background import Chore
from app.core.errors import Refusal
from app.tls.certificates import ServerCertificate
from app.tls.shared_port import SharedPort

logger = logging.getLogger(__name__)

REFRESH_SECONDS = 10


@contextmanager
def serving_both(
    listener: socket.socket,
    certificate: ServerCertificate,
    protocol: Callable[[], asyncio.Protocol],
) -> Iterator[None]:
    """Enter it on the event loop that is to serve the connections."""
    loop = asyncio.get_running_loop()

    async def serve(connection: socket.socket, is_tls: bool) -> None:
        context = certificate.context if is_tls else None
        try:
            await loop.connect_accepted_socket(protocol, connection, ssl=context)
        except OSError:  # as when a device does not trust the authority yet
            connection.close()

    def hand_over(connection: socket.socket, is_tls: bool) -> None:
        asyncio.run_coroutine_threadsafe(serve(connection, is_tls), loop)

    def refresh() -> None:
        try:
            certificate.refresh()
        except Refusal as refusal:
            logger.warning("The certificate stays as it was. %s", refusal.detail)

    with (
        SharedPort(listener, hand_over).running(),
        Chore("certificate", refresh, REFRESH_SECONDS).running(),
    ):
        yield
