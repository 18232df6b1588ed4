from app.contact import check_ins, emergencies, escalation, messages
from app.contact.models import Emergency, Message
from app.contact.replacing import replace_unit
from app.contact.schemas import (
    Acknowledgement,
    BackupRequest,
    Delivery,
    EmergencyOut,
    MessageOut,
    NewDeskMessage,
    NewHazard,
    Reading,
    Replacement,
    Timed,
    WorseReport,
)
from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS
from app.core.errors import Forbidden
from app.core.schemas import Id
from app.dispatch.models import Assignment
from app.dispatch.schemas import AssignmentOut, ReviewOut
from app.dispatch.updates import update_incident
from app.dispatch.views import IncidentOut, UnitOut, incident_views, unit_views
from app.incidents.models import Incident
from app.incidents.schemas import IncidentChange
from app.operations.context import OperationContext
from app.units.models import Unit
from app.web.paging import Page, Paging, each_as
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION, tags=["Desk and crew"])


@router.post("/assignments/{assignment_id}/acknowledge")
@allow(RESPONDERS)
def acknowledge(
    ctx: OperationContext, assignment_id: RecordId, report: Acknowledgement | None = None
) -> AssignmentOut:
    """The crew knows of its job. A repeat is harmless, and so is one for a job that has ended."""
    job, report = ctx.get(Assignment, assignment_id), report or Acknowledgement()
    check_ins.acknowledge(ctx, job, report.at, report.given().get("hazards"))
    return AssignmentOut.model_validate(job)


@router.post("/assignments/{assignment_id}/replace", status_code=201)
@allow(DISPATCHERS)
def replace_silent_unit(
    ctx: OperationContext, assignment_id: RecordId, order: Replacement
) -> AssignmentOut:
    """Recall a unit that has not answered, take it out of service, and send a free one instead."""
    job = ctx.get(Assignment, assignment_id)
    return AssignmentOut.model_validate(replace_unit(ctx, job, order))


@router.post("/assignments/{assignment_id}/backup", status_code=201)
@allow(RESPONDERS)
def request_backup(
    ctx: OperationContext, assignment_id: RecordId, backup: BackupRequest
) -> ReviewOut:
    """Add a need to the job's incident. If it has no open one, a new one is made at its place."""
    job = ctx.get(Assignment, assignment_id)
    return ReviewOut.model_validate(escalation.request_backup(ctx, job, backup))


@router.post("/assignments/{assignment_id}/worse", status_code=201)
@allow(RESPONDERS)
def report_worse(ctx: OperationContext, assignment_id: RecordId, report: WorseReport) -> ReviewOut:
    """Tell the dispatcher that it is worse than reported, and raise the incident's severity."""
    job = ctx.get(Assignment, assignment_id)
    return ReviewOut.model_validate(escalation.report_worse(ctx, job, report))


@router.post("/incidents/{incident_id}/hazards")
@allow(DISPATCHERS)
def add_hazard(ctx: OperationContext, incident_id: RecordId, new: NewHazard) -> IncidentOut:
    """Unlike a PATCH of `hazards`, this cannot drop one that somebody else has just added."""
    incident = ctx.get(Incident, incident_id)
    update_incident(ctx, incident, IncidentChange.parse(hazards=[*incident.hazards, new.hazard]))
    return incident_views(ctx, [incident])[0]


@router.post("/units/{unit_id}/check-in")
@allow(RESPONDERS)
def check_in(ctx: OperationContext, unit_id: RecordId, report: Timed | None = None) -> UnitOut:
    """The crew says that all is well, on its tablet or by radio."""
    unit = ctx.get(Unit, unit_id)
    check_ins.check_in(ctx, unit, report.at if report else None)
    return unit_views(ctx, [unit])[0]


@router.post("/messages", status_code=201)
@allow(DISPATCHERS)
def message_crews(ctx: OperationContext, new: NewDeskMessage) -> MessageOut:
    return messages.describe_message(ctx, messages.send_to_crews(ctx, new))


@router.get("/messages")
@allow(RESPONDERS)
def list_messages(
    ctx: OperationContext, paging: Paging, unit_id: Id | None = None
) -> Page[MessageOut]:
    """What the desk has sent. A field account gets those for its own units."""
    query = messages.visible_messages(ctx, unit_id)
    return paging.page(ctx, query, lambda rows: [messages.describe_message(ctx, m) for m in rows])


@router.get("/messages/{message_id}")
@allow(RESPONDERS)
def get_message(ctx: OperationContext, message_id: RecordId) -> MessageOut:
    view = messages.describe_message(ctx, ctx.get(Message, message_id))
    if not view.receipts:
        raise Forbidden("This message was not sent to a unit of this account.")
    return view


@router.post("/messages/{message_id}/delivered")
@allow(RESPONDERS)
def mark_delivered(ctx: OperationContext, message_id: RecordId, delivery: Delivery) -> MessageOut:
    message = ctx.get(Message, message_id)
    messages.mark_delivered(ctx, message, delivery)
    return messages.describe_message(ctx, message)


@router.post("/messages/{message_id}/read")
@allow(RESPONDERS)
def mark_read(ctx: OperationContext, message_id: RecordId, reading: Reading) -> MessageOut:
    message = ctx.get(Message, message_id)
    messages.mark_read(ctx, message, reading)
    return messages.describe_message(ctx, message)


@router.post("/units/{unit_id}/emergency", status_code=201)
@allow(RESPONDERS)
def raise_emergency(
    ctx: OperationContext, unit_id: RecordId, report: Timed | None = None
) -> EmergencyOut:
    """The crew is in danger. This takes over every board until a dispatcher answers."""
    unit, at = ctx.get(Unit, unit_id), report.at if report else None
    return EmergencyOut.model_validate(emergencies.raise_emergency(ctx, unit, at))


@router.get("/emergencies")
@allow(EVERYONE)
def list_emergencies(
    ctx: OperationContext, paging: Paging, ongoing: bool = True
) -> Page[EmergencyOut]:
    query = ctx.select(Emergency, emergencies.IS_ONGOING if ongoing else ~emergencies.IS_ONGOING)
    return paging.page(ctx, query, each_as(EmergencyOut))


@router.get("/emergencies/{emergency_id}")
@allow(EVERYONE)
def get_emergency(ctx: OperationContext, emergency_id: RecordId) -> EmergencyOut:
    return EmergencyOut.model_validate(ctx.get(Emergency, emergency_id))


@router.post("/emergencies/{emergency_id}/answer")
@allow(DISPATCHERS)
def answer_emergency(ctx: OperationContext, emergency_id: RecordId) -> EmergencyOut:
    """Take it on. The boards are freed, and the crew sees who has answered."""
    emergency = ctx.get(Emergency, emergency_id)
    emergencies.answer_emergency(ctx, emergency)
    return EmergencyOut.model_validate(emergency)


@router.post("/emergencies/{emergency_id}/end")
@allow(DISPATCHERS)
def end_emergency(ctx: OperationContext, emergency_id: RecordId) -> EmergencyOut:
    """The crew is safe."""
    emergency = ctx.get(Emergency, emergency_id)
    emergencies.end_emergency(ctx, emergency)
    return EmergencyOut.model_validate(emergency)
