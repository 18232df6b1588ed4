from functools import partial

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from app.core.actor import DISPATCHERS, EVERYONE
from app.core.context import Context
from app.core.errors import Invalid
from app.dispatch.views import IncidentOut, incident_views
from app.exchange.alerts import service
from app.exchange.alerts.cap import Message, read_cap
from app.exchange.alerts.models import Alert, AlertState
from app.exchange.alerts.schemas import AlertChange, AlertOut, ReceivedAlert
from app.exchange.alerts.views import alert_views, is_in_state, is_on_map
from app.exchange.reading.limits import MAX_ALERT_BYTES
from app.incidents.schemas import IncidentFields
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web import transactions
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/alerts", tags=["Alerts"])

FILE = {"type": "string", "format": "binary"}
BODIES = {
    "application/xml": {"schema": FILE},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": FILE}, "required": ["file"]}
    },
}


@router.get("")
@allow(EVERYONE)
def list_alerts(
    ctx: OperationContext, paging: Paging, state: AlertState | None = None, on_map: bool = False
) -> Page[AlertOut]:
    """Newest first. With `on_map`, only those that the board draws."""
    query = ctx.select(Alert)
    if state:
        query = query.where(is_in_state(ctx, state))
    if on_map:
        query = query.where(is_on_map(ctx))
    return paging.page(ctx, query, partial(alert_views, ctx), newest_first=True)


@router.post(
    "",
    status_code=201,
    response_model=ReceivedAlert,
    responses={200: {"model": ReceivedAlert, "description": "Received before"}},
    openapi_extra={"requestBody": {"required": True, "content": BODIES}},
)
@allow(DISPATCHERS, max_body=MAX_ALERT_BYTES)
async def receive_alert(request: Request, slug: str) -> Response:
    """A CAP 1.1 or 1.2 message: the body itself, or an uploaded `file`."""
    message = await run_in_threadpool(read_cap, await _document(request))
    return await run_in_threadpool(transactions.write, request, partial(_store, slug, message))


@router.get("/{alert_id}")
@allow(EVERYONE)
def get_alert(ctx: OperationContext, alert_id: RecordId) -> AlertOut:
    return alert_views(ctx, [ctx.get(Alert, alert_id)])[0]


@router.patch("/{alert_id}")
@allow(DISPATCHERS)
def change_alert(ctx: OperationContext, alert_id: RecordId, change: AlertChange) -> AlertOut:
    alert = ctx.get(Alert, alert_id)
    service.set_dismissed(ctx, alert, change.dismissed)
    return alert_views(ctx, [alert])[0]


@router.post("/{alert_id}/incident", status_code=201)
@allow(DISPATCHERS)
def make_incident_from_alert(
    ctx: OperationContext, alert_id: RecordId, fields: IncidentFields | None = None
) -> IncidentOut:
    """The alert's `suggested_incident`, with any fields that the body gives instead."""
    incident = service.make_incident(ctx, ctx.get(Alert, alert_id), fields or IncidentFields())
    return incident_views(ctx, [incident])[0]


async def _document(request: Request) -> bytes:
    if not request.headers.get("content-type", "").startswith("multipart/"):
        return await request.body()
    async with request.form() as form:
        file = form.get("file")
        if not isinstance(file, UploadFile):
            raise Invalid("file", "is missing")
        return await file.read()


def _store(slug: str, message: Message, outer: Context) -> Response:
    ctx = enter(outer, slug)
    alert, is_new = service.receive(ctx, message)
    view = ReceivedAlert(**dict(alert_views(ctx, [alert])[0]), warnings=message.warnings[:20])
    return Response(view.model_dump_json(), 201 if is_new else 200, media_type="application/json")
