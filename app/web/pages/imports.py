"""The import page and the list of alerts."""

from fastapi import Request, Response

from app.capabilities.service import catalogue
from app.core.actor import DISPATCHERS, EVERYONE
from app.exchange.alerts.models import Alert
from app.exchange.alerts.views import alert_views
from app.exchange.reading.limits import MAX_ALERT_BYTES, MAX_BYTES, MAX_ROWS
from app.operations.context import OperationContext
from app.operations.schemas import time_zones
from app.web.basemap import allow_online_tiles
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=OPERATION)

LISTED_ALERTS = 100


@router.get("/import")
@allow(DISPATCHERS)
def import_page(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    return render_in(
        ctx,
        request,
        "exchange/import.html",
        capabilities=list(catalogue(ctx)),
        zones=[(zone, zone) for zone in sorted(time_zones())],
        max_bytes=MAX_BYTES,
        max_rows=MAX_ROWS,
    )


@router.get("/alerts")
@allow(EVERYONE)
def alerts_page(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    query = ctx.select(Alert).order_by(Alert.id.desc()).limit(LISTED_ALERTS)
    alerts = alert_views(ctx, ctx.session.scalars(query).all())
    alerts.sort(
        key=lambda alert: (alert.status != "actual", alert.state != "active", not alert.on_map)
    )
    return render_in(
        ctx,
        request,
        "exchange/alerts.html",
        alerts=alerts,
        capabilities=[(key, each.name) for key, each in catalogue(ctx).items()],
        max_bytes=MAX_ALERT_BYTES,
    )
