"""Words from the field. A tablet also passes on this way a report that was refused."""

from app.dispatch.models import Review
from app.dispatch.reviews import raise_review
from app.field.schemas import NewMessage
from app.operations.context import OperationContext
from app.units.models import Unit


def send_message(ctx: OperationContext, new: NewMessage) -> Review:
    at, unit = ctx.past(new.at, "at"), None
    if new.unit_id:
        ctx.actor.require_unit(new.unit_id)
        unit = ctx.referenced(Unit, new.unit_id, "unit_id")
        unit.note_contact(at)
    sender, when = unit.name if unit else ctx.actor.name, at.astimezone(ctx.operation.zone)
    message = f"{sender} at {when:%H:%M}: {new.text}"
    facts = {"sender": sender, "text": new.text, "at": at.replace(second=0, microsecond=0)}
    return raise_review(ctx, "field_message", message, at=at, about=unit, parameters=facts)
