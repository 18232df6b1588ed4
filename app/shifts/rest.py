"""Give a crew a rest that begins when its present work ends."""

from datetime import timedelta
from typing import Annotated

from pydantic import Field

from app.core.schemas import Input, Number
from app.dispatch.jobs import live_jobs_of
from app.dispatch.updates import update_unit
from app.operations.context import OperationContext
from app.planning.store.plans import latest_plan
from app.units.models import Unit
from app.units.schemas import UnitChange

USUAL_REST_MINUTES = 30


class Rest(Input):
    minutes: Annotated[float, Field(gt=0, le=7 * 24 * 60), Number] = USUAL_REST_MINUTES


def give_rest(ctx: OperationContext, unit: Unit, rest: Rest) -> None:
    begins = ctx.now
    if live_jobs_of(ctx, Unit, unit.id) and (route := latest_plan(ctx).route_of(unit.id)):
        begins = max([begins, *(stop.finish for stop in route.stops if not stop.is_planned)])
    update_unit(ctx, unit, UnitChange(rest_until=begins + timedelta(minutes=rest.minutes)))
