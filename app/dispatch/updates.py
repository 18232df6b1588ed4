"""Change a record, with all that follows for its jobs. Every edit goes through here."""

from app.core.errors import Conflict, Invalid
from app.dispatch.beds import IS_INBOUND
from app.dispatch.doubts import Fix, review_field_change, review_jump, watched_values
from app.dispatch.hazards import follow_hazards
from app.dispatch.jobs import live_jobs, live_jobs_of, needs_left, work_at_incidents
from app.dispatch.mismatches import ABOUT_NEEDS, review_jobs
from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment, Review, Status
from app.dispatch.progress import release
from app.dispatch.reviews import UNREACHED, withdraw_where
from app.dispatch.steps import close_if_met
from app.dispatch.trapped import review_trapped, review_trapped_at
from app.geo.point import Point, distance_km
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange
from app.hospitals.service import edit_hospital
from app.incidents.models import Incident, IncidentStatus, Outcome
from app.incidents.schemas import IncidentChange
from app.incidents.service import edit_incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus, Triage
from app.patients.schemas import PatientChange
from app.patients.service import edit_patient, require_unused_tags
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
        survivor = ctx.get(Incident, incident.merged_into_id or 0)
        detail = f"{incident.title} was merged into #{survivor.number} {survivor.title}."
        raise Conflict("merged", detail)
    was, was_open, known_hazards = incident.place, incident.is_open, incident.hazards
    changed = edit_incident(ctx, incident, change)
    if "hazards" in changed:
        follow_hazards(ctx, incident, known_hazards)
    if has_patients and changed & {"lat", "lon"}:
        _move_patients(ctx, incident, was)
    if change.status == "closed" and incident.is_open:
        _close_incident(ctx, incident, has_jobs, change.outcome)
    elif change.status == "open" and not incident.is_open:
        _reopen_incident(ctx, incident)
    elif "requires" in changed and has_jobs:
        close_if_met(ctx, incident, ctx.now)
    if has_jobs and changed & {"requires", "pinned_unit_ids"}:
        review_jobs(ctx, live_jobs_of(ctx, Incident, incident.id), ABOUT_NEEDS)
    if has_patients and change.status and incident.is_open != was_open:
        review_trapped_at(ctx, incident)
    if "outcome" in change.model_fields_set:
        if change.outcome and incident.is_open:
            raise Invalid("outcome", "only a closed incident has one; send status: closed with it")
        journal.change(ctx, incident, {"outcome": change.outcome})


def update_unit(ctx: OperationContext, unit: Unit, change: UnitChange) -> None:
    last = Fix(unit.place, unit.position_at)
    changed = edit_unit(ctx, unit, change)
    if unit.place != last.place:
        review_jump(ctx, unit, last)
    if not changed & {"kind", "in_service", "retired", "capabilities"}:
        return
    jobs = live_jobs_of(ctx, Unit, unit.id)
    if jobs and "kind" in changed:
        raise Conflict("unit_busy", f"{unit.name} has a job, so its kind cannot change.")
    if changed & {"in_service", "retired"}:
        if not unit.is_usable and ctx.actor.is_dispatcher:
            release(ctx, jobs, "out of service", finished=False)
        review_jobs(ctx, jobs, ["out_of_service"])
        withdraw_where(ctx, Review.unit_id == unit.id, Review.reason == UNREACHED)
    if "capabilities" in changed:
        review_jobs(ctx, jobs, ABOUT_NEEDS)
        for job in jobs:
            if job.incident_id:
                review_jobs(ctx, live_jobs_of(ctx, Incident, job.incident_id))


def update_hospital(ctx: OperationContext, hospital: Hospital, change: HospitalChange) -> None:
    changed = edit_hospital(ctx, hospital, change)
    raising = ["no_speciality"] if "specialities" in changed else []
    raising += ["hospital_unavailable"] if changed & {"diverting", "closed"} else []
    if raising:
        inbound = live_jobs(ctx, Assignment.hospital_id == hospital.id, IS_INBOUND)
        review_jobs(ctx, inbound, raising)


def update_patient(
    ctx: OperationContext, patient: Patient, change: PatientChange, *, has_jobs: bool = True
) -> None:
    was, status = watched_values(patient), patient.status
    changed = edit_patient(ctx, patient, change)
    jobs = live_jobs_of(ctx, Patient, patient.id) if has_jobs else []
    if change.status == "closed" and patient.status != PatientStatus.CLOSED:
        _close_patient(ctx, patient, jobs)
    elif jobs:
        reasons = {"triage": "retriaged", "requires": "no_speciality"}
        review_jobs(ctx, jobs, [reasons[name] for name in reasons.keys() & changed])
    elif change.status == "waiting" or ("triage" in changed and _was_left_behind(ctx, patient)):
        _reopen_patient(ctx, patient)
    if not ctx.actor.is_dispatcher:
        review_field_change(ctx, patient, was)
    has_died_or_revived = (was["triage"] == Triage.BLACK) != (patient.triage == Triage.BLACK)
    if changed & {"trapped", "incident_id"} or (
        patient.trapped and (patient.status != status or has_died_or_revived)
    ):
        review_trapped(ctx, [patient])


def _close_patient(ctx: OperationContext, patient: Patient, jobs: list[Assignment]) -> None:
    for job in jobs:
        if job.status == Status.TRANSPORTING:
            detail = f"{patient.label} is aboard {job.unit.name}. Finish or recall that job first."
            raise Conflict("patient_aboard", detail)
    values = {"status": PatientStatus.CLOSED, "closed_at": ctx.now}
    journal.change(ctx, patient, values, action="closed", summary=f"{patient.label} closed")
    release(ctx, jobs, "patient closed", finished=True)


def _reopen_patient(ctx: OperationContext, patient: Patient) -> None:
    if patient.status == PatientStatus.CLOSED:
        require_unused_tags(ctx, [patient.tag])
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


def _close_incident(
    ctx: OperationContext, incident: Incident, has_jobs: bool, outcome: Outcome | None
) -> None:
    values = {"status": IncidentStatus.CLOSED, "closed_at": ctx.now, "closed_by_hand": True}
    summary = f"{incident.title} closed" + (f": {outcome.replace('_', ' ')}" if outcome else "")
    journal.change(ctx, incident, values | {"outcome": outcome}, action="closed", summary=summary)
    jobs = live_jobs_of(ctx, Incident, incident.id) if has_jobs else []
    release(ctx, jobs, "incident closed", finished=True)


def _reopen_incident(ctx: OperationContext, incident: Incident) -> None:
    """If all its needs were met, they stand afresh: there would be nothing to plan otherwise."""
    done = work_at_incidents(ctx, Incident.id == incident.id)[incident.id]
    values = {
        "status": IncidentStatus.OPEN,
        "closed_at": None,
        "closed_by_hand": False,
        "outcome": None,
        "round": incident.round + (not needs_left(incident, done)),
    }
    journal.change(ctx, incident, values, action="reopened", summary=f"{incident.title} reopened")


def _was_left_behind(ctx: OperationContext, patient: Patient) -> bool:
    """Treated on the spot as green, and now in need of a hospital."""
    if patient.status != PatientStatus.DONE or not patient.triage.is_transported:
        return False
    jobs = ctx.all(Assignment, Assignment.patient_id == patient.id)
    return not any(job.has_arrived for job in jobs)
