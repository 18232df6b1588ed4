"""Simulated crews. They keep no state: what each does next follows from its job's steps."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from app.closures.journeys import Journey, journeys_of
from app.closures.service import terrain_of
from app.core.actor import Actor, Role
from app.dispatch.models import ACTIVE, Assignment, Status
from app.dispatch.progress import report_status
from app.dispatch.schemas import StatusReport
from app.exercise.models import Exercise
from app.exercise.truth import true_minutes
from app.geo.travel import Travel
from app.incidents.models import Incident
from app.maps.service import travel_for
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit


class Report(NamedTuple):
    """What a crew is going to report, unless its job changes first."""

    at: datetime
    job_id: int
    status: Status


def coming_reports(
    ctx: OperationContext, exercise: Exercise, real_unit_ids: Collection[int]
) -> list[Report]:
    """Soonest first. This computes routes, so on a server call it in a read."""
    jobs = ctx.all(Assignment, Assignment.status.in_(ACTIVE))
    jobs = [job for job in jobs if job.unit_id not in real_unit_ids]
    journeys, travel = journeys_of(ctx, jobs), travel_for(terrain_of(ctx))
    reports = []
    for job in jobs:
        journey = journeys.get(job.id)
        at = _arrival(job, journey, travel) if journey else _end_of_work(ctx, exercise, job)
        if at and job.next_status:
            reports.append(Report(at, job.id, job.next_status))
    return sorted(reports)


def send(ctx: OperationContext, report: Report) -> None:
    """As the crew's tablet would."""
    job = ctx.get(Assignment, report.job_id)
    if job.next_status != report.status:
        return  # a dispatcher or another server was quicker
    tap = StatusReport(status=report.status, at=report.at)
    report_status(replace(ctx, actor=crew_of(job.unit)), job, tap)


def crew_of(unit: Unit) -> Actor:
    return Actor(f"{unit.name} (simulated)", Role.FIELD, unit_ids=frozenset({unit.id}))


def _arrival(job: Assignment, journey: Journey, travel: Travel) -> datetime | None:
    """None while no road leads there."""
    if journey.since is None:
        return job.status_at
    route = travel.route(journey.origin, journey.destination, journey.mover)
    return journey.since + timedelta(minutes=route.minutes) if route else None


def _end_of_work(ctx: OperationContext, exercise: Exercise, job: Assignment) -> datetime | None:
    """None while the patient is still trapped."""
    if job.hospital and job.status == Status.AT_HOSPITAL:
        return job.status_at + timedelta(minutes=job.hospital.handover_minutes)
    start, target = job.status_at, job.target
    if isinstance(target, Incident):
        estimate = target.minutes_for(job.unit_id, job.unit.pace)
    else:
        freed_at = _freed_at(ctx, target)
        if freed_at is None:
            return None
        start, estimate = max(start, freed_at), target.minutes_on_scene
    return start + timedelta(minutes=true_minutes(exercise, target, estimate))


def _freed_at(ctx: OperationContext, patient: Patient) -> datetime | None:
    if patient.trapped and patient.incident_id:
        return ctx.get(Incident, patient.incident_id).closed_at
    return patient.reported_at
