from fastapi import Request, Response
from sqlalchemy import select

from app.core.actor import DISPATCHERS
from app.field.tablets import loopback_warning
from app.operations.context import OperationContext
from app.tracking.models import Tracker
from app.tracking.sightings import sightings_of
from app.units.models import Unit
from app.web.addresses import address_for_devices
from app.web.pages.trust import trust_for
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router()


@router.get(f"{OPERATION}/trackers")
@allow(DISPATCHERS)
def trackers_page(ctx: OperationContext, request: Request) -> Response:
    keys = ctx.session.scalars(select(Tracker).filter_by(operation_id=ctx.operation_id))
    return render_in(
        ctx,
        request,
        "field/trackers.html",
        units=ctx.all(Unit, ~Unit.retired),
        keys={each.unit_id: each for each in keys},
        sightings=sightings_of(ctx),
        is_own_authority=trust_for(request) is not None,
        warning=loopback_warning(address_for_devices(request)),
    )
