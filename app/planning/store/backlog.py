"""Which operations need a plan. All of it is in the database, so it survives any restart."""

from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from pydantic import Field
from sqlalchemy import func, select

import solvers
from app.core.context import Context
from app.core.errors import Conflict, Invalid
from app.core.schemas import Input, Name, Number
from app.journal import service as journal
from app.journal.models import Entry
from app.journal.queries import latest_change_id
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.planning.store.models import PlanningState, StoredPlan
from app.planning.store.plans import newest

MOST_SECONDS = 120
RETRY_AFTER_FAILURE = timedelta(seconds=5)
PLAN_REQUESTED = "plan_requested"

LATEST_CHANGE = (
    select(func.max(Entry.id)).filter_by(operation_id=Operation.id, replans=True).scalar_subquery()
)


class PlanRequest(Input):
    """A method and a time limit for one plan. The next change is planned as usual again."""

    method: Name | None = Field(
        default=None, description="One that solves only one problem leaves the other to `auto`"
    )
    time_limit: Annotated[float, Field(ge=0, le=MOST_SECONDS), Number] | None = Field(
        default=None, description="Seconds of search"
    )


class Due(NamedTuple):
    operation_id: int
    # It has changes that no planner has finished with.
    changed: bool
    # Time has passed.
    aged: bool
    # The seconds that a dispatcher has asked for.
    time_limit: float


def request_plan(ctx: OperationContext, request: PlanRequest) -> None:
    if ctx.operation.archived:
        raise Conflict("archived", f"{ctx.operation.name} is archived, so it is not planned.")
    known = {method for kind in solvers.KINDS for method in solvers.methods(kind)}
    if request.method is not None and request.method not in known:
        raise Invalid("method", f"{request.method!r} is unknown; GET /api/v1/methods lists them")
    summary = f"New plan asked for ({request.method or 'auto'})"
    entry = journal.log(ctx, ctx.operation, PLAN_REQUESTED, summary, replans=True)
    ctx.session.flush()
    state = state_of(ctx)
    state.request_id, state.method, state.time_limit = entry.id, request.method, request.time_limit


def state_of(ctx: OperationContext) -> PlanningState:
    """The operation's planning state, created if missing. In a write, changes to it are saved."""
    state = ctx.session.get(PlanningState, ctx.operation_id)
    if state is None:
        state = PlanningState(operation_id=ctx.operation_id, change_id=0, request_id=0, searched={})
        ctx.session.add(state)
    return state


def due_operations(ctx: Context, only: int | None = None) -> list[Due]:
    query = select(Operation, PlanningState, LATEST_CHANGE).outerjoin(PlanningState)
    query = query.where(~Operation.archived)
    if only is not None:
        query = query.where(Operation.id == only)
    found = (_due(*row, ctx.wall_time) for row in ctx.session.execute(query))
    return [due for due in found if due]


def plans_behind(ctx: Context) -> set[tuple[int, int]]:
    """Each operation whose changes wait for a first plan, with the last change that has one."""
    planned = select(StoredPlan.change_id).filter_by(operation_id=Operation.id)
    included = func.coalesce(
        planned.order_by(StoredPlan.version.desc()).limit(1).scalar_subquery(), 0
    )
    query = select(Operation.id, included).outerjoin(PlanningState)
    query = query.where(
        ~Operation.archived, PlanningState.failure.is_(None), included < LATEST_CHANGE
    )
    return {(operation_id, change_id) for operation_id, change_id in ctx.session.execute(query)}


def record_failure(ctx: OperationContext, cause: str, change_id: int | None = None) -> None:
    """Mark the last plan as stale, until a retry or the plan for the next change succeeds."""
    state = state_of(ctx)
    state.change_id = max(state.change_id, change_id or latest_change_id(ctx))
    state.retry_at, state.due_at = ctx.wall_time + RETRY_AFTER_FAILURE, None
    # The dispatcher's method may be what fails.
    state.method = state.time_limit = None
    if state.failure != cause:
        state.failure = cause
        journal.log(ctx, newest(ctx) or StoredPlan(), "stale", cause)


def _due(
    operation: Operation, state: PlanningState | None, change_id: int | None, wall_time: datetime
) -> Due | None:
    if state is None:
        return Due(operation.id, changed=True, aged=False, time_limit=0)
    changed = (change_id or 0) > state.change_id
    aged = state.due_at is not None and state.due_at <= operation.time_at(wall_time)
    retried = state.retry_at is not None and state.retry_at <= wall_time
    asked = state.time_limit if state.request_id >= state.change_id else None
    return Due(operation.id, changed, aged, asked or 0) if changed or aged or retried else None
