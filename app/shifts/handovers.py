"""Hand the desk over, and take it."""

from pydantic import Field

from app.core.schemas import Input, Output, Paragraph, Time
from app.journal import service as journal
from app.operations.context import OperationContext
from app.shifts.models import Handover

IS_WAITING = Handover.accepted_at.is_(None)


class NewHandover(Input):
    note: Paragraph = Field(default="", description="What the board does not show")


class HandoverOut(NewHandover, Output):
    id: int
    written_by: str
    written_at: Time
    accepted_by: str | None
    accepted_at: Time | None


def hand_over(ctx: OperationContext, new: NewHandover) -> Handover:
    handover = Handover(
        operation_id=ctx.operation_id, note=new.note, written_by=ctx.actor.name, written_at=ctx.now
    )
    journal.add(ctx, handover)
    return handover


def accept(ctx: OperationContext, handover: Handover) -> None:
    """Record who has taken over. A repeat changes nothing."""
    if handover.accepted_at is None:
        values = {"accepted_by": ctx.actor.name, "accepted_at": ctx.now}
        summary = f"{ctx.actor.name} has taken over from {handover.written_by}"
        journal.change(ctx, handover, values, action="accepted", summary=summary)
