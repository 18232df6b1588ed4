"""Signs of life from a crew. A position that a device sends by itself is not one."""

from datetime import datetime

from app.dispatch.models import Assignment
from app.journal import service as journal
from app.operations.context import OperationContext
from app.units.models import Unit


def acknowledge(ctx: OperationContext, job: Assignment, at: datetime | None = None) -> None:
    """The crew knows of its job. A dispatcher may say so for a crew that answered by radio."""
    ctx.actor.require_unit(job.unit_id)
    at = ctx.past(at, "at")
    note_contact(job.unit, at)
    if job.is_live and job.acknowledged_at is None:
        values = {"acknowledged_at": max(at, job.created_at)}
        summary = f"{job.label}: acknowledged"
        journal.change(ctx, job, values, action="acknowledged", summary=summary, at=at)


def check_in(ctx: OperationContext, unit: Unit, at: datetime | None = None) -> None:
    """The crew says that all is well."""
    ctx.actor.require_unit(unit.id)
    at = ctx.past(at, "at")
    note_contact(unit, at)
    journal.log(ctx, unit, "checked_in", f"{unit.name} checked in", at=at)


def note_contact(unit: Unit, at: datetime) -> None:
    """Needs no journal entry of its own: whatever the crew did has one."""
    unit.heard_at = max(unit.heard_at or at, at)
