"""Send a unit, and amend a job that is under way."""

from datetime import timedelta
from typing import Any

from app.core.errors import Conflict, Invalid
from app.core.wording import duration
from app.dispatch import checks
from app.dispatch.jobs import active_job, live_jobs_of
from app.dispatch.mismatches import ABOUT_NEEDS, review_jobs
from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment, Status
from app.dispatch.schemas import AssignmentChange, NewAssignment
from app.dispatch.steps import make_step, settle, take_step
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit

REASSIGNED = "reassigned"


def dispatch(
    ctx: OperationContext,
    order: NewAssignment,
    *,
    followed_plan: bool | None = None,
    replacing: Assignment | None = None,
) -> Assignment:
    """The new job is queued behind the one that a busy unit has, unless it is `replacing` that."""
    unit = ctx.referenced(Unit, order.unit_id, "unit_id")
    incident, patient, hospital = _destinations(ctx, order)
    checks.check_unit(unit)
    if replacing:
        checks.check_can_leave(replacing)
        if queued := _queued_for(ctx, unit, incident or patient):
            return _bring_forward(ctx, queued, replacing)
    if incident:
        checks.check_incident(ctx, unit, incident)
    if patient:
        checks.check_patient(ctx, unit, patient)
        if hospital is None and patient.triage.is_transported:
            raise Invalid("hospital_id", f"a patient who is {patient.triage} needs a hospital")
    if (target := incident or patient) and not order.override:
        checks.check_pairing(unit, target)
        if replacing is None:  # a crew that is at work has not begun its rest
            checks.check_not_resting(ctx, unit)
    overflow = bool(patient and hospital and checks.check_hospital(ctx, hospital, patient, order))

    reassigned = _leave(ctx, replacing, patient) if replacing else {}
    status = Status.QUEUED if active_job(ctx, unit.id) else Status.DISPATCHED
    job = Assignment(
        operation_id=ctx.operation_id,
        unit=unit,
        incident=incident,
        patient=patient,
        hospital=hospital,
        round=incident.round if incident else None,
        status=status,
        steps=[make_step(status, ctx.now, unit)],
        created_at=ctx.now,
        followed_plan=followed_plan,
        overflow=overflow,
        **reassigned,
    )
    ctx.session.add(job)
    ctx.session.flush()
    summary = f"{job.label}: {REASSIGNED if replacing else status.words}"
    journal.log_creation(ctx, job, summary=summary)
    if status == Status.DISPATCHED:
        _put_to_work(ctx, unit)
    for each in filter(None, (job, replacing)):
        settle(ctx, each, ctx.now)
    if incident and not order.override:
        concerned = live_jobs_of(ctx, Incident, incident.id) if replacing else [job]
        review_jobs(ctx, concerned, ABOUT_NEEDS)
    return job


def amend(ctx: OperationContext, job: Assignment, change: AssignmentChange) -> None:
    ctx.actor.require_unit(job.unit_id)
    ctx.actor.limit_fields(change.model_fields_set, ("minutes_left", "at"))
    if not job.is_live:
        raise Conflict("ended", f"{job.label} is already {job.status.words}.")
    if "minutes_left" in change.model_fields_set:
        _revise_time_left(ctx, job, change)
    if change.hospital_id and change.hospital_id != job.hospital_id:
        _redirect(ctx, job, change)


def _put_to_work(ctx: OperationContext, unit: Unit) -> None:
    if unit.has_had_a_break(ctx.now):
        unit.working_since = ctx.now
    if unit.rest_ends(ctx.now):
        journal.change(ctx, unit, {"rest_until": None}, summary=f"{unit.name} ends its rest")
    unit.status_at = ctx.now


def _leave(ctx: OperationContext, job: Assignment, patient: Patient | None) -> dict[str, Any]:
    """Recall the unit, and return what the job that replaces this one records of it.

    An ambulance that leaves an incident with a `patient` from there has done its work.
    """
    is_from_here = patient and job.incident_id and patient.incident_id == job.incident_id
    if patient and is_from_here and job.status == Status.ON_SCENE and not patient.trapped:
        take_step(ctx, job, Status.DONE, ctx.now, "takes a patient on")
        return {}
    packing = ctx.operation.pack_up_minutes if job.status == Status.ON_SCENE else 0.0
    take_step(ctx, job, Status.RECALLED, ctx.now, REASSIGNED)
    return {"replaced_assignment_id": job.id, "pack_up_minutes": packing}


def _queued_for(
    ctx: OperationContext, unit: Unit, target: Incident | Patient | None
) -> Assignment | None:
    queue = (job for job in live_jobs_of(ctx, Unit, unit.id) if job.status == Status.QUEUED)
    return next((job for job in queue if job.target is target), None)


def _bring_forward(ctx: OperationContext, job: Assignment, replacing: Assignment) -> Assignment:
    summary = f"{job.label}: brought forward"
    journal.change(
        ctx, job, _leave(ctx, replacing, job.patient), action="brought_forward", summary=summary
    )
    take_step(ctx, job, Status.DISPATCHED, ctx.now, REASSIGNED)
    settle(ctx, replacing, ctx.now)
    return job


def _destinations(
    ctx: OperationContext, order: NewAssignment
) -> tuple[Incident | None, Patient | None, Hospital | None]:
    if order.incident_id and not (order.patient_id or order.hospital_id):
        return ctx.referenced(Incident, order.incident_id, "incident_id"), None, None
    if order.incident_id or not order.patient_id:
        raise Invalid("incident_id", "give either incident_id, or patient_id and hospital_id")
    patient = ctx.referenced(Patient, order.patient_id, "patient_id")
    if order.hospital_id is None:
        return None, patient, None
    return None, patient, ctx.referenced(Hospital, order.hospital_id, "hospital_id")


def _revise_time_left(ctx: OperationContext, job: Assignment, change: AssignmentChange) -> None:
    if job.status == Status.QUEUED or job.status in WITH_PATIENT_ABOARD:
        detail = f"{job.label} is {job.status.words}, so there is no work on scene to revise."
        raise Conflict("not_on_scene", detail)
    at = ctx.past(change.at, "at")
    job.unit.note_contact(at)
    values = {"expected_finish": at + timedelta(minutes=change.minutes_left)}
    summary = f"{job.label}: {duration(change.minutes_left)} left"
    journal.change(ctx, job, values, action="revised", summary=summary, at=at)


def _redirect(ctx: OperationContext, job: Assignment, change: AssignmentChange) -> None:
    if job.patient is None:
        raise Invalid("hospital_id", "only a job with a patient has a hospital")
    if job.has_arrived:
        raise Conflict("arrived", f"{job.patient.label} has already reached the hospital.")
    hospital = ctx.referenced(Hospital, change.hospital_id, "hospital_id")
    overflow = checks.check_hospital(ctx, hospital, job.patient, change)
    values = {"hospital_id": hospital.id, "overflow": overflow}
    journal.change(
        ctx, job, values, action="redirected", summary=f"{job.label}: to {hospital.name}"
    )
    job.hospital = hospital
    review_jobs(ctx, [job])
