from collections.abc import Iterable, Mapping

from sqlalchemy import select

from app.capabilities.models import Capability
from app.capabilities.schemas import CapabilityChange, NewCapability
from app.core.context import Context
from app.core.errors import Conflict, Invalid
from app.journal import service as journal

CATALOGUE = "capabilities by key"
IN_ORDER = select(Capability).order_by(Capability.id)


def catalogue(ctx: Context) -> dict[str, Capability]:
    """Read once a transaction."""
    if CATALOGUE not in ctx.session.info:
        capabilities = ctx.session.scalars(IN_ORDER)
        ctx.session.info[CATALOGUE] = {capability.key: capability for capability in capabilities}
    return dict(ctx.session.info[CATALOGUE])


def require_known(known: Mapping[str, Capability], keys: Iterable[str], field: str) -> None:
    for key in keys:
        if key not in known:
            raise Invalid(field, f"unknown capability {key!r}; known are {', '.join(known)}")


def create_capability(ctx: Context, new: NewCapability) -> Capability:
    if new.key in catalogue(ctx):
        raise Conflict("key_taken", f"There is already a capability {new.key!r}.")
    capability = Capability(**new.model_dump())
    journal.add(ctx, capability)
    del ctx.session.info[CATALOGUE]
    return capability


def update_capability(ctx: Context, capability: Capability, change: CapabilityChange) -> None:
    journal.change(ctx, capability, change.given())
