"""Follow the journal, and hand new entries to whoever in this process wants them."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import bindparam, select

from app.core.database import Database
from app.core.errors import Unavailable
from app.journal.models import Entry
from app.journal.queries import latest_id
from app.journal.schemas import EntryOut

logger = logging.getLogger(__name__)

Listener = Callable[[Sequence[EntryOut]], None]

# How soon another process's commit is seen. This process's own are seen at once.
POLL_SECONDS = 0.1
# Under a stream of commits, one query fetches several.
GATHER_SECONDS = 0.08
BATCH_SIZE = 1000

NEWER = (
    select(Entry.__table__)
    .where(Entry.id > bindparam("cursor"))
    .order_by(Entry.id)
    .limit(bindparam("limit"))
)


class Feed:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._listeners: list[Listener] = []
        self._wake = threading.Event()
        self._stopping = False
        self._cursor = 0
        database.after_commit.append(self._wake.set)

    @contextmanager
    def running(self) -> Iterator[None]:
        with self._database.read() as ctx:
            self._cursor = latest_id(ctx)
        thread = threading.Thread(target=self._follow, name="journal-feed", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stopping = True
            self._wake.set()
            thread.join()

    @contextmanager
    def listening(self, listener: Listener) -> Iterator[None]:
        """Call `listener` with each batch, in order, on the feed's thread. It must not block."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    def _follow(self) -> None:
        while not self._stopping:
            self._wake.clear()
            entries = self._read_new()
            if entries:
                self._cursor = entries[-1].id
                self._deliver(entries)
            if len(entries) < BATCH_SIZE:
                time.sleep(GATHER_SECONDS if entries else 0)
                self._wake.wait(POLL_SECONDS)

    def _read_new(self) -> list[EntryOut]:
        try:
            with self._database.peek() as ctx:
                rows = ctx.rows(NEWER, cursor=self._cursor, limit=BATCH_SIZE).mappings()
                return [EntryOut.model_validate(dict(row)) for row in rows]
        except Unavailable:
            return []  # the cursor stays, so nothing is missed once the database is back

    def _deliver(self, entries: Sequence[EntryOut]) -> None:
        for listener in list(self._listeners):
            try:
                listener(entries)
            except Exception:
                logger.exception("A journal listener failed")
