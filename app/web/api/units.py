from functools import partial

from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS
from app.dispatch.updates import update_unit
from app.dispatch.views import UnitOut, unit_views
from app.operations.context import OperationContext
from app.units import service
from app.units.models import Unit, UnitKind
from app.units.schemas import NewUnit, UnitChange
from app.web.paging import Page, Paging, given
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/units", tags=["Units"])


@router.get("")
@allow(EVERYONE)
def list_units(
    ctx: OperationContext, paging: Paging, kind: UnitKind | None = None
) -> Page[UnitOut]:
    query = ctx.select(Unit).filter_by(**given(kind=kind))
    return paging.page(ctx, query, partial(unit_views, ctx))


@router.post("", status_code=201)
@allow(DISPATCHERS)
def create_unit(ctx: OperationContext, new: NewUnit) -> UnitOut:
    return unit_views(ctx, [service.create_unit(ctx, new)])[0]


@router.get("/{unit_id}")
@allow(EVERYONE)
def get_unit(ctx: OperationContext, unit_id: RecordId) -> UnitOut:
    return unit_views(ctx, [ctx.get(Unit, unit_id)])[0]


@router.patch("/{unit_id}")
@allow(RESPONDERS)
def change_unit(ctx: OperationContext, unit_id: RecordId, change: UnitChange) -> UnitOut:
    """A crew may set its position, `in_service` and `shift_end`.

    A dispatcher who takes a unit out of service also recalls its jobs. When the crew does, they
    stay, and are put before the dispatcher.
    """
    unit = ctx.get(Unit, unit_id)
    update_unit(ctx, unit, change)
    return unit_views(ctx, [unit])[0]
