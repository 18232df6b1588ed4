"""Take back a job's last step. The journal keeps both the step and its undoing."""

from datetime import datetime

from app.core.errors import Conflict
from app.dispatch import checks
from app.dispatch.jobs import active_job, live_jobs_of
from app.dispatch.models import Assignment, Status
from app.dispatch.progress import release
from app.dispatch.reviews import withdraw_reviews
from app.dispatch.schemas import Confirmations, Undo
from app.dispatch.steps import make_step, open_again, set_steps, settle, take_step
from app.geo.point import Point
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus
from app.units.service import place_unit


def undo(ctx: OperationContext, job: Assignment, request: Undo) -> None:
    ctx.actor.require_unit(job.unit_id)
    if request.status not in (None, job.status):
        raise Conflict("moved_on", f"{job.label} is now {job.status.words}, so nothing was undone.")
    if job.status in (Status.QUEUED, Status.DISPATCHED, Status.RECALLED):
        ctx.actor.require_dispatcher("undo a dispatch or a recall")
    if pair := _reassignment_of(ctx, job):
        _undo_reassignment(ctx, *pair)
    elif job.status in (Status.QUEUED, Status.DISPATCHED):
        release(ctx, [job], "dispatch undone", finished=False)
    else:
        _step_back(ctx, job)


def _reassignment_of(
    ctx: OperationContext, job: Assignment
) -> tuple[Assignment, Assignment] | None:
    """The job left and the one that replaced it, if this is either and the unit has not set off."""
    new = active_job(ctx, job.unit_id)
    if new is None or new.status != Status.DISPATCHED or new.replaced_assignment_id is None:
        return None
    left = ctx.get(Assignment, new.replaced_assignment_id)
    return (left, new) if job in (left, new) and left.status == Status.RECALLED else None


def _undo_reassignment(ctx: OperationContext, left: Assignment, new: Assignment) -> None:
    """Both halves or neither: if the old job cannot be resumed, the transaction fails."""
    take_step(ctx, new, Status.RECALLED, ctx.now, "reassignment undone")
    _step_back(ctx, left)
    settle(ctx, new, ctx.now)


def _step_back(ctx: OperationContext, job: Assignment) -> None:
    if not job.is_live:
        _prepare_to_resume(ctx, job)
        withdraw_reviews(ctx, job, "patient_aboard")
    _put_unit_back(ctx, job)
    summary = f"{job.label}: “{job.status.words}” undone"
    set_steps(ctx, job, job.steps[:-1], action="undone", summary=summary, at=ctx.now)
    job.unit.status_at = ctx.now
    settle(ctx, job, ctx.now)


def _prepare_to_resume(ctx: OperationContext, job: Assignment) -> None:
    """An ended job comes back only if its unit, its patient and its bed are still to be had."""
    checks.check_unit(job.unit)
    if job.incident:
        _reopen(ctx, job, job.incident)
        checks.check_incident(ctx, job.unit, job.incident)
    if job.patient:
        later = ctx.all(Assignment, Assignment.patient_id == job.patient_id, Assignment.id > job.id)
        taken = any(other.status != Status.RECALLED for other in later)
        if taken or live_jobs_of(ctx, Patient, job.patient.id):
            raise Conflict("patient_taken", f"Another ambulance has had {job.patient.label} since.")
        if job.patient.status == PatientStatus.CLOSED:
            raise Conflict("patient_closed", f"{job.patient.label} is no longer waiting.")
        if job.hospital and job.status == Status.RECALLED:
            confirmed = Confirmations(overflow=job.overflow, override=True)
            checks.check_hospital(ctx, job.hospital, job.patient, confirmed)
    if job.steps[-2]["status"] != Status.QUEUED:
        _require_no_later_work(ctx, job)
        _requeue_successor(ctx, job)


def _require_no_later_work(ctx: OperationContext, job: Assignment) -> None:
    """The unit cannot be back in this job if it has been out on another since."""
    is_later = (Assignment.id > job.id) | (Assignment.ended_at > job.ended_at)
    has_ended = Assignment.ended_at.is_not(None)
    for other in ctx.all(Assignment, Assignment.unit_id == job.unit_id, has_ended, is_later):
        if other.status == Status.DONE or other.time_of(Status.ON_SCENE):
            detail = f"{other.label} came after it, and is {other.status.words}: undo that first."
            raise Conflict("later_job", detail)


def _reopen(ctx: OperationContext, job: Assignment, incident: Incident) -> None:
    if job.round != incident.round:
        raise Conflict("reopened", f"{incident.title} has been reopened since: dispatch anew.")
    open_again(ctx, incident)


def _requeue_successor(ctx: OperationContext, job: Assignment) -> None:
    successor = active_job(ctx, job.unit_id)
    if successor is None:
        return
    if successor.status != Status.DISPATCHED:
        detail = f"{successor.label} is already {successor.status.words}: undo that first."
        raise Conflict("unit_busy", detail)
    steps = [make_step(Status.QUEUED, successor.created_at)]
    summary = f"{successor.label}: back in the queue"
    set_steps(ctx, successor, steps, action="queued", summary=summary, at=ctx.now)


def _put_unit_back(ctx: OperationContext, job: Assignment) -> None:
    was = job.steps[-1].get("unit_was")
    if was and job.unit.position_at == job.status_at:
        lat, lon, at = was
        place_unit(ctx, job.unit, Point(lat, lon), datetime.fromisoformat(at), "had not arrived")
