"""Background work: reopens closures at their time, warns units, and reckons their places."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import and_, case, select

from app.closures.interrupted_journeys import breaks_a_journey, reckon_positions
from app.closures.models import CLEAR, Closure
from app.closures.service import has_run_out, reopen_expired
from app.closures.warnings import reckon, record
from app.core.background import Chore
from app.core.database import Database
from app.core.errors import Unavailable
from app.journal.feed import Feed
from app.journal.schemas import EntryOut
from app.operations.service import enter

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
    # Set at the start too, for the recalls that an earlier process did not get to.
    has_breaks, cursor = threading.Event(), 0
    has_breaks.set()

    def tend() -> None:
        nonlocal cursor
        tend_closures(database)
        if has_breaks.is_set():
            has_breaks.clear()
            try:
                cursor = reckon_positions(database, after=cursor)
            except Unavailable:
                has_breaks.set()
                raise

    def notice(entries: Sequence[EntryOut]) -> None:
        if any(map(breaks_a_journey, entries)):
            has_breaks.set()
        if has_breaks.is_set() or any(entry.kind == Closure.noun for entry in entries):
            chore.wake()

    chore = Chore("closures", tend, POLL_SECONDS)
    with feed.listening(notice), chore.running():
        yield
