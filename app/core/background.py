"""Work that a thread does again and again."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from app.core.errors import Unavailable

logger = logging.getLogger(__name__)


class Chore:
    """Done at once when woken, and otherwise every `period`, but never without a `pause`.

    The work must find what is due in the database. Then a failure loses nothing.
    """

    def __init__(
        self, name: str, work: Callable[[], object], period: float, pause: float = 0
    ) -> None:
        self._name, self._work, self._period, self._pause = name, work, period, pause
        self._wake, self._stop = threading.Event(), threading.Event()

    def wake(self) -> None:
        self._wake.set()

    @contextmanager
    def running(self) -> Iterator[None]:
        thread = threading.Thread(target=self._repeat, name=self._name, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stop.set()
            self._wake.set()
            thread.join()

    def _repeat(self) -> None:
        while not self._stop.wait(self._pause):
            self._wake.clear()
            try:
                self._work()
            except Unavailable:
                pass
            except Exception:
                logger.exception("Background work failed (%s), and will be tried again", self._name)
                self._stop.wait(self._period)
            # Asked first, because the clearing above may have undone the call that stops us.
            if not self._stop.is_set():
                self._wake.wait(self._period)
