"""The loop of a simulation: plan, and skip to the next moment that brings news."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from app.closures.keeper import tend_closures
from app.closures.service import active_closures
from app.core.clock import ManualClock
from app.core.database import Database
from app.exercise.desk import Desk
from app.exercise.models import Exercise
from app.exercise.next_events import NextEvents
from app.exercise.truth import Known
from app.journal.service import in_bulk
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning.dispatching import may_leave_at
from app.planning.schemas import PlanBody

# After the last call.
LONGEST_EVENT = timedelta(days=3)


class Playthrough:
    def __init__(
        self,
        database: Database,
        clock: ManualClock,
        operation_id: int,
        method: str,
        known: Known | None = None,
        step: timedelta = timedelta(minutes=1),
    ) -> None:
        """The clock moves by whole multiples of `step`."""
        self._database, self._clock = database, clock
        self._known, self._step = known, step
        self._operation_id, self.desk = operation_id, Desk(method)

    @contextmanager
    def inside(self) -> Iterator[OperationContext]:
        with self._database.write() as ctx:
            yield enter(ctx, self._operation_id)

    def play(self) -> None:
        with self.inside() as ctx, in_bulk(ctx):
            self._play()

    def _play(self) -> None:
        give_up_at = self._clock.time + LONGEST_EVENT
        while self._clock.time < give_up_at:
            with self.inside() as ctx:
                self.desk.decide(ctx)
                departures = _held_back(self.desk.plan, self._clock.time)
                exercise = ctx.session.get_one(Exercise, self._operation_id)
                events = NextEvents.of(ctx, exercise, self._known)
                reopenings = [each.until for each in active_closures(ctx)]
            next_look_at = self.desk.next_look_at if events.reports else None
            times = [events.next_news_at, next_look_at, *reopenings, *departures]
            news_at = min(filter(None, times), default=None)
            if news_at is None:
                return
            steps = math.ceil((news_at - self._clock.time) / self._step)
            self._clock.time += max(1, steps) * self._step
            if events.next_cue_at:
                give_up_at = events.next_cue_at + LONGEST_EVENT
            with self.inside() as ctx:
                events.play(ctx)
            if any(at and at <= self._clock.time for at in (events.next_cue_at, *reopenings)):
                tend_closures(self._database)


def _held_back(plan: PlanBody, now: datetime) -> list[datetime]:
    """When idle units may set off to meet their teams, or patients who are still trapped."""
    first_stops = (route.stops[0] for route in plan.routes if route.stops)
    times = (may_leave_at(stop) for stop in first_stops if stop.is_planned)
    return [time for time in times if time > now]
