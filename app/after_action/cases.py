"""Incidents and patients, each reduced to the times that matter afterwards."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from statistics import fmean, median
from typing import NamedTuple

from app.after_action.schemas import Spread, Waits
from app.core.clock import minutes_between
from app.dispatch.models import Assignment, Status
from app.incidents.models import Incident, IncidentStatus
from app.operations.context import OperationContext
from app.patients.models import Patient, Triage

THERE = (Status.ON_SCENE, Status.TRANSPORTING, Status.AT_HOSPITAL, Status.DONE)


class Case(NamedTuple):
    # Its severity or triage.
    group: str
    reported_at: datetime
    reached_at: datetime | None
    closed_at: datetime | None
    deadline: datetime | None = None

    @property
    def was_called_off(self) -> bool:
        """Closed before anyone came, as a false alarm is: nobody waited for help."""
        return self.closed_at is not None and self.reached_at is None

    def minutes_until(self, time: datetime) -> float:
        return max(0, minutes_between(self.reported_at, time))

    def is_open_at(self, time: datetime) -> bool:
        return self.reported_at <= time and (self.closed_at is None or time < self.closed_at)


def incident_cases(ctx: OperationContext, jobs: Sequence[Assignment]) -> list[Case]:
    reached = _first_arrivals(jobs, "incident_id")
    return [
        Case(
            str(each.severity),
            each.reported_at,
            reached.get(each.id),
            each.closed_at,
            each.deadline,
        )
        for each in ctx.all(Incident, Incident.status != IncidentStatus.MERGED)
    ]


def patient_cases(ctx: OperationContext, jobs: Sequence[Assignment]) -> list[Case]:
    reached = _first_arrivals(jobs, "patient_id")
    return [
        Case(each.triage.planned_as.value, each.reported_at, reached.get(each.id), each.closed_at)
        for each in ctx.all(Patient, Patient.triage != Triage.BLACK)
    ]


def waits_of(ctx: OperationContext, cases: Iterable[Case], group: str) -> Waits:
    members = [case for case in cases if case.group == group]
    served = [case for case in members if not case.was_called_off]
    to_arrival = [case.minutes_until(case.reached_at or ctx.now) for case in served]
    return Waits(
        calls=len(members),
        open=sum(case.closed_at is None for case in members),
        overdue=sum(wait > ctx.operation.overdue_minutes[group] for wait in to_arrival),
        to_arrival=_spread(to_arrival),
        to_completion=_spread(
            [each.minutes_until(each.closed_at) for each in served if each.closed_at]
        ),
    )


def harm_of(ctx: OperationContext, incidents: Iterable[Case]) -> float:
    weights = ctx.operation.severity_weights
    served = (case for case in incidents if not case.was_called_off)
    return sum(
        weights[case.group] * case.minutes_until(case.closed_at or ctx.now) for case in served
    )


def _first_arrivals(jobs: Iterable[Assignment], target_field: str) -> dict[int, datetime]:
    """A crew that skipped `on_scene` was there by its next report at the latest."""
    first: dict[int, datetime] = {}
    for job in jobs:
        target_id, times = getattr(job, target_field), list(filter(None, map(job.time_of, THERE)))
        if target_id and times:
            first[target_id] = min(*times, first.get(target_id, times[0]))
    return first


def _spread(minutes: Sequence[float]) -> Spread | None:
    if not minutes:
        return None
    mean, middle, longest = (round(of(minutes), 1) for of in (fmean, median, max))
    return Spread(mean=mean, median=middle, longest=longest)
