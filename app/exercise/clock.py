"""The trainer's clock."""

from app.core.errors import Conflict
from app.journal import service as journal
from app.operations.context import OperationContext


def set_speed(ctx: OperationContext, speed: float, why: str = "") -> None:
    """0 pauses."""
    operation, was = ctx.operation, ctx.operation.clock_speed
    if not operation.exercise:
        raise Conflict("not_an_exercise", f"{operation.name} is real, so it keeps real time.")
    if operation.archived and speed:
        raise Conflict("archived", f"{operation.name} is archived, so its clock cannot run.")
    if speed == was:
        return
    wind(ctx)
    operation.clock_speed = speed
    summary = why or (f"The clock runs at {speed:g}× speed" if speed else "The clock is paused")
    journal.log(ctx, operation, "clock", summary, changes={"clock_speed": (was, speed)})


def wind(ctx: OperationContext) -> None:
    """Keep the clock going. One that no server winds runs down, so a restart skips no time."""
    ctx.operation.clock_time, ctx.operation.clock_set_at = ctx.now, ctx.wall_time
