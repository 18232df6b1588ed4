"""A hazard that becomes known after a crew was sent has to be acknowledged like the job itself."""

from collections.abc import Collection

from sqlalchemy import ColumnElement, select

from app.dispatch.models import Assignment, Status
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient

AT_RISK = (Status.DISPATCHED, Status.EN_ROUTE, Status.ON_SCENE)


def is_for(incident_ids: Collection[int]) -> ColumnElement[bool]:
    """Whether a job is at one of these incidents, or for a patient who lies there."""
    patient_ids = select(Patient.id).where(Patient.incident_id.in_(incident_ids))
    return Assignment.incident_id.in_(incident_ids) | Assignment.patient_id.in_(patient_ids)


def hazards_of(ctx: OperationContext, job: Assignment) -> list[str]:
    incident_id = job.patient.incident_id if job.patient else job.incident_id
    return ctx.get(Incident, incident_id).hazards if incident_id else []


def warn_crews(ctx: OperationContext, incident: Incident, hazards: Collection[str]) -> None:
    """Warn those who are at the incident, or on their way, of hazards that are new to them."""
    if not hazards:
        return
    for job in ctx.all(Assignment, Assignment.status.in_(AT_RISK), is_for([incident.id])):
        was, job.warned_at = job.warned_at, job.warned_at or ctx.now
        summary = f"{job.unit.name} is warned: {', '.join(hazards)}"
        changes = {"warned_at": (was, job.warned_at), "hazards": (None, list(hazards))}
        journal.log(ctx, job, "warned", summary, changes=changes)


def follow_hazards(ctx: OperationContext, incident: Incident, before: Collection[str]) -> None:
    """After an edit of the hazards. With none left, there is nothing to acknowledge."""
    warn_crews(ctx, incident, new_among(incident.hazards, before))
    if not incident.hazards:
        for job in ctx.all(Assignment, Assignment.status.in_(AT_RISK), is_for([incident.id])):
            summary = f"{job.label}: the warning is withdrawn"
            journal.change(ctx, job, {"warned_at": None}, summary=summary)


def new_among(hazards: list[str], known: Collection[str]) -> list[str]:
    return [each for each in hazards if each not in known]
