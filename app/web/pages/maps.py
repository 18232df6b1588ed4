"""The admin's page for installing maps, and an operation's page for its roads."""

from fastapi import Request, Response
from sqlalchemy import select

from app.closures.models import Closure
from app.closures.service import active_closures, state_in_words
from app.closures.warnings import route_warnings
from app.core.actor import ADMINS, RESPONDERS
from app.core.context import Context
from app.geo.formats import GAINS_OF_IMPORTING_AGAIN
from app.maps import facilities, service, uploads
from app.maps.models import Slot
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.units.models import Unit
from app.web.basemap import allow_online_tiles
from app.web.rendering import render, render_in
from app.web.routing import OPERATION, Router, allow

router = Router()

REOPENED_SHOWN = 5


@router.get("/admin/map")
@allow(ADMINS)
def map_settings(ctx: Context, request: Request) -> Response:
    maps = {slot.value: service.installed(ctx, slot) for slot in Slot}
    imported = maps[Slot.IMPORTED]
    using = select(Operation).filter_by(map=Slot.IMPORTED.value, archived=False)
    return render(
        request,
        "maps/settings.html",
        maps=maps,
        gains_of_importing_again=GAINS_OF_IMPORTING_AGAIN,
        running=uploads.running_import(ctx),
        found=facilities.counts(ctx, imported) if imported else None,
        operations=ctx.session.scalars(using.order_by(Operation.name)).all(),
    )


@router.get(f"{OPERATION}/roads")
@allow(RESPONDERS)
def roads(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    reopened = ctx.select(Closure, Closure.active.is_(False)).order_by(Closure.id.desc())
    return render_in(
        ctx,
        request,
        "maps/roads.html",
        has_roads=service.installed(ctx, Slot(ctx.operation.map)) is not None,
        closures=active_closures(ctx)[::-1],
        reopened=ctx.session.scalars(reopened.limit(REOPENED_SHOWN)).all(),
        state_in_words=state_in_words,
        warnings=[(ctx.get(Unit, each.unit_id), each) for each in route_warnings(ctx)],
        facilities=facilities.facilities(ctx) if ctx.actor.is_dispatcher else [],
    )
