"""Serve the application with uvicorn."""

import asyncio
import gc
import socket
import sys
from contextlib import ExitStack
from ipaddress import ip_address
from types import FrameType

import uvicorn
from fastapi import FastAPI

from app.core.cores import keep_to_one_core
from app.core.errors import Invalid
from app.core.logs import configure_logging
from app.tls.certificates import ServerCertificate
from app.tls.serving import serving_both


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, certificate: ServerCertificate | None = None) -> None:
        """With a certificate, each port serves HTTPS as well as plain HTTP."""
        configure_logging(app.state.runtime.database.settings)
        # No access log: a path may hold a sign-in link or a search for a patient.
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=3,
            timeout_keep_alive=75,
            ws="none",
        )
        super().__init__(config)
        self._database = app.state.runtime.database
        self._stopping = app.state.runtime.stopping
        self._app, self._certificate, self._shared_ports = app, certificate, ExitStack()
        app.state.certificate = certificate

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        keep_to_one_core()
        await super().startup([] if self._certificate else sockets)
        for listener in sockets or ():
            self._app.state.is_on_network = not ip_address(listener.getsockname()[0]).is_loopback
            if self._certificate:
                serving = serving_both(listener, self._certificate, self._new_protocol)
                self._shared_ports.enter_context(serving)
        # Each picture of a large operation would otherwise set off a sweep of the whole heap,
        # libraries and all, during which no request is answered.
        gc.freeze()
        gc.set_threshold(20_000, 20, 20)
        # A write gives up the interpreter at every query. At the default of 5 ms, a thread that
        # is computing would keep it waiting each time, with all other writers behind it.
        sys.setswitchinterval(0.001)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._shared_ports.close()
        await super().shutdown(sockets)
        # SQLite then moves its log into the one file. The signal is raised again before `atexit`.
        self._database.close()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._stopping.set()
        super().handle_exit(sig, frame)

    def _new_protocol(self) -> asyncio.Protocol:
        """What uvicorn makes for a connection that it has accepted itself."""
        return self.config.http_protocol_class(  # type: ignore[call-arg]
            config=self.config, server_state=self.server_state, app_state=self.lifespan.state
        )


def listen(host: str, port: int) -> socket.socket:
    """Bind before anything is announced, so that a printed link always works."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise Invalid("--port", f"cannot listen on {host}:{port}: {error.strerror}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
