from typing import Annotated

from fastapi import Path, Request, Response

from app.core.actor import DISPATCHERS, EVERYONE
from app.core.context import Context
from app.core.schemas import MAX_ID
from app.dispatch.schemas import AssignmentOut
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning import dispatching
from app.planning.dispatching import Dispatched, DispatchIdle, DispatchNext
from app.planning.reassigning import Reassign, load_roads, reassign
from app.planning.schemas import Plan, PlanStatus, PlanVersion
from app.planning.store import plans
from app.planning.store.backlog import PlanRequest, request_plan
from app.planning.store.models import StoredPlan
from app.web import transactions
from app.web.identity import actor_of
from app.web.paging import Page, Paging, each_as
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=OPERATION, tags=["Plan"])


@router.get("/plan", response_model=Plan)
@allow(EVERYONE)
def get_plan(ctx: OperationContext) -> Response:
    """The latest plan. Before the first it is empty, with version 0."""
    return Response(plans.latest_plan_json(ctx), media_type="application/json")


@router.post("/plan", status_code=202)
@allow(DISPATCHERS)
def ask_for_plan(ctx: OperationContext, wish: PlanRequest | None = None) -> PlanStatus:
    """The plan is not `current` again until a new one has been made. Changes need no asking."""
    request_plan(ctx, wish or PlanRequest())
    return plans.plan_status(ctx)


@router.post("/plan/dispatch", status_code=201)
@allow(DISPATCHERS)
def dispatch_next_stop(ctx: OperationContext, order: DispatchNext) -> AssignmentOut:
    """Send a unit to its next planned stop. 409 `plan_changed` if that is not the one named."""
    return AssignmentOut.model_validate(dispatching.dispatch_next(ctx, order))


@router.post("/plan/dispatch-idle")
@allow(DISPATCHERS)
def dispatch_idle_units(ctx: OperationContext, order: DispatchIdle | None = None) -> Dispatched:
    """Send every unit that has no job to its next planned stop, and say which could not go."""
    return dispatching.dispatch_idle(ctx, order or DispatchIdle())


@router.post("/plan/reassign", status_code=201, response_model=AssignmentOut)
@allow(DISPATCHERS)
def reassign_unit(request: Request, slug: str, order: Reassign) -> Response:
    """Recall a unit and send it here instead, in one step. Its work returns to the plan.

    Undoing the new assignment's dispatch takes both back. 409 `patient_aboard` if it has one.
    """
    with runtime_of(request).database.read(actor_of(request)) as outside:
        ctx = enter(outside, slug)
        plan = plans.latest_plan(ctx)
        load_roads(ctx, order.unit_id)

    def store(ctx: Context) -> AssignmentOut:
        return AssignmentOut.model_validate(reassign(enter(ctx, slug), order, plan))

    return transactions.write(request, store)


@router.get("/plans")
@allow(EVERYONE)
def list_plans(ctx: OperationContext, paging: Paging) -> Page[PlanVersion]:
    """The versions that are kept, newest first."""
    return paging.page(ctx, ctx.select(StoredPlan), each_as(PlanVersion), newest_first=True)


@router.get("/plans/{version}")
@allow(EVERYONE)
def get_plan_version(ctx: OperationContext, version: Annotated[int, Path(ge=1, le=MAX_ID)]) -> Plan:
    return plans.plan_version(ctx, version)
