from fastapi import Request, Response, UploadFile
from sqlalchemy import select

from app.call_types import service
from app.call_types.models import CallType
from app.call_types.schemas import CallTypeChange, CallTypeOut, NewCallType
from app.core.actor import ADMINS, EVERYONE
from app.core.context import Context
from app.exchange import call_type_files
from app.exchange.call_type_files import ImportedCallTypes
from app.web import transactions
from app.web.paging import Page, Paging, each_as
from app.web.routing import RecordId, Router, allow

router = Router(prefix="/call-types", tags=["Call types"])


@router.get("")
@allow(EVERYONE)
def list_call_types(ctx: Context, paging: Paging) -> Page[CallTypeOut]:
    return paging.page(ctx, select(CallType), each_as(CallTypeOut))


@router.post("", status_code=201)
@allow(ADMINS)
def create_call_type(ctx: Context, new: NewCallType) -> CallTypeOut:
    return CallTypeOut.model_validate(service.create_call_type(ctx, new))


@router.get("/export", response_class=Response)
@allow(EVERYONE)
def export_call_types(ctx: Context) -> Response:
    """As a CSV file, which can be edited and imported again."""
    headers = {"Content-Disposition": 'attachment; filename="call-types.csv"'}
    return Response(call_type_files.export_csv(ctx), media_type="text/csv", headers=headers)


@router.post("/import", status_code=201, response_model=ImportedCallTypes)
@allow(ADMINS)
def import_call_types(request: Request, file: UploadFile) -> Response:
    """Add or update call types from a CSV or xlsx file: all of it, or nothing and a 422."""
    table = call_type_files.read_call_types(file.file.read())
    return transactions.write(request, lambda ctx: call_type_files.import_table(ctx, table))


@router.get("/{call_type_id}")
@allow(EVERYONE)
def get_call_type(ctx: Context, call_type_id: RecordId) -> CallTypeOut:
    return CallTypeOut.model_validate(ctx.get(CallType, call_type_id))


@router.patch("/{call_type_id}")
@allow(ADMINS)
def change_call_type(ctx: Context, call_type_id: RecordId, change: CallTypeChange) -> CallTypeOut:
    call_type = ctx.get(CallType, call_type_id)
    service.update_call_type(ctx, call_type, change)
    return CallTypeOut.model_validate(call_type)
