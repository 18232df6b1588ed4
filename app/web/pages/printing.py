"""Forms for when the screens fail. The browser prints them, on whatever paper it has."""

from typing import Annotated, Any

from fastapi import Query, Request, Response

from app.closures.service import active_closures
from app.core.actor import EVERYONE, RESPONDERS
from app.core.schemas import MAX_ID
from app.exchange.printing.activity import activity
from app.exchange.printing.situation import situation
from app.field.crews import crews
from app.operations.context import OperationContext
from app.planning.store.plans import latest_plan
from app.units.models import Unit
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=f"{OPERATION}/print")

# 0 is all of them.
UnitChoice = Annotated[int, Query(ge=0, le=MAX_ID)]
Hours = Annotated[int, Query(ge=0, le=100_000)]

PLANNED_ON_ORDER_SHEET = 4
PLANNED_ON_ASSIGNMENT_LIST = 2


@router.get("/orders")
@allow(RESPONDERS)
def order_sheets(ctx: OperationContext, request: Request, unit: UnitChoice = 0) -> Response:
    units = [ctx.get(Unit, unit)] if unit else _units(ctx)
    work = _work(ctx, units, PLANNED_ON_ORDER_SHEET)
    return render_in(ctx, request, "print/orders.html", units=_units(ctx), chosen=unit, **work)


@router.get("/assignments")
@allow(RESPONDERS)
def assignment_list(ctx: OperationContext, request: Request) -> Response:
    work = _work(ctx, _units(ctx), PLANNED_ON_ASSIGNMENT_LIST)
    return render_in(ctx, request, "print/assignments.html", **work)


@router.get("/activity")
@allow(EVERYONE)
def activity_log(
    ctx: OperationContext, request: Request, unit: UnitChoice = 0, hours: Hours = 12
) -> Response:
    subject = ctx.get(Unit, unit) if unit else None
    choices = {"units": _units(ctx), "chosen": unit, "hours": hours}
    log = activity(ctx, subject, hours)
    return render_in(ctx, request, "print/activity.html", log=log, subject=subject, **choices)


@router.get("/situation")
@allow(EVERYONE)
def situation_report(ctx: OperationContext, request: Request) -> Response:
    return render_in(ctx, request, "print/situation.html", report=situation(ctx))


def _units(ctx: OperationContext) -> list[Unit]:
    return ctx.all(Unit, ~Unit.retired)


def _work(ctx: OperationContext, units: list[Unit], most_planned: int) -> dict[str, Any]:
    return {
        "crews": crews(ctx, units, most_planned=most_planned),
        "closures": active_closures(ctx),
        "plan": latest_plan(ctx),
    }
