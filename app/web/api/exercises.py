from fastapi import Request, Response

from app.core.actor import DISPATCHERS, EVERYONE
from app.core.context import Context
from app.exercise import clock, service
from app.exercise.scenarios import SCENARIOS
from app.exercise.schemas import ClockChange, ClockOut, NewExercise, ScenarioOut, StartedExercise
from app.operations.context import OperationContext
from app.operations.service import describe_operation
from app.web import transactions
from app.web.identity import actor_of
from app.web.paging import Page
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Exercises"])


@router.get("/scenarios")
@allow(EVERYONE)
def list_scenarios() -> Page[ScenarioOut]:
    return Page(items=[ScenarioOut.model_validate(each) for each in SCENARIOS.values()], next=None)


@router.post("/exercises", status_code=201, response_model=StartedExercise)
@allow(DISPATCHERS)
def start_exercise(request: Request, new: NewExercise) -> Response:
    """Create an operation in which calls arrive and crews act by themselves."""
    prepared = service.prepare(runtime_of(request).database, actor_of(request), new)

    def start(ctx: Context) -> StartedExercise:
        operation = describe_operation(service.start(ctx, prepared).operation, ctx)
        chosen = new.model_dump(include={"scenario", "seed", "estimate_error"})
        return StartedExercise(**dict(operation), **chosen)

    return transactions.write(request, start)


@router.get(f"{OPERATION}/clock")
@allow(EVERYONE)
def get_clock(ctx: OperationContext) -> ClockOut:
    return ClockOut(now=ctx.now, speed=ctx.operation.clock_speed)


@router.patch(f"{OPERATION}/clock")
@allow(DISPATCHERS)
def change_clock(ctx: OperationContext, change: ClockChange) -> ClockOut:
    """Pause an exercise, or set its speed."""
    clock.set_speed(ctx, change.speed)
    return ClockOut(now=ctx.now, speed=ctx.operation.clock_speed)
