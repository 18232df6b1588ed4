"""One turn of planning for one operation: what it read, and how it stores its results."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from sqlalchemy import select

from app.core.actor import Actor
from app.core.database import Database
from app.journal.models import Entry
from app.journal.queries import latest_change_id
from app.operations.context import OperationContext
from app.operations.service import enter
from app.planning.dispatching import auto_dispatch
from app.planning.problem.situation import Situation
from app.planning.problem.snapshot import take_snapshot
from app.planning.reassigning import auto_reassign
from app.planning.schemas import Plan, PlanBody
from app.planning.search.answers import QUICK, Answer, carried_over, no_worse_than_by_hand
from app.planning.search.assembly import assemble
from app.planning.search.changes import changes_between
from app.planning.search.drafts import DraftPlan, quick_draft
from app.planning.store import plans
from app.planning.store.backlog import PLAN_REQUESTED, PlanRequest, state_of
from app.planning.store.models import StoredPlan
from app.planning.store.publishing import publish

PLANNER, AUTO_DISPATCHER = Actor.system("Planner"), Actor.system("Auto-dispatch")

# The passing of time alone re-plans this often, by the operation's clock.
REFRESH_EVERY = timedelta(minutes=1)
# In real time, the least pause before it does.
LEAST_PAUSE = timedelta(seconds=1)
# Under a stream of changes no plan is current for long. After this long, an earlier plan stops
# being the one to compare with, and auto-dispatch stops waiting for a current one.
UNSETTLED_FOR = timedelta(seconds=15)


@dataclass(frozen=True)
class Turn:
    database: Database
    operation_id: int
    change_id: int
    situation: Situation
    clock_speed: float
    last: Plan
    settled: Plan
    # Whether anything but time, or a bare request for a plan, has changed since the last search.
    has_news: bool
    request: PlanRequest
    # The request's journal entry, while no plan has answered it.
    open_request_id: int | None
    searched: dict[str, int]
    has_failed: bool

    @classmethod
    def begin(cls, database: Database, ctx: OperationContext) -> "Turn":
        state, last, change_id = state_of(ctx), plans.latest_plan(ctx), latest_change_id(ctx)
        is_open = state.request_id > state.change_id or (
            state.request_id == change_id and last.searching
        )
        # Until something changes, later plans keep to the method that was asked for.
        method = state.method if is_open or state.request_id == change_id else None
        request = PlanRequest(method=method, time_limit=state.time_limit if is_open else None)
        is_explicit = is_open and bool(method or request.time_limit is not None)
        news = select(Entry.id).filter_by(operation_id=ctx.operation_id, replans=True)
        news = news.where(Entry.id > state.change_id, Entry.action != PLAN_REQUESTED).limit(1)
        return cls(
            database=database,
            operation_id=ctx.operation_id,
            change_id=change_id,
            situation=take_snapshot(ctx, last),
            clock_speed=ctx.operation.clock_speed,
            last=last,
            settled=_last_settled(ctx, last),
            has_news=bool(last.searching or state.failure or ctx.session.scalar(news)),
            request=request,
            open_request_id=state.request_id if is_explicit else None,
            searched={} if is_explicit else state.searched,
            has_failed=state.failure is not None,
        )

    def first_draft(self, method: str) -> DraftPlan:
        def resume(answer: Answer) -> Answer:
            known = self.searched.get(answer.posed.kind)
            if known is not None and known == _digest(answer, method):
                return carried_over(answer, getattr(self.last, answer.posed.kind))
            return no_worse_than_by_hand(answer)

        return quick_draft(self.situation).map(resume)

    def show(self, draft: DraftPlan) -> None:
        """Publish a plan that the search may yet improve."""
        plan = self._plan(draft, searching=True)
        packed = plans.encode(plan)
        with self.database.write(PLANNER) as ctx:
            publish(enter(ctx, self.operation_id), plan, packed, self.change_id)

    def finish(
        self,
        draft: DraftPlan,
        method: str,
        *,
        searching: bool = False,
        notes: Sequence[str] = (),
        retry_in: timedelta | None = None,
        dispatches: bool = True,
    ) -> None:
        """Publish the turn's last plan, and act on it. With `searching`, another turn follows."""
        plan = self._plan(draft, searching=searching, notes=notes)
        packed = plans.encode(plan)
        ended = [each for each in draft.answers if each.method != QUICK and not searching]
        searched = {answer.posed.kind: _digest(answer, method) for answer in ended}
        with self.database.write(PLANNER) as outer:
            ctx = enter(outer, self.operation_id)
            if not publish(ctx, plan, packed, self.change_id):
                return
            state = state_of(ctx)
            state.change_id = max(state.change_id, self.change_id)
            state.searched, state.failure = searched, None
            state.retry_at = ctx.wall_time + retry_in if retry_in else None
            state.due_at = _next_refresh(ctx, plan, self.situation)
            is_current = latest_change_id(ctx) == self.change_id
            if is_current or state.settled_at is None:
                state.settled_at = ctx.now
            is_starved = ctx.now - state.settled_at > UNSETTLED_FOR
            if dispatches and (is_current or is_starved):
                _act_on(replace(ctx, actor=AUTO_DISPATCHER), plan, self.change_id)

    def _plan(self, draft: DraftPlan, *, searching: bool, notes: Sequence[str] = ()) -> PlanBody:
        plan = assemble(draft, searching=searching, notes=notes)
        changes = changes_between(self.settled, plan)
        if not (self.has_news or changes.next_stop_count or changes.longer_wait_count):
            changes = self.last.changes  # keep them listed: they may still be unread
        return plan.model_copy(update={"changes": changes})


def _act_on(ctx: OperationContext, plan: PlanBody, change_id: int) -> None:
    """A reassignment outdates the routes, so free units then wait for the next plan."""
    if ctx.operation.auto_reassign and auto_reassign(ctx, plan, change_id):
        return
    if ctx.operation.auto_dispatch:
        auto_dispatch(ctx, plan, change_id)


def _last_settled(ctx: OperationContext, last: Plan) -> Plan:
    if not last.searching:
        return last
    is_settled = ~StoredPlan.searching | (StoredPlan.made_at < ctx.now - UNSETTLED_FOR)
    stored = plans.newest(ctx, is_settled)
    return plans.plan_version(ctx, stored.version) if stored else Plan()


def _digest(answer: Answer, method: str) -> int:
    return zlib.crc32(method.encode(), answer.posed.digest)


def _next_refresh(ctx: OperationContext, plan: PlanBody, situation: Situation) -> datetime | None:
    """When to plan again: as an estimate or a shift runs out, or when the times shown are old."""
    stops = [route.stops[0] for route in plan.routes if route.stops]
    if not stops:
        return None
    ends = [stop.finish for stop in stops if not stop.is_planned]
    ends += [unit.shift_end for unit in situation.units if unit.shift_end]
    ends += [unit.rest_until for unit in situation.units if unit.rest_until]
    soonest = min([situation.now + REFRESH_EVERY, *(end for end in ends if end > situation.now)])
    return max(soonest, ctx.now + LEAST_PAUSE * ctx.operation.clock_speed)
