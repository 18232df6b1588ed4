from app.core.actor import DISPATCHERS, EVERYONE
from app.core.context import Context
from app.dispatch.archiving import OperationEdit, check_archiving
from app.exchange.fleet import OperationWithFleet, open_operation
from app.incidents.service import estimate_afresh
from app.operations import service
from app.operations.context import OperationContext
from app.operations.schemas import OperationOut
from app.operations.service import describe_operation
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, Router, allow

router = Router(tags=["Operations"])


@router.get("/operations")
@allow(EVERYONE)
def list_operations(ctx: Context, paging: Paging) -> Page[OperationOut]:
    query = service.visible_operations(ctx)
    return paging.page(ctx, query, lambda rows: [describe_operation(row, ctx) for row in rows])


@router.post("/operations", status_code=201)
@allow(DISPATCHERS)
def create_operation(ctx: Context, new: OperationWithFleet) -> OperationOut:
    return describe_operation(open_operation(ctx, new).operation, ctx)


@router.get(OPERATION)
@allow(EVERYONE)
def get_operation(ctx: OperationContext) -> OperationOut:
    return describe_operation(ctx.operation, ctx)


@router.patch(OPERATION)
@allow(DISPATCHERS)
def change_operation(ctx: OperationContext, change: OperationEdit) -> OperationOut:
    if change.archived and not ctx.operation.archived:
        check_archiving(ctx, confirmed=change.confirmed)
    service.update_operation(ctx, change)
    if "usual_work_minutes" in change.model_fields_set:
        estimate_afresh(ctx)
    return describe_operation(ctx.operation, ctx)
