from app.after_action.replay import replay_of
from app.after_action.report import report_on
from app.after_action.schemas import Replay, Report
from app.core.actor import EVERYONE
from app.operations.context import OperationContext
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=f"{OPERATION}/after-action", tags=["After action"])


@router.get("")
@allow(EVERYONE)
def get_report(ctx: OperationContext) -> Report:
    """Waits, workloads and decisions so far."""
    return report_on(ctx)


@router.get("/replay")
@allow(EVERYONE)
def get_replay(ctx: OperationContext) -> Replay:
    """Everything on the map through time. Patients are only for those who may see them."""
    return replay_of(ctx)
