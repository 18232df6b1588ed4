"""A TCP proxy on loopback, whose connections can be made to hang or to drop."""

import socket
import threading
from contextlib import suppress


class Proxy:
    def __init__(self, port):
        self._target, self._listener = port, socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._pairs, self._hanging, self._trap = [], set(), None
        self.sprung = threading.Event()
        threading.Thread(target=self._accept, daemon=True).start()

    def hang(self):
        """The connections that exist swallow everything from now on, and never close."""
        self._hanging.update(self._pairs)

    def trap(self, marker, *, drops):
        """The next connection to send these bytes drops or hangs, before they arrive."""
        self.sprung.clear()
        self._trap = marker, drops

    def close(self):
        for each in (self._listener, *(end for pair in self._pairs for end in pair)):
            _shut(each)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                pair = (
                    self._listener.accept()[0],
                    socket.create_connection(("127.0.0.1", self._target)),
                )
                self._pairs.append(pair)
                for source, sink in (pair, pair[::-1]):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(
                        target=self._pass, args=(pair, source, sink), daemon=True
                    ).start()

    def _pass(self, pair, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if (trap := self._trap) and trap[0] in data:
                    self._trap = None
                    self.sprung.set()
                    if trap[1]:
                        break
                    self._hanging.add(pair)
                if pair not in self._hanging:
                    sink.sendall(data)
        if pair not in self._hanging:
            _shut(source)
            _shut(sink)


def _shut(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
