"""Change a record, with all that follows for its jobs. Every edit goes through here."""

from app.core.errors import Conflict
from app.dispatch.beds import IS_INBOUND
from app.dispatch.jobs import live_jobs, live_jobs_of, needs_left, work_at_incidents
from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment
from app.dispatch.progress import release
from app.dispatch.reviews import raise_review
from app.dispatch.steps import close_if_met
from app.geo.point import Point, distance_km
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange
from app.hospitals.service import edit_hospital
from app.incidents.models import Incident, IncidentStatus
from app.incidents.schemas import IncidentChange
from app.incidents.service import edit_incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus, Triage
from app.patients.schemas import PatientChange
from app.patients.service import edit_patient
from app.units.models import Unit
from app.units.schemas import UnitChange
from app.units.service import edit_unit

SAME_SITE_KM = 0.01


def update_incident(
    ctx: OperationContext,
    incident: Incident,
    change: IncidentChange,
    *,
    has_jobs: bool = True,
    has_patients: bool = True,
) -> None:
    """A caller with many to change can say what it never had, which saves the queries."""
    if incident.status == IncidentStatus.MERGED:
        detail = f"{incident.title} was merged into incident {incident.merged_into_id}."
        raise Conflict("merged", detail)
    was = incident.place
    changed = edit_incident(ctx, incident, change)
    if has_patients and changed & {"lat", "lon"}:
        _move_patients(ctx, incident, was)
    if change.status == "closed" and incident.is_open:
        _close_incident(ctx, incident, has_jobs)
    elif change.status == "open" and not incident.is_open:
        _reopen_incident(ctx, incident)
    elif "requires" in changed and has_jobs:
        close_if_met(ctx, incident, ctx.now)


def update_unit(ctx: OperationContext, unit: Unit, change: UnitChange) -> None:
    changed = edit_unit(ctx, unit, change)
    if not changed & {"kind", "in_service", "retired"}:
        return
    jobs = live_jobs_of(ctx, Unit, unit.id)
    if jobs and "kind" in changed:
        raise Conflict("unit_busy", f"{unit.name} has a job, so its kind cannot change.")
    if unit.is_usable:
        return
    if ctx.actor.is_dispatcher:
        release(ctx, jobs, "out of service", finished=False)
        return
    for job in jobs:
        message = f"{unit.name} went out of service, but still has {job.target.label}."
        raise_review(ctx, "out_of_service", message, job)


def update_hospital(ctx: OperationContext, hospital: Hospital, change: HospitalChange) -> None:
    changed = edit_hospital(ctx, hospital, change)
    if hospital.is_receiving or not changed & {"diverting", "closed"}:
        return
    state = "closed" if hospital.closed else "diverting"
    for job in live_jobs(ctx, Assignment.hospital_id == hospital.id, IS_INBOUND):
        message = (
            f"{hospital.name} is {state}, but {job.unit.name} is to take {job.target.label} there."
        )
        raise_review(ctx, "hospital_unavailable", message, job)


def update_patient(
    ctx: OperationContext, patient: Patient, change: PatientChange, *, has_jobs: bool = True
) -> None:
    changed = edit_patient(ctx, patient, change)
    jobs = live_jobs_of(ctx, Patient, patient.id) if has_jobs else []
    if change.status == "closed" and patient.status != PatientStatus.CLOSED:
        values = {"status": PatientStatus.CLOSED, "closed_at": ctx.now}
        journal.change(ctx, patient, values, action="closed", summary=f"{patient.label} closed")
        release(ctx, jobs, "patient closed", finished=True)
    elif jobs:
        if "triage" in changed:
            _review_retriage(ctx, patient, jobs[0])
        if "requires" in changed:
            _review_specialities(ctx, patient, jobs[0])
    elif change.status == "waiting" or ("triage" in changed and _was_left_behind(ctx, patient)):
        values = {"status": PatientStatus.WAITING, "closed_at": None}
        summary = f"{patient.label} is waiting again"
        journal.change(ctx, patient, values, action="reopened", summary=summary)


def _move_patients(ctx: OperationContext, incident: Incident, was: Point) -> None:
    """Those entered at the incident's place share its correction, unless collected already."""
    for patient in ctx.all(Patient, Patient.incident_id == incident.id):
        if patient.closed_at or distance_km(patient.place, was) > SAME_SITE_KM:
            continue
        jobs = live_jobs_of(ctx, Patient, patient.id)
        if not any(job.status in WITH_PATIENT_ABOARD for job in jobs):
            values = {"lat": incident.lat, "lon": incident.lon}
            summary = f"{patient.label} moved with {incident.title}"
            journal.change(ctx, patient, values, summary=summary)


def _close_incident(ctx: OperationContext, incident: Incident, has_jobs: bool) -> None:
    values = {"status": IncidentStatus.CLOSED, "closed_at": ctx.now, "closed_by_hand": True}
    journal.change(ctx, incident, values, action="closed", summary=f"{incident.title} closed")
    jobs = live_jobs_of(ctx, Incident, incident.id) if has_jobs else []
    release(ctx, jobs, "incident closed", finished=True)


def _reopen_incident(ctx: OperationContext, incident: Incident) -> None:
    """If all its needs were met, they stand afresh: there would be nothing to plan otherwise."""
    done = work_at_incidents(ctx, Incident.id == incident.id)[incident.id]
    values = {
        "status": IncidentStatus.OPEN,
        "closed_at": None,
        "closed_by_hand": False,
        "round": incident.round + (not needs_left(incident, done)),
    }
    journal.change(ctx, incident, values, action="reopened", summary=f"{incident.title} reopened")


def _review_retriage(ctx: OperationContext, patient: Patient, job: Assignment) -> None:
    """Dispatched work stays as it is, but the dispatcher hears when it no longer fits."""
    now = f"{patient.label} is now {patient.triage}"
    if patient.triage == Triage.BLACK:
        raise_review(ctx, "retriaged", f"{now}, and {job.unit.name} is still assigned.", job)
    elif patient.triage.is_transported and job.hospital is None:
        raise_review(ctx, "retriaged", f"{now}, and {job.unit.name} has no hospital to go to.", job)


def _review_specialities(ctx: OperationContext, patient: Patient, job: Assignment) -> None:
    if job.hospital and (lacking := set(patient.requires) - set(job.hospital.specialities)):
        needs = f"{patient.label} now needs {', '.join(sorted(lacking))}"
        raise_review(ctx, "no_speciality", f"{needs}, which {job.hospital.name} lacks.", job)


def _was_left_behind(ctx: OperationContext, patient: Patient) -> bool:
    """Treated on the spot as green, and now in need of a hospital."""
    if patient.status != PatientStatus.DONE or not patient.triage.is_transported:
        return False
    jobs = ctx.all(Assignment, Assignment.patient_id == patient.id)
    return not any(job.has_arrived for job in jobs)
