"""What an operation leaves unfinished if it is archived now."""

from pydantic import Field
from sqlalchemy import ColumnElement, func

from app.core.errors import Conflict
from app.core.models import OperationRecord
from app.core.wording import counted, listed
from app.dispatch.jobs import IS_ACTIVE
from app.dispatch.models import Assignment
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext
from app.operations.schemas import OperationChange
from app.patients.models import Patient, Triage


class OperationEdit(OperationChange):
    confirmed: bool = Field(
        default=True,
        exclude=True,
        description="Send false to be asked first: archiving then gets 409 while work remains",
    )


def check_archiving(ctx: OperationContext, *, confirmed: bool) -> None:
    needs_care = Patient.closed_at.is_(None) & (Patient.triage != Triage.BLACK)
    counts = {
        ("open incident", ""): _count(ctx, Incident, IS_OPEN),
        ("patient in need of care", "patients in need of care"): _count(ctx, Patient, needs_care),
        ("unit on a job", "units on a job"): _count(ctx, Assignment, IS_ACTIVE),
    }
    if remains := [counted(count, *nouns) for nouns, count in counts.items() if count]:
        detail = f"{ctx.operation.name} still has {listed(remains)}. Archiving stops all planning."
        if not confirmed:
            raise Conflict("work_remains", detail, confirm_with="confirmed")
        ctx.warn("work_remains", detail)


def _count(ctx: OperationContext, model: type[OperationRecord], where: ColumnElement[bool]) -> int:
    return ctx.session.scalar(ctx.select(model, where).with_only_columns(func.count(model.id))) or 0
