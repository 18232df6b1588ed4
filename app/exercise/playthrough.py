"""The loop of a simulation: plan, and skip to the next minute that brings news."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from app.closures.keeper import tend_closures
from app.closures.models import Closure
from app.core.clock import ManualClock, minutes_between
from app.core.database import Database
from app.exercise.agenda import Agenda
from app.exercise.models import Exercise
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning.dispatching import HEAD_START
from app.planning.replan import plan_now
from app.planning.schemas import Plan

# For each problem. A fixed amount of search, unlike a time, gives the same plans on any machine.
ROUNDS = 1000
LONGEST_EVENT = timedelta(days=3)


class Playthrough:
    def __init__(
        self, database: Database, clock: ManualClock, operation_id: int, method: str
    ) -> None:
        self._database, self._clock = database, clock
        self._operation_id, self._method = operation_id, method
        self.plans = self.next_stop_changes = 0

    @contextmanager
    def inside(self) -> Iterator[OperationContext]:
        with self._database.write() as ctx:
            yield enter(ctx, self._operation_id)

    def play(self) -> None:
        give_up_at = self._clock.time + LONGEST_EVENT
        while self._clock.time < give_up_at:
            departures = _held_back(self._plan(), self._clock.time)
            with self.inside() as ctx:
                agenda = Agenda.of(ctx, ctx.session.get_one(Exercise, self._operation_id))
                reopenings = [each.until for each in ctx.all(Closure, Closure.active.is_(True))]
            news_at = min(
                filter(None, [agenda.next_news_at, *reopenings, *departures]), default=None
            )
            if news_at is None:
                return
            self._clock.advance(max(1, math.ceil(minutes_between(self._clock.time, news_at))))
            with self.inside() as ctx:
                agenda.play(ctx)
            if any(at and at <= self._clock.time for at in (agenda.next_cue_at, *reopenings)):
                tend_closures(self._database)

    def _plan(self) -> Plan:
        plan = plan_now(self._database, self._operation_id, self._method, ROUNDS, seed=self.plans)
        self.plans += 1
        first_stops = sum(change.was is None for change in plan.changes.next_stops)
        self.next_stop_changes += plan.changes.next_stop_count - first_stops
        return plan


def _held_back(plan: Plan, now: datetime) -> list[datetime]:
    """When idle ambulances may set off for patients who are still trapped."""
    first_stops = (route.stops[0] for route in plan.routes if route.stops)
    times = (stop.depart - HEAD_START for stop in first_stops if stop.is_planned)
    return [time for time in times if time > now]
