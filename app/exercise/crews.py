"""Simulated crews. They keep no state: what each does next follows from its job's steps."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from app.closures.journeys import Journey, journeys_of
from app.core.actor import Actor, Role
from app.dispatch.jobs import IS_ACTIVE
from app.dispatch.models import Assignment, Status
from app.dispatch.progress import report_status
from app.dispatch.schemas import StatusReport
from app.exercise.models import Exercise
from app.exercise.truth import true_minutes
from app.geo.point import Point
from app.geo.travel import Mover, Travel
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit


class Report(NamedTuple):
    """What a crew is going to report, unless its job changes first."""

    at: datetime
    job_id: int
    status: Status


def coming_reports(
    ctx: OperationContext, exercise: Exercise, travel: Travel, real_unit_ids: Collection[int]
) -> list[Report]:
    """Soonest first. This computes routes, so call it in a read."""
    jobs = ctx.all(Assignment, IS_ACTIVE)
    jobs = [job for job in jobs if job.unit_id not in real_unit_ids]
    journeys, world = journeys_of(ctx, jobs), _World(ctx, exercise, travel)
    reports = [report for job in jobs for report in world.rest_of(job, journeys.get(job.id))]
    return sorted(reports, key=lambda report: report.at)


def send(ctx: OperationContext, report: Report) -> None:
    """As the crew's tablet would."""
    job = ctx.get(Assignment, report.job_id)
    if job.next_status != report.status:
        return  # a dispatcher or another server was quicker
    tap = StatusReport(status=report.status, at=report.at)
    report_status(replace(ctx, actor=crew_of(job.unit)), job, tap)


def crew_of(unit: Unit) -> Actor:
    return Actor(f"{unit.name} (simulated)", Role.FIELD, unit_ids=frozenset({unit.id}))


@dataclass(frozen=True)
class _World:
    ctx: OperationContext
    exercise: Exercise
    travel: Travel

    def rest_of(self, job: Assignment, journey: Journey | None) -> Iterator[Report]:
        """Up to where the crew is held up: by having no road, or by a patient still trapped."""
        course, at = job.course, job.status_at
        for status, following in pairwise(course[course.index(job.status) :]):
            if journey and journey.since and status == job.status:
                end = self._arrival(job, journey.origin, journey.destination, journey.since)
            else:
                end = self._end_of(job, status, at)
            if end is None:
                return
            at = end
            yield Report(at, job.id, following)

    def _end_of(self, job: Assignment, status: Status, start: datetime) -> datetime | None:
        if status == Status.EN_ROUTE:
            return self._arrival(job, job.unit.place, job.target.place, start)
        if status == Status.ON_SCENE:
            return self._end_of_work(job, start)
        if status == Status.TRANSPORTING and job.hospital:
            return self._arrival(job, job.target.place, job.hospital.place, start)
        if status == Status.AT_HOSPITAL and job.hospital:
            return start + timedelta(minutes=job.hospital.handover_minutes)
        return start

    def _arrival(
        self, job: Assignment, origin: Point, goal: Point, since: datetime
    ) -> datetime | None:
        route = self.travel.route(origin, goal, Mover(job.unit.speed_kmh, job.unit.air))
        return since + timedelta(minutes=route.minutes) if route else None

    def _end_of_work(self, job: Assignment, start: datetime) -> datetime | None:
        target = job.target
        if isinstance(target, Incident):
            estimate = target.minutes_for(job.unit_id, job.unit.pace)
        elif freed_at := _freed_at(self.ctx, target):
            start, estimate = max(start, freed_at), target.minutes_on_scene
        else:
            return None
        return start + timedelta(minutes=true_minutes(self.exercise, target, estimate))


def _freed_at(ctx: OperationContext, patient: Patient) -> datetime | None:
    if patient.trapped and patient.incident_id:
        return ctx.get(Incident, patient.incident_id).closed_at
    return patient.reported_at
