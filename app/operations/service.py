from typing import Any

from sqlalchemy import Select, bindparam, select

from app.core.context import Context
from app.core.errors import Conflict, Forbidden, Invalid, NotFound
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.schemas import NewOperation, OperationChange, OperationOut

PARTIAL_FIELDS = ("severity_weights", "triage_weights", "overdue_minutes")
BY_SLUG = select(Operation).where(Operation.slug == bindparam("slug"))


def visible_operations(ctx: Context) -> Select[Operation]:
    if ctx.actor.operation_id is None:
        return select(Operation)
    return select(Operation).filter_by(id=ctx.actor.operation_id)


def find_operation(ctx: Context, slug: str) -> Operation | None:
    if not slug.isprintable():
        return None
    return ctx.session.scalar(BY_SLUG, {"slug": slug})


def enter(ctx: Context, slug_or_id: str | int) -> OperationContext:
    """The same transaction, inside an operation."""
    if isinstance(slug_or_id, int):
        return OperationContext.within(ctx, ctx.get(Operation, slug_or_id))
    if operation := find_operation(ctx, slug_or_id):
        return OperationContext.within(ctx, operation)
    raise NotFound(f"There is no operation {slug_or_id!r}.")


def create_operation(ctx: Context, new: NewOperation) -> OperationContext:
    if ctx.actor.operation_id is not None:
        raise Forbidden("This account is limited to one operation.")
    if find_operation(ctx, new.slug):
        raise Conflict("slug_taken", f"There is already an operation {new.slug!r}.")
    values = _completed(new.model_dump(), OperationChange())
    operation = Operation(**values, created_at=ctx.wall_time)
    _check_staging(operation)
    ctx.session.add(operation)
    ctx.session.flush()
    inside = OperationContext.within(ctx, operation)
    journal.log_creation(inside, operation)
    return inside


def update_operation(ctx: OperationContext, change: OperationChange) -> None:
    if ctx.operation.erased_at and change.given().get("archived") is False:
        detail = f"{ctx.operation.name} stays archived: its places and details have been erased."
        raise Conflict("erased", detail)
    journal.change(ctx, ctx.operation, _completed(change.given(), ctx.operation))
    _check_staging(ctx.operation)


def describe_operation(operation: Operation, ctx: Context) -> OperationOut:
    fields = {name: getattr(operation, name) for name in OperationOut.model_fields.keys() - {"now"}}
    return OperationOut(**fields, now=operation.time_at(ctx.wall_time))


def _completed(values: dict[str, Any], base: Operation | OperationChange) -> dict[str, Any]:
    given = [name for name in PARTIAL_FIELDS if name in values]
    return values | {name: getattr(base, name) | values[name] for name in given}


def _check_staging(operation: Operation) -> None:
    if operation.ambulance_end == "staging" and not operation.staging_points:
        raise Invalid("staging_points", "give at least one, or choose another ambulance_end")
