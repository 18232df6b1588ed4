"""Signs of life from a crew. A position that a device sends by itself is not one."""

from collections.abc import Collection
from datetime import datetime

from app.dispatch.hazards import hazards_of, new_among
from app.dispatch.models import Assignment, Status
from app.journal import service as journal
from app.operations.context import OperationContext
from app.units.models import Unit


def acknowledge(
    ctx: OperationContext,
    job: Assignment,
    at: datetime | None = None,
    hazards: Collection[str] | None = None,
) -> None:
    """The crew knows of its job and of these hazards, or with None, of all that there are.

    Of a recalled job, it knows that it is off. A dispatcher may say so for a crew on the radio.
    """
    ctx.actor.require_unit(job.unit_id)
    at = ctx.past(at, "at")
    job.unit.note_contact(at)
    if job.status == Status.RECALLED:
        journal.log(ctx, job, "acknowledged", f"{job.label}: recall acknowledged", at=at)
    if not job.is_live:
        return
    values: dict[str, datetime | None] = {
        "acknowledged_at": job.acknowledged_at or max(at, job.created_at)
    }
    if job.warned_at and (hazards is None or not new_among(hazards_of(ctx, job), hazards)):
        values["warned_at"] = None
    summary = f"{job.label}: {'hazards ' if job.acknowledged_at else ''}acknowledged"
    journal.change(ctx, job, values, action="acknowledged", summary=summary, at=at)


def check_in(ctx: OperationContext, unit: Unit, at: datetime | None = None) -> None:
    """The crew says that all is well."""
    ctx.actor.require_unit(unit.id)
    at = ctx.past(at, "at")
    unit.note_contact(at)
    journal.log(ctx, unit, "checked_in", f"{unit.name} checked in", at=at)
