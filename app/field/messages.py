"""Words from the field. A tablet also passes on this way a report that was refused."""

from app.contact.check_ins import note_contact
from app.dispatch.models import Review
from app.dispatch.reviews import raise_review
from app.field.schemas import NewMessage
from app.operations.context import OperationContext
from app.units.models import Unit


def send_message(ctx: OperationContext, new: NewMessage) -> Review:
    at, sender = ctx.past(new.at, "at"), ctx.actor.name
    if new.unit_id:
        ctx.actor.require_unit(new.unit_id)
        unit = ctx.referenced(Unit, new.unit_id, "unit_id")
        note_contact(unit, at)
        sender = unit.name
    message = f"{sender} at {at.astimezone(ctx.operation.zone):%H:%M}: {new.text}"
    review = raise_review(ctx, "field_message", message, at=at)
    review.unit_id = new.unit_id
    return review
