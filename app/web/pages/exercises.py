from fastapi import Request, Response

from app.core.actor import DISPATCHERS
from app.core.context import Context
from app.exercise.scenarios import SCENARIOS
from app.exercise.service import require_all_operations
from app.maps.models import Slot
from app.maps.service import installed
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.service import visible_operations
from app.web.rendering import render, render_in
from app.web.routing import OPERATION, Router, allow

router = Router()


@router.get("/exercises/new")
@allow(DISPATCHERS)
def new_exercise_page(ctx: Context, request: Request) -> Response:
    require_all_operations(ctx.actor)
    real = visible_operations(ctx).filter_by(exercise=False).order_by(Operation.id.desc())
    return render(
        request,
        "exercises/new.html",
        scenarios=SCENARIOS.values(),
        imported_map=installed(ctx, Slot.IMPORTED),
        real_operations=[(each.slug, each.name) for each in ctx.session.scalars(real)],
    )


@router.get(f"{OPERATION}/trainer")
@allow(DISPATCHERS)
def trainer_controls(ctx: OperationContext, request: Request) -> Response:
    return render_in(ctx, request, "exercises/clock.html")
