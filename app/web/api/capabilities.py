from sqlalchemy import select

from app.capabilities import service
from app.capabilities.models import Capability
from app.capabilities.schemas import CapabilityChange, CapabilityOut, NewCapability
from app.core.actor import ADMINS, EVERYONE
from app.core.context import Context
from app.web.paging import Page, Paging, each_as
from app.web.routing import RecordId, Router, allow

router = Router(prefix="/capabilities", tags=["Capabilities"])


@router.get("")
@allow(EVERYONE)
def list_capabilities(ctx: Context, paging: Paging) -> Page[CapabilityOut]:
    return paging.page(ctx, select(Capability), each_as(CapabilityOut))


@router.post("", status_code=201)
@allow(ADMINS)
def create_capability(ctx: Context, new: NewCapability) -> CapabilityOut:
    return CapabilityOut.model_validate(service.create_capability(ctx, new))


@router.get("/{capability_id}")
@allow(EVERYONE)
def get_capability(ctx: Context, capability_id: RecordId) -> CapabilityOut:
    return CapabilityOut.model_validate(ctx.get(Capability, capability_id))


@router.patch("/{capability_id}")
@allow(ADMINS)
def change_capability(
    ctx: Context, capability_id: RecordId, change: CapabilityChange
) -> CapabilityOut:
    capability = ctx.get(Capability, capability_id)
    service.update_capability(ctx, capability, change)
    return CapabilityOut.model_validate(capability)
