"""A crew finds more than it was sent for. The plan changes at once, and the desk is told."""

from datetime import datetime

from app.capabilities.service import catalogue, require_known
from app.contact.schemas import BackupRequest, WorseReport
from app.dispatch.jobs import work_at
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reviews import raise_review
from app.dispatch.updates import update_incident
from app.incidents.models import Incident
from app.incidents.schemas import IncidentChange, NewIncident
from app.incidents.service import create_incident, merge_chain
from app.operations.context import OperationContext
from app.patients.models import Triage

# Of the incident that is opened for an ambulance whose patient has none.
SEVERITY_BY_TRIAGE = {Triage.RED: 5, Triage.YELLOW: 4}
USUAL_SEVERITY = 3


def request_backup(ctx: OperationContext, job: Assignment, request: BackupRequest) -> Review:
    """One more unit with this capability than have been asked for or sent."""
    at, known = _reported_at(ctx, job, request.at), catalogue(ctx)
    require_known(known, [request.need], "need")
    incident = _incident_of(ctx, job)
    if incident and incident.is_open:
        count = max(incident.requires.get(request.need, 0), _sent(ctx, incident, request.need))
        needs = incident.requires | {request.need: count + 1}
        update_incident(ctx, incident, IncidentChange.parse(requires=needs))
    else:
        incident = create_incident(ctx, _incident_for_backup(job, incident, request.need, at))
    need = known[request.need].name
    said = f"{_who(ctx, job, at)} asks for backup at {incident.title}: {need}."
    return raise_review(ctx, "backup", said, job, at)


def report_worse(ctx: OperationContext, job: Assignment, report: WorseReport) -> Review:
    at, incident = _reported_at(ctx, job, report.at), _incident_of(ctx, job)
    said = [f"{_who(ctx, job, at)}: {job.target.label} is worse than reported."]
    if report.severity:
        said.append(f"Severity {report.severity}.")
    if report.hazard:
        said.append(f"Hazard: {report.hazard}.")
    if incident and (report.severity or report.hazard):
        change = IncidentChange.parse(
            severity=max(incident.severity, report.severity or 0),
            hazards=[*incident.hazards, *filter(None, [report.hazard])],
        )
        was_warned_at = job.warned_at
        update_incident(ctx, incident, change)
        job.warned_at = was_warned_at  # a crew needs no warning of what it has reported itself
    return raise_review(ctx, "worse", " ".join([*said, report.text]).strip(), job, at)


def _reported_at(ctx: OperationContext, job: Assignment, at: datetime | None) -> datetime:
    ctx.actor.require_unit(job.unit_id)
    at = ctx.past(at, "at")
    job.unit.note_contact(at)
    return at


def _who(ctx: OperationContext, job: Assignment, at: datetime) -> str:
    return f"{job.unit.name} at {at.astimezone(ctx.operation.zone):%H:%M}"


def _incident_of(ctx: OperationContext, job: Assignment) -> Incident | None:
    """The job's own or its patient's, or the one that this has been merged into."""
    incident_id = job.patient.incident_id if job.patient else job.incident_id
    return merge_chain(ctx, ctx.get(Incident, incident_id))[-1] if incident_id else None


def _sent(ctx: OperationContext, incident: Incident, need: str) -> int:
    """The units that would count towards this need, the one that asks among them."""
    return len(
        {
            job.unit_id
            for job in work_at(ctx, incident)
            if need in (job.covers if job.status == Status.DONE else job.unit.offers)
        }
    )


def _incident_for_backup(
    job: Assignment, closed: Incident | None, need: str, at: datetime
) -> NewIncident:
    usual = closed.severity if closed else USUAL_SEVERITY
    return NewIncident(
        title=f"Backup for {job.unit.name}"[:200],
        lat=job.target.lat,
        lon=job.target.lon,
        address=closed.address if closed else "",
        hazards=closed.hazards if closed else [],
        severity=SEVERITY_BY_TRIAGE.get(job.patient.triage, usual) if job.patient else usual,
        requires={need: 1},
        reported_at=at,
    )
