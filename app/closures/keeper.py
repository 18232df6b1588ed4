"""Background work: reopens closures at their time, warns units, and halts recalled ones."""

import logging
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import and_, case, select

from app.closures.halts import halt_recalled
from app.closures.models import CLEAR, Closure
from app.closures.service import has_run_out, reopen_expired
from app.closures.warnings import reckon, record
from app.core.database import Database
from app.core.errors import Unavailable
from app.dispatch.models import Assignment, Status
from app.journal.feed import Feed
from app.journal.schemas import EntryOut
from app.operations.service import enter

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5

IS_TIMED = and_(Closure.active, Closure.until.is_not(None))
HAS_CHANGED = Closure.reckoned_factor != case((Closure.active, Closure.speed_factor), else_=CLEAR)


def tend_closures(database: Database) -> None:
    """Do what is due. Any number of processes may call this at once."""
    with database.read() as ctx:
        timed = ctx.session.scalars(select(Closure).where(IS_TIMED)).all()
        due = {
            each.operation_id for each in timed if has_run_out(enter(ctx, each.operation_id), each)
        }
    for operation_id in due:
        with database.write() as ctx:
            reopen_expired(enter(ctx, operation_id))
    while _reckon_next(database):
        pass


def _reckon_next(database: Database) -> bool:
    with database.read() as ctx:
        closure = ctx.session.scalar(select(Closure).where(HAS_CHANGED).order_by(Closure.id))
        if closure is None:
            return False
        operation_id = closure.operation_id
        reckoning = reckon(enter(ctx, operation_id), closure)
    with database.write() as ctx:
        record(enter(ctx, operation_id), reckoning)
    return True


@contextmanager
def tending_closures(database: Database, feed: Feed) -> Iterator[None]:
    wake, stop = threading.Event(), threading.Event()
    recalled_ids: deque[int] = deque()

    def notice(entries: Sequence[EntryOut]) -> None:
        recalled_ids.extend(
            entry.record_id
            for entry in entries
            if entry.record_id and (entry.kind, entry.action) == (Assignment.noun, Status.RECALLED)
        )
        if recalled_ids or any(entry.kind == Closure.noun for entry in entries):
            wake.set()

    def keep_tending() -> None:
        while not stop.is_set():
            wake.clear()
            try:
                tend_closures(database)
                while recalled_ids:
                    halt_recalled(database, recalled_ids.popleft())
            except Unavailable:
                pass  # what is due stays due
            except Exception:
                logger.exception("Could not tend the closures")
                stop.wait(10)
            wake.wait(POLL_SECONDS)

    thread = threading.Thread(target=keep_tending, name="closures", daemon=True)
    with feed.listening(notice):
        thread.start()
        try:
            yield
        finally:
            stop.set()
            wake.set()
            thread.join()
