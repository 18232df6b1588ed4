"""The dispatch desk of a simulation. Nobody reads its plans, so it keeps only the last one."""

from dataclasses import replace
from datetime import datetime, timedelta

from app.dispatch.jobs import live_jobs
from app.journal.queries import latest_change_id
from app.maps.service import travel_for
from app.operations.context import OperationContext
from app.planning.dispatching import auto_dispatch
from app.planning.problem.ambulance import pose_ambulance
from app.planning.problem.lending import lend_ambulances
from app.planning.problem.posing import Posed
from app.planning.problem.rescue import incident_weights, pose_rescue
from app.planning.problem.situation import Situation
from app.planning.problem.snapshot import take_snapshot
from app.planning.reassigning import auto_reassign
from app.planning.reassignment.advice import advise
from app.planning.schemas import PlanBody
from app.planning.search.answers import Answer, Effort, no_worse_than_by_hand, quick_answer, search
from app.planning.search.changes import next_stop_changes
from app.planning.search.drafts import DraftPlan, for_ambulances
from app.planning.search.joining import join
from app.planning.worker.turn import AUTO_DISPATCHER

# For each problem. A fixed amount of search, unlike a time, gives the same plans on any machine.
ROUNDS = 1000
# Without news, how long a free unit is left standing before the plan is made afresh.
LOOK_AGAIN_IN = timedelta(minutes=3)


class Desk:
    def __init__(self, method: str) -> None:
        self._method = method
        self.plan = PlanBody()
        self.plans = self.next_stop_changes = 0
        self.next_look_at: datetime | None = None

    def decide(self, ctx: OperationContext) -> None:
        """Plan afresh, follow the reassignments if the operation says so, and send idle units."""
        ctx = replace(ctx, actor=AUTO_DISPATCHER)
        situation = self._replan(ctx)
        while ctx.operation.auto_reassign and self._reassign(ctx, situation):
            situation = self._replan(ctx)
        firsts = (route.stops[0] for route in self.plan.routes if route.stops)
        if any(stop.is_planned for stop in firsts):
            auto_dispatch(ctx, self.plan, latest_change_id(ctx))
        self.next_look_at = ctx.now + LOOK_AGAIN_IN if _could_change(ctx, situation) else None

    def _replan(self, ctx: OperationContext) -> Situation:
        situation = take_snapshot(ctx, self.plan)
        last, self.plan = self.plan, self._plan(situation)
        self.plans += 1
        self.next_stop_changes += sum(bool(it.was) for it in next_stop_changes(last, self.plan))
        return situation

    def _reassign(self, ctx: OperationContext, situation: Situation) -> bool:
        plan = self.plan.model_copy(update={"reassignments": advise(situation, self.plan.routes)})
        return bool(plan.reassignments and auto_reassign(ctx, plan, latest_change_id(ctx)))

    def _plan(self, situation: Situation) -> PlanBody:
        travel = travel_for(situation.terrain)
        ranked = _by_severity_alone(situation) if self._method == "greedy" else situation
        loans = lend_ambulances(situation, travel, incident_weights(situation))
        rescue = self._answer(situation, pose_rescue(ranked, travel, loans))
        given = for_ambulances(situation, rescue)
        ambulance = self._answer(situation, pose_ambulance(situation, travel, *given))
        routes = join(DraftPlan(situation, rescue, ambulance), {}).routes
        return PlanBody(made_at=situation.now, routes=routes)

    def _answer(self, situation: Situation, posed: Posed) -> Answer:
        if self._method == "greedy":
            return Answer(posed, posed.by_hand.routes)
        start = quick_answer(posed, situation.last_routes)
        if not start.wants_search or all(crew.unit.jobs for crew in posed.crews):
            return start  # nobody could be sent, so the search can wait
        effort = Effort(self._method, rounds=ROUNDS, seed=self.plans)
        return search(no_worse_than_by_hand(start), effort)


def _by_severity_alone(situation: Situation) -> Situation:
    """The rule of thumb does not weigh who is trapped."""
    weightless = dict.fromkeys(situation.policy.triage_weights, 0.0)
    return replace(situation, policy=situation.policy._replace(triage_weights=weightless))


def _could_change(ctx: OperationContext, situation: Situation) -> bool:
    """Whether a free unit could do work that waits for a busy one, whose job may overrun."""
    jobs = live_jobs(ctx)
    busy = {job.unit_id for job in jobs}
    free = [unit for unit in situation.units if unit.id not in busy]
    offered = {key for unit in free for key in unit.capabilities}
    sent = {job.incident_id for job in jobs if job.created_at == ctx.now}
    waiting = (each for each in situation.incidents if each.id not in sent)
    return bool(busy) and any(not offered.isdisjoint(each.needs) for each in waiting)
