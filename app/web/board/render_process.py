"""A process that draws large operations.

Drawing one takes a tenth of a second. On a thread, every request meanwhile would crawl.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import TypeVar

from app.core.cores import leave_parents_core
from app.core.database import Database
from app.core.errors import Refusal
from app.core.pool import Pool, WorkerLost

T = TypeVar("T")

PATIENCE_SECONDS = 60
MOST_WAITING = 100


class RenderProcess:
    """Starts on first use. Until it is ready, or if it is lost, the caller's thread draws."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._pool: Pool | None = None
        self._starting = threading.Lock()
        self._is_ready = False

    @contextmanager
    def running(self) -> Iterator[None]:
        self._pool = Pool(self._database, 1, queue=MOST_WAITING, prepare=leave_parents_core)
        with closing(self._pool):
            yield

    def run(self, task: Callable[[Database], T]) -> T:
        if self._pool and self._is_ready:
            try:
                return self._pool.run(PATIENCE_SECONDS, task)
            except WorkerLost:
                self._is_ready = False
        elif self._pool and self._starting.acquire(blocking=False):
            threading.Thread(target=self._rehearse, args=(self._pool, task), daemon=True).start()
        return task(self._database)

    def _rehearse(self, pool: Pool, task: Callable[[Database], object]) -> None:
        try:
            with suppress(Refusal):
                pool.run(PATIENCE_SECONDS, task)
                self._is_ready = True
        finally:
            self._starting.release()
