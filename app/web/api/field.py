from typing import Annotated

from fastapi import Query

from app.core.actor import RESPONDERS, Role
from app.core.schemas import Id
from app.dispatch.schemas import ReviewOut
from app.field.briefing import brief
from app.field.inbound import inbound
from app.field.messages import send_message
from app.field.schemas import Briefing, Inbound, NewMessage
from app.hospitals.models import Hospital
from app.operations.context import OperationContext
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION, tags=["Field"])


@router.get("/field")
@allow(RESPONDERS)
def get_briefing(
    ctx: OperationContext, unit_id: Annotated[list[Id] | None, Query(max_length=1000)] = None
) -> Briefing:
    """Jobs, routes and nearby incidents for the units named, or for all of the account's."""
    return brief(ctx, unit_id or ())


@router.post("/field/messages", status_code=201)
@allow(RESPONDERS)
def send_field_message(ctx: OperationContext, new: NewMessage) -> ReviewOut:
    """Put a few words before the dispatcher."""
    return ReviewOut.model_validate(send_message(ctx, new))


@router.get("/hospitals/{hospital_id}/inbound")
@allow(RESPONDERS | {Role.HOSPITAL})
def list_inbound_patients(ctx: OperationContext, hospital_id: RecordId) -> Inbound:
    """Patients on their way or being handed over. A hospital account sees only its own."""
    return inbound(ctx, ctx.get(Hospital, hospital_id))
