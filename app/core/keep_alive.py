"""Keep a long write on PostgreSQL from being taken for a frozen one, which other writers end."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Connection


class KeepAlive:
    """Sends a trivial query every `period` seconds, from a thread that freezes with the process."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._lock = threading.Lock()
        self._connection: Any = None
        self._thread: threading.Thread | None = None

    @contextmanager
    def on(self, connection: Connection) -> Iterator[None]:
        """For one connection at a time, inside its transaction."""
        if connection.dialect.name == "postgresql":
            self._start(connection.connection.driver_connection)
        try:
            yield
        finally:
            with self._lock:
                self._connection = None

    def _start(self, connection: Any) -> None:
        with self._lock:
            self._connection = connection
            if self._thread is None:
                self._thread = threading.Thread(target=self._repeat, name="keep-alive", daemon=True)
                self._thread.start()

    def _repeat(self) -> None:
        while True:
            time.sleep(self._period)
            with self._lock:
                if self._connection is None:
                    self._thread = None
                    return
                with suppress(self._connection.Error):  # the writer will meet it too
                    self._connection.execute("SELECT 1", prepare=False)
