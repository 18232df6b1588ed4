"""HTTPS and plain HTTP on one port, so that every link and bookmark keeps working.

A TLS connection begins with a byte that begins no HTTP request. A thread accepts connections and
peeks at that byte, which event loops offer no portable way to do.
"""

import logging
import selectors
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

logger = logging.getLogger(__name__)

TLS_HANDSHAKE = b"\x16"
# For a connection that says nothing, as those do that browsers open in advance.
PATIENCE_SECONDS = 30
TICK_SECONDS = 0.2

# Takes over a connection, and is told whether that speaks TLS. It must not block.
HandOver = Callable[[socket.socket, bool], None]


class SharedPort:
    def __init__(self, listener: socket.socket, hand_over: HandOver) -> None:
        self._listener, self._hand_over = listener, hand_over
        self._selector = selectors.DefaultSelector()
        # When each connection that has not spoken yet is given up.
        self._silent: dict[socket.socket, float] = {}
        self._stopping = threading.Event()

    @contextmanager
    def running(self) -> Iterator[None]:
        self._listener.setblocking(False)
        self._selector.register(self._listener, selectors.EVENT_READ, self._accept)
        thread = threading.Thread(target=self._watch, name="shared-port", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stopping.set()
            thread.join()
            self._selector.close()
            for each in (self._listener, *self._silent):
                each.close()

    def _watch(self) -> None:
        while not self._stopping.is_set():
            for key, _ in self._selector.select(TICK_SECONDS):
                key.data(key.fileobj)
            now = time.monotonic()
            for connection in [each for each, until in self._silent.items() if until < now]:
                self._release(connection).close()

    def _accept(self, listener: socket.socket) -> None:
        try:
            connection, _ = listener.accept()
        except (BlockingIOError, ConnectionError):
            return
        except OSError:
            logger.exception("A connection could not be accepted")
            self._stopping.wait(1)  # out of file descriptors, most likely
            return
        connection.setblocking(False)
        self._silent[connection] = time.monotonic() + PATIENCE_SECONDS
        self._selector.register(connection, selectors.EVENT_READ, self._sort)

    def _sort(self, connection: socket.socket) -> None:
        first = b""
        with suppress(OSError):
            first = self._release(connection).recv(1, socket.MSG_PEEK)
        if first:
            self._hand_over(connection, first == TLS_HANDSHAKE)
        else:
            connection.close()

    def _release(self, connection: socket.socket) -> socket.socket:
        self._selector.unregister(connection)
        del self._silent[connection]
        return connection
