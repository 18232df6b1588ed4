"""Read stored plans."""

import zlib
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain

from pydantic_core import from_json
from sqlalchemy import ColumnElement, select

from app.core.errors import NotFound
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.planning.schemas import Plan, PlanBody, PlanStatus, Route, Target
from app.planning.store.models import PlanningState, StoredPlan

# A change that has waited this long for a plan, in real time, means that nobody is planning.
PATIENCE = timedelta(seconds=15)
# Likewise for a refresh, which is not published until its search has ended.
REFRESH_PATIENCE = timedelta(seconds=30)


def latest_plan(ctx: OperationContext) -> Plan:
    """The newest plan, or an empty one with version 0. Its lists are shared: do not change them."""
    return _opened(ctx, newest(ctx))


def latest_plan_json(ctx: OperationContext) -> bytes:
    """The newest plan as JSON, without parsing the stored text and writing it again."""
    stored = newest(ctx)
    if stored is None:
        return _opened(ctx, None).model_dump_json().encode()
    head = _status(ctx, stored).model_dump_json().encode()
    return head[:-1] + b"," + zlib.decompress(stored.body)[1:]


def advice_on(ctx: OperationContext, unit_id: int, target: Target) -> Route | None:
    """The unit's route, if the latest plan knows both it and the target.

    Only that route is built: a whole large plan would hold up the other writers.
    """
    stored = newest(ctx)
    if stored is None:
        return None
    body = from_json(zlib.decompress(stored.body))
    known = chain(body["unserved"], *(route["stops"] for route in body["routes"]))
    if not any((each.get("incident_id"), each.get("patient_id")) == target for each in known):
        return None
    routes = (route for route in body["routes"] if route["unit_id"] == unit_id)
    return next(map(Route.model_validate, routes), None)


def plan_status(ctx: OperationContext) -> PlanStatus:
    return _status(ctx, newest(ctx))


def plan_version(ctx: OperationContext, version: int) -> Plan:
    if stored := newest(ctx, StoredPlan.version == version):
        superseded = newest(ctx) is not stored
        return _joined(PlanStatus(version=version), stored) if superseded else _opened(ctx, stored)
    raise NotFound(f"There is no plan {version}. Old plans are thinned out.")


def newest(ctx: OperationContext, *conditions: ColumnElement[bool]) -> StoredPlan | None:
    query = ctx.select(StoredPlan, *conditions).order_by(StoredPlan.version.desc())
    return ctx.session.scalar(query.limit(1))


def encode(body: PlanBody) -> bytes:
    return zlib.compress(body.model_dump_json().encode(), level=1)


@lru_cache(maxsize=8)
def decode(packed: bytes) -> PlanBody:
    return PlanBody.model_validate_json(zlib.decompress(packed))


def _opened(ctx: OperationContext, stored: StoredPlan | None) -> Plan:
    return _joined(_status(ctx, stored), stored)


def _joined(status: PlanStatus, stored: StoredPlan | None) -> Plan:
    body = decode(stored.body) if stored else PlanBody()
    return Plan.model_construct(**dict(status), **dict(body))


def _status(ctx: OperationContext, stored: StoredPlan | None) -> PlanStatus:
    unplanned = select(Entry.entered_at).filter_by(operation_id=ctx.operation_id, replans=True)
    unplanned = unplanned.where(Entry.id > (stored.change_id if stored else 0))
    waiting_since = ctx.session.scalar(unplanned.order_by(Entry.id).limit(1))
    state = ctx.session.get(PlanningState, ctx.operation_id)
    cause = state.failure if state else None
    if waiting_since and ctx.operation.archived:
        cause = "The operation is archived, so it is not planned."
    elif cause is None and _is_neglected(ctx, state, waiting_since):
        cause = "Planning has stopped. Check that a worker is running."
    return PlanStatus(
        version=stored.version if stored else 0,
        current=stored is not None and waiting_since is None,
        stale=cause is not None,
        stale_cause=cause,
    )


def _is_neglected(
    ctx: OperationContext, state: PlanningState | None, waiting_since: datetime | None
) -> bool:
    """Whether a change, or the refresh that the passing of time calls for, is long overdue."""
    speed = max(1, ctx.operation.clock_speed)
    if waiting_since:
        return ctx.now - waiting_since > PATIENCE * speed
    if state is None or state.due_at is None or ctx.operation.archived:
        return False
    # A search that a dispatcher has asked for holds up the refresh.
    asked = state.time_limit if state.request_id >= state.change_id else None
    return ctx.now - state.due_at > (REFRESH_PATIENCE + timedelta(seconds=asked or 0)) * speed
