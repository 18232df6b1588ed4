from fastapi import Request, Response

from app.core.actor import ADMINS
from app.exchange.alarms.models import Alarm, Channel
from app.exchange.alarms.service import describe_channels
from app.field.tablets import loopback_warning
from app.operations.context import OperationContext
from app.units.models import Unit
from app.web.addresses import address_for_devices
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router()

LOG_LINES = 50


@router.get(f"{OPERATION}/channels")
@allow(ADMINS)
def channels_page(ctx: OperationContext, request: Request) -> Response:
    log = ctx.select(Alarm).order_by(Alarm.id.desc()).limit(LOG_LINES)
    return render_in(
        ctx,
        request,
        "alarms/page.html",
        channels=describe_channels(ctx, ctx.all(Channel)),
        alarms=ctx.session.scalars(log).all(),
        units={unit.id: unit.name for unit in ctx.all(Unit)},
        is_loopback=loopback_warning(address_for_devices(request)) is not None,
    )
