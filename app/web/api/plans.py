from typing import Annotated

from fastapi import Path, Response

from app.core.actor import EVERYONE
from app.core.schemas import MAX_ID
from app.operations.context import OperationContext
from app.planning import plans
from app.planning.models import StoredPlan
from app.planning.schemas import Plan, PlanVersion
from app.web.paging import Page, Paging, each_as
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=OPERATION, tags=["Plan"])


@router.get("/plan", response_model=Plan)
@allow(EVERYONE)
def get_plan(ctx: OperationContext) -> Response:
    """The latest plan. Before the first it is empty, with version 0."""
    return Response(plans.latest_plan_json(ctx), media_type="application/json")


@router.get("/plans")
@allow(EVERYONE)
def list_plans(ctx: OperationContext, paging: Paging) -> Page[PlanVersion]:
    """The versions that are kept, newest first."""
    return paging.page(ctx, ctx.select(StoredPlan), each_as(PlanVersion), newest_first=True)


@router.get("/plans/{version}")
@allow(EVERYONE)
def get_plan_version(ctx: OperationContext, version: Annotated[int, Path(ge=1, le=MAX_ID)]) -> Plan:
    return plans.plan_version(ctx, version)
