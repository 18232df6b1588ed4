from typing import Any

from sqlalchemy import select

from app.call_types.models import CallType
from app.call_types.schemas import CallTypeChange, NewCallType
from app.capabilities.service import catalogue, require_known
from app.core.context import Context
from app.core.errors import Conflict, Invalid
from app.journal import service as journal


def offered_call_types(ctx: Context) -> list[CallType]:
    """Those that are not retired, in the order in which they were added."""
    return list(
        ctx.session.scalars(select(CallType).filter_by(retired=False).order_by(CallType.id))
    )


def find_call_type(ctx: Context, key: str) -> CallType | None:
    return ctx.session.scalar(select(CallType).filter_by(key=key))


def named_call_type(ctx: Context, key: str) -> CallType:
    """A retired one still works, since another system may go on sending its key."""
    if call_type := find_call_type(ctx, key):
        return call_type
    raise Invalid("call_type", f"there is no call type {key!r}; GET /call-types lists them")


def incident_fields(call_type: CallType) -> dict[str, Any]:
    """What an incident of this type is, unless its call says otherwise."""
    fields = {"title": call_type.name, "call_type": call_type.key}
    usual = ("severity", "requires", "together", "work_minutes")
    return fields | {name: value for name in usual if (value := getattr(call_type, name))}


def create_call_type(ctx: Context, new: NewCallType) -> CallType:
    if find_call_type(ctx, new.key):
        raise Conflict("key_taken", f"There is already a call type {new.key!r}.")
    require_known(catalogue(ctx), new.requires, "requires")
    call_type = CallType(**new.model_dump())
    journal.add(ctx, call_type)
    return call_type


def update_call_type(ctx: Context, call_type: CallType, change: CallTypeChange) -> set[str]:
    """Incidents that were made from it stay as they are."""
    require_known(catalogue(ctx), change.requires or (), "requires")
    return journal.change(ctx, call_type, change.given())
