"""Simulated crews. They keep no state: what each does next follows from its job's steps."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from app.closures.journeys import Journey, journeys_of
from app.core.actor import Actor, Role
from app.dispatch.jobs import IS_ACTIVE, team_complete_at, work_at
from app.dispatch.models import Assignment, Status
from app.dispatch.progress import report_status
from app.dispatch.schemas import StatusReport
from app.exercise.models import Exercise
from app.exercise.truth import Known, true_minutes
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
    ctx: OperationContext,
    exercise: Exercise,
    travel: Travel,
    real_unit_ids: Collection[int],
    known: Known | None = None,
) -> list[Report]:
    """Soonest first. This computes routes, so call it in a read."""
    jobs = ctx.all(Assignment, IS_ACTIVE)
    jobs = [job for job in jobs if job.unit_id not in real_unit_ids]
    journeys, world = journeys_of(ctx, jobs), _World(ctx, exercise, travel, known or {})
    reports = [report for job in jobs for report in world.way_of(job, journeys.get(job.id))]
    arrivals = {each.job_id: each.at for each in reports if each.status == Status.ON_SCENE}
    reports += [each for job in jobs for each in world.rest_of(job, journeys.get(job.id), arrivals)]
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
    known: Known

    def way_of(self, job: Assignment, journey: Journey | None) -> Iterator[Report]:
        """The reports up to the arrival on scene, which never comes if there is no road."""
        if journey is None or job.status == Status.TRANSPORTING:
            return
        rolls_at = journey.since
        if rolls_at is None:
            standing = job.pack_up_minutes + self.ctx.operation.turnout_minutes
            rolls_at = job.status_at + timedelta(minutes=standing)
            yield Report(rolls_at, job.id, Status.EN_ROUTE)
        if at := self._arrival(job, journey.origin, journey.destination, rolls_at):
            yield Report(at, job.id, Status.ON_SCENE)

    def rest_of(
        self, job: Assignment, journey: Journey | None, arrivals: Mapping[int, datetime]
    ) -> Iterator[Report]:
        """From the scene on, until the crew is held up by a road, its team or a trapped patient."""
        is_there = job.status.rank >= Status.ON_SCENE.rank
        at = job.status_at if is_there else arrivals.get(job.id)
        course = job.course[job.course.index(job.status if is_there else Status.ON_SCENE) :]
        for status, following in pairwise(course):
            if journey and journey.since and status == job.status:
                at = self._arrival(job, journey.origin, journey.destination, journey.since)
            elif at:
                at = self._end_of(job, status, at, arrivals)
            if at is None:
                return
            yield Report(at, job.id, following)

    def _end_of(
        self, job: Assignment, status: Status, start: datetime, arrivals: Mapping[int, datetime]
    ) -> datetime | None:
        if status == Status.ON_SCENE:
            return self._end_of_work(job, start, arrivals)
        assert job.hospital
        if status == Status.TRANSPORTING:
            return self._arrival(job, job.target.place, job.hospital.place, start)
        return start + timedelta(minutes=job.hospital.handover_minutes)

    def _arrival(
        self, job: Assignment, origin: Point, goal: Point, since: datetime
    ) -> datetime | None:
        route = self.travel.route(origin, goal, Mover(job.unit.speed_kmh, job.unit.air))
        return since + timedelta(minutes=route.minutes) if route else None

    def _end_of_work(
        self, job: Assignment, arrival: datetime, arrivals: Mapping[int, datetime]
    ) -> datetime | None:
        target, pace = job.target, 1.0
        ready_at: datetime | None = arrival
        if isinstance(target, Patient):
            ready_at = _freed_at(self.ctx, target)
            estimate = target.minutes_on_scene_in(self.ctx.operation)
        else:
            estimate, pace = target.minutes_for(job.unit_id, job.unit.pace), job.unit.pace
            if target.together:
                ready_at = team_complete_at(target, work_at(self.ctx, target), arrivals)
        if ready_at is None:
            return None
        given = self.known.get(target.external_ref or "")
        minutes = true_minutes(self.exercise, target, estimate) if given is None else given * pace
        return max(arrival, ready_at) + timedelta(minutes=minutes)


def _freed_at(ctx: OperationContext, patient: Patient) -> datetime | None:
    if patient.trapped and patient.incident_id:
        return ctx.get(Incident, patient.incident_id).closed_at
    return patient.reported_at
