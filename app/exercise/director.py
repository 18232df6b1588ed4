"""Background work: keeps every running exercise going. Any number of servers may do it at once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from sqlalchemy import select

from app.core.background import Chore
from app.core.database import Database
from app.core.errors import Unavailable
from app.exercise import clock
from app.exercise.answers import answer_the_desk
from app.exercise.cues import CONTROL
from app.exercise.models import Exercise
from app.exercise.next_events import NextEvents
from app.exercise.people import staffed
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN as INCIDENT_IS_OPEN
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.service import enter
from app.patients.models import Patient
from app.patients.service import IS_OPEN as PATIENT_IS_OPEN

logger = logging.getLogger(__name__)

# Also the most often that a simulation outdates its plan, which needs time to be made.
TICK_SECONDS = 1.0

IS_RUNNING = Operation.clock_set_at.is_not(None) & (Operation.clock_speed > 0) & ~Operation.archived


def tick(database: Database) -> None:
    with database.peek() as ctx:
        running = ctx.session.scalars(select(Operation.id).where(IS_RUNNING)).all()
    for operation_id in running:
        try:
            _advance(database, operation_id)
        except Unavailable:
            raise
        except Exception:
            logger.exception("Exercise %d could not go on", operation_id)


@contextmanager
def directing(database: Database) -> Iterator[None]:
    # While the database is down, the clocks run down too.
    with Chore("exercises", partial(tick, database), period=0, pause=TICK_SECONDS).running():
        yield


def has_open_work(ctx: OperationContext) -> bool:
    queries = ctx.select(Incident, INCIDENT_IS_OPEN), ctx.select(Patient, PATIENT_IS_OPEN)
    return any(ctx.session.scalar(select(query.exists())) for query in queries)


def _advance(database: Database, operation_id: int) -> None:
    with database.read() as outside:
        ctx = enter(outside, operation_id)
        exercise = ctx.session.get(Exercise, operation_id)
        events = NextEvents.of(ctx, exercise) if exercise else None
    with database.write(CONTROL) as outside:
        ctx = enter(outside, operation_id)
        clock.wind(ctx)
        if events:
            answer_the_desk(ctx, staffed(ctx).unit_ids)
            events.play(ctx)
        if events and events.next_cue_at is None:
            _end_if_done(ctx)


def _end_if_done(ctx: OperationContext) -> None:
    """Only once, so that a trainer can carry on with calls of their own."""
    exercise = ctx.session.get_one(Exercise, ctx.operation_id)
    if exercise.ended_at is None and not has_open_work(ctx):
        exercise.ended_at = ctx.now
        clock.set_speed(ctx, 0, "The exercise is over: every call has been dealt with")
