from app.core.actor import DISPATCHERS
from app.dispatch.views import UnitOut, unit_views
from app.operations.context import OperationContext
from app.shifts import handovers
from app.shifts.handovers import HandoverOut, NewHandover
from app.shifts.models import Handover
from app.shifts.rest import Rest, give_rest
from app.units.models import Unit
from app.web.paging import Page, Paging, each_as
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION, tags=["Shifts"])


@router.post("/units/{unit_id}/rest")
@allow(DISPATCHERS)
def rest_unit(ctx: OperationContext, unit_id: RecordId, rest: Rest | None = None) -> UnitOut:
    """Set `rest_until` to this many minutes after the unit's jobs are expected to end."""
    unit = ctx.get(Unit, unit_id)
    give_rest(ctx, unit, rest or Rest())
    return unit_views(ctx, [unit])[0]


@router.get("/handovers")
@allow(DISPATCHERS)
def list_handovers(ctx: OperationContext, paging: Paging) -> Page[HandoverOut]:
    return paging.page(ctx, ctx.select(Handover), each_as(HandoverOut))


@router.post("/handovers", status_code=201)
@allow(DISPATCHERS)
def hand_over(ctx: OperationContext, new: NewHandover) -> HandoverOut:
    """It is listed under Needs attention until it is accepted."""
    return HandoverOut.model_validate(handovers.hand_over(ctx, new))


@router.post("/handovers/{handover_id}/accept")
@allow(DISPATCHERS)
def accept_handover(ctx: OperationContext, handover_id: RecordId) -> HandoverOut:
    handover = ctx.get(Handover, handover_id)
    handovers.accept(ctx, handover)
    return HandoverOut.model_validate(handover)
