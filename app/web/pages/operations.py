"""The start page, and an operation's settings."""

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import ColumnElement, func, select

from app.after_action.times.service import calibrate
from app.capabilities.service import catalogue
from app.core.actor import DISPATCHERS, EVERYONE, Actor, Role
from app.core.context import Context
from app.core.models import OperationRecord
from app.incidents import service as incidents
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.schemas import time_zones
from app.operations.service import visible_operations
from app.patients import service as patients
from app.patients.models import USUAL_SERVICE_MINUTES, Patient
from app.units.models import Unit
from app.web.basemap import allow_online_tiles
from app.web.rendering import render, render_in
from app.web.routing import OPERATION, Router, allow

router = Router()


@router.get("/")
@allow(EVERYONE)
def start_page(ctx: Context, request: Request) -> Response:
    query = visible_operations(ctx).order_by(Operation.archived, Operation.id.desc())
    operations = ctx.session.scalars(query).all()
    if ctx.actor.operation_id is not None:
        return RedirectResponse(home_of(ctx.actor, operations[0]), 303)
    return render(
        request,
        "operations/list.html",
        operations=[(each, home_of(ctx.actor, each)) for each in operations],
        incidents=_count_by_operation(ctx, Incident, incidents.IS_OPEN),
        patients=_count_by_operation(ctx, Patient, patients.IS_OPEN),
        units=_count_by_operation(ctx, Unit, ~Unit.retired),
        time_zones=sorted(time_zones()),
    )


@router.get(f"{OPERATION}/settings")
@allow(DISPATCHERS)
def settings_page(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    return render_in(
        ctx,
        request,
        "operations/settings.html",
        time_zones=sorted(time_zones()),
        times=calibrate(ctx).times,
        capabilities=catalogue(ctx),
        service_minutes=USUAL_SERVICE_MINUTES,
    )


def home_of(actor: Actor, operation: Operation) -> str:
    board = f"/operations/{operation.slug}"
    if actor.role == Role.FIELD:
        return f"{board}/field"
    return f"{board}/hospitals/{actor.hospital_id}" if actor.hospital_id else board


def _count_by_operation(
    ctx: Context, model: type[OperationRecord], counted: ColumnElement[bool]
) -> dict[int, int]:
    query = select(model.operation_id, func.count()).where(counted).group_by(model.operation_id)
    return dict(ctx.session.execute(query).all())
