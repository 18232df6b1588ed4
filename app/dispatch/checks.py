"""May this unit go there? Each check passes, or raises a Conflict that says why not."""

from app.core.errors import Conflict
from app.dispatch.beds import beds_at
from app.dispatch.jobs import live_jobs_of
from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment
from app.dispatch.schemas import Confirmations
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus, Triage
from app.units.models import MEDICAL, Unit, UnitKind


def check_unit(unit: Unit) -> None:
    if not unit.is_usable:
        raise Conflict("out_of_service", f"{unit.name} is out of service.")


def check_not_resting(ctx: OperationContext, unit: Unit) -> None:
    if until := unit.rest_ends(ctx.now):
        when = f"{until.astimezone(ctx.operation.zone):%H:%M}"
        raise _objection("resting", f"{unit.name} rests until {when}.")


def check_can_leave(job: Assignment) -> None:
    if job.status in WITH_PATIENT_ABOARD:
        raise Conflict("patient_aboard", f"{job.unit.name} has a patient aboard.")


def check_incident(ctx: OperationContext, unit: Unit, incident: Incident) -> None:
    if unit.kind == UnitKind.AMBULANCE and MEDICAL not in incident.requires:
        detail = f"{unit.name} is an ambulance, and {incident.title} has no medical need."
        raise Conflict("wrong_kind", detail)
    if not incident.is_open:
        raise Conflict("incident_closed", f"{incident.title} is {incident.status}.")
    if any(job.incident_id == incident.id for job in live_jobs_of(ctx, Unit, unit.id)):
        raise Conflict("already_assigned", f"{unit.name} already has {incident.title}.")


def check_patient(ctx: OperationContext, unit: Unit, patient: Patient) -> None:
    if unit.kind != UnitKind.AMBULANCE:
        raise Conflict("wrong_kind", f"{unit.name} is not an ambulance.")
    for job in live_jobs_of(ctx, Patient, patient.id):
        raise Conflict("patient_taken", f"{job.unit.name} already has {patient.label}.")
    if patient.status != PatientStatus.WAITING:
        raise Conflict("patient_closed", f"{patient.label} is no longer waiting.")
    if patient.triage == Triage.BLACK:
        raise Conflict("triaged_black", f"{patient.label} is triaged black.")


def check_pairing(unit: Unit, target: Incident | Patient) -> None:
    """Objections that a dispatcher may override."""
    if unit.id in target.forbidden_unit_ids:
        raise _objection("forbidden", f"{unit.name} is barred from {target.label}.")
    if isinstance(target, Incident) and target.requires.keys().isdisjoint(unit.offers):
        raise _objection("not_capable", f"{unit.name} has nothing that {target.title} needs.")


def check_hospital(
    ctx: OperationContext, hospital: Hospital, patient: Patient, confirmed: Confirmations
) -> bool:
    """Return whether the patient would be over capacity."""
    if hospital.closed:
        raise Conflict("hospital_closed", f"{hospital.name} is closed.")
    if hospital.diverting and not confirmed.override:
        raise _objection("diverting", f"{hospital.name} is diverting.")
    lacking = [name for name in patient.requires if name not in hospital.specialities]
    if lacking and not confirmed.override:
        raise _objection("no_speciality", f"{hospital.name} lacks {', '.join(lacking)}.")
    is_full = beds_at(ctx, hospital).free == 0
    if is_full and not confirmed.overflow:
        raise Conflict("no_bed", f"{hospital.name} has no free bed.", confirm_with="overflow")
    return is_full


def _objection(reason: str, detail: str) -> Conflict:
    return Conflict(reason, detail, confirm_with="override")
