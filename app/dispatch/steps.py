"""Move a job one step, and bring the records around it into line. Callers do the checking."""

from datetime import datetime
from typing import Any

from app.dispatch.jobs import live_jobs_of, needs_covered, needs_left, work_at
from app.dispatch.mismatches import review_jobs
from app.dispatch.models import ACTIVE, Assignment, Status
from app.dispatch.reviews import raise_review
from app.incidents.models import Incident, IncidentStatus
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus
from app.units.models import Unit
from app.units.service import place_unit


def make_step(status: Status, at: datetime, unit: Unit | None = None) -> dict[str, Any]:
    step: dict[str, Any] = {"status": status.value, "at": at.isoformat()}
    if unit and status == Status.DISPATCHED:
        step["origin"] = [unit.lat, unit.lon]
    return step


def take_step(
    ctx: OperationContext, job: Assignment, status: Status, at: datetime, why: str = ""
) -> None:
    step = make_step(status, at, job.unit) | _move_unit(ctx, job, status, at)
    if job.status != Status.QUEUED or status != Status.RECALLED:
        job.unit.status_at = max(job.unit.status_at, at)
    summary = f"{job.label}: {status.words}{why and f' ({why})'}"
    set_steps(ctx, job, [*job.steps, step], action=status.value, summary=summary, at=at)


def set_steps(
    ctx: OperationContext,
    job: Assignment,
    steps: list[dict[str, Any]],
    *,
    action: str,
    summary: str,
    at: datetime,
) -> None:
    """Everything that follows from a job's steps is set here, going forwards or back."""
    status, had_arrived = Status(steps[-1]["status"]), job.has_arrived
    values = {
        "steps": steps,
        "status": status,
        "ended_at": at if status in (Status.DONE, Status.RECALLED) else None,
        "covers": needs_covered(job) if status == Status.DONE else [],
    }
    if status == Status.DISPATCHED and job.status not in ACTIVE:
        # The job leaves the queue, or its recall is undone: the crew has to be told afresh.
        values["acknowledged_at"] = None
    journal.change(ctx, job, values, action=action, summary=summary, at=at)
    if job.hospital and job.has_arrived != had_arrived:
        # A bed count made after the arrival already leaves this patient's bed out.
        counts = job.has_arrived and at >= job.hospital.beds_reported_at
        job.bed_report = job.hospital.bed_report if counts else None
    ctx.session.flush()


def settle(ctx: OperationContext, job: Assignment, at: datetime) -> None:
    if job.status not in ACTIVE:
        start_next_job(ctx, job.unit_id)
    if job.incident and not job.is_live:
        close_if_met(ctx, job.incident, at)
    if job.patient:
        _settle_patient(ctx, job, job.patient, at)
    if job.status not in (Status.QUEUED, Status.DISPATCHED, Status.EN_ROUTE):
        # A recall can make another unit's job at the same incident needed after all.
        is_freed = job.incident_id and job.status == Status.RECALLED
        review_jobs(ctx, [job, *(live_jobs_of(ctx, Incident, job.target.id) if is_freed else [])])


def start_next_job(ctx: OperationContext, unit_id: int) -> None:
    jobs = live_jobs_of(ctx, Unit, unit_id)
    if jobs and jobs[0].status == Status.QUEUED:
        take_step(ctx, jobs[0], Status.DISPATCHED, ctx.now)


def close_if_met(ctx: OperationContext, incident: Incident, at: datetime) -> None:
    """Not while a unit is still at work there: only a dispatcher may call one off."""
    jobs = work_at(ctx, incident)
    if not incident.is_open or any(job.is_live for job in jobs) or needs_left(incident, jobs):
        return
    values = {"status": IncidentStatus.CLOSED, "closed_at": at, "closed_by_hand": False}
    summary = f"{incident.title} closed: its needs are met"
    journal.change(ctx, incident, values, action="closed", summary=summary, at=at)


def open_again(ctx: OperationContext, incident: Incident) -> None:
    """Take back `close_if_met`. What a dispatcher closed stays closed."""
    if incident.status == IncidentStatus.CLOSED and not incident.closed_by_hand:
        values = {"status": IncidentStatus.OPEN, "closed_at": None, "outcome": None}
        summary = f"{incident.title} is open again"
        journal.change(ctx, incident, values, action="reopened", summary=summary)


def _settle_patient(ctx: OperationContext, job: Assignment, patient: Patient, at: datetime) -> None:
    if patient.status == PatientStatus.CLOSED:
        return
    # A green who got worse under treatment is not finished with: they now need a hospital.
    is_served = job.hospital is not None or not patient.triage.is_transported
    if job.is_live:
        status = PatientStatus.ASSIGNED
    elif job.status == Status.DONE and is_served:
        status = PatientStatus.DONE
    else:
        status = PatientStatus.WAITING
    values = {"status": status, "closed_at": at if status == PatientStatus.DONE else None}
    summary = f"{patient.label}: {status}"
    journal.change(ctx, patient, values, action=status.value, summary=summary, at=at)
    if job.status == Status.RECALLED and job.time_of(Status.TRANSPORTING):
        message = (
            f"{job.unit.name} was recalled with {patient.label} aboard. The plan has the patient "
            "waiting at the scene again: correct the position if that is not so."
        )
        raise_review(ctx, "patient_aboard", message, job, parameters={})


def _move_unit(
    ctx: OperationContext, job: Assignment, status: Status, at: datetime
) -> dict[str, Any]:
    """Put the unit where the step says it is, and return what undoing that takes."""
    unit, place = job.unit, job.place_at(status)
    has_newer_fix = unit.position_at > max(at, job.created_at)
    if place is None or place == unit.place or has_newer_fix:
        return {}
    was = [unit.lat, unit.lon, unit.position_at.isoformat()]
    place_unit(ctx, unit, place, at, "has arrived")
    return {"unit_was": was}
