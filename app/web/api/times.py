from fastapi import Request, Response

from app.after_action.times.schemas import TrueTimes
from app.after_action.times.service import apply_calibration, calibrate
from app.core.actor import DISPATCHERS
from app.core.context import Context
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web import transactions
from app.web.identity import actor_of
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=f"{OPERATION}/times", tags=["After action"])


@router.get("")
@allow(DISPATCHERS)
def estimate_times(ctx: OperationContext) -> TrueTimes:
    """Turnout time, speed, and times on scene and at hospitals, as the finished jobs show them."""
    return calibrate(ctx).times


@router.post("/apply", response_model=TrueTimes)
@allow(DISPATCHERS)
def apply_times(request: Request, slug: str) -> Response:
    """Plan with the estimates that are `offered`. The answer is the estimates as they were."""
    with runtime_of(request).database.read(actor_of(request)) as ctx:
        calibration = calibrate(enter(ctx, slug))

    def store(ctx: Context) -> TrueTimes:
        apply_calibration(enter(ctx, slug), calibration)
        return calibration.times

    return transactions.write(request, store)
