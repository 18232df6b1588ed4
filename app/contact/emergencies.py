"""A crew in danger."""

from datetime import datetime

from app.contact.models import Emergency
from app.journal import service as journal
from app.operations.context import OperationContext
from app.units.models import Unit

IS_ONGOING = Emergency.ended_at.is_(None)


def raise_emergency(ctx: OperationContext, unit: Unit, at: datetime | None = None) -> Emergency:
    """A unit has one at a time. Calling again after it was answered needs a new answer."""
    ctx.actor.require_unit(unit.id)
    # A wrong clock on the tablet is no reason to refuse this report.
    at = min(at or ctx.now, ctx.now)
    unit.note_contact(at)
    for ongoing in ctx.all(Emergency, IS_ONGOING, Emergency.unit_id == unit.id):
        unanswered = {"answered_at": None, "answered_by": None}
        summary = f"EMERGENCY: {unit.name} calls again"
        journal.change(ctx, ongoing, unanswered, action="repeated", summary=summary, at=at)
        return ongoing
    emergency = Emergency(operation_id=ctx.operation_id, unit=unit, raised_at=at)
    ctx.session.add(emergency)
    ctx.session.flush()
    journal.log_creation(ctx, emergency, summary=f"EMERGENCY: {unit.name} is in danger", at=at)
    return emergency


def answer_emergency(ctx: OperationContext, emergency: Emergency) -> None:
    """The first dispatcher to answer is the one who deals with it."""
    if emergency.answered_at is None:
        values = {"answered_at": ctx.now, "answered_by": ctx.actor.name}
        summary = f"{ctx.actor.name} answered the emergency of {emergency.unit.name}"
        journal.change(ctx, emergency, values, action="answered", summary=summary)


def end_emergency(ctx: OperationContext, emergency: Emergency) -> None:
    if emergency.ended_at is None:
        answer_emergency(ctx, emergency)
        summary = f"The emergency of {emergency.unit.name} is over"
        journal.change(ctx, emergency, {"ended_at": ctx.now}, action="ended", summary=summary)
