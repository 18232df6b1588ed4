"""Dispatch from the plan: one unit, all idle ones, or automatically."""

from collections.abc import Callable
from datetime import datetime, timedelta

from pydantic import Field
from sqlalchemy import select

from app.core.errors import Conflict, NotFound, Refusal
from app.core.schemas import Id, Input, Output
from app.dispatch import orders
from app.dispatch.jobs import live_jobs, live_jobs_of, needs_left, recalls_since, work_at
from app.dispatch.models import Assignment
from app.dispatch.schemas import AssignmentOut, NewAssignment
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.planning.schemas import PlanBody, Route, Stop, Target
from app.planning.store.plans import advice_on, latest_plan, plan_version
from app.units.models import Unit

# How much sooner than needed an ambulance may set off for a trapped patient.
HEAD_START = timedelta(minutes=5)
# The same for a unit that is to meet its team, for which the plan already allows a short wait.
TEAM_HEAD_START = timedelta(minutes=1)
# How long auto-dispatch leaves a recall alone.
RECALL_STANDS = timedelta(minutes=10)

Check = Callable[[Route, Stop], None]


class DispatchNext(Input):
    """Name the stop that you saw, and no other is ever sent. With none, the next one is."""

    unit_id: Id
    incident_id: Id | None = None
    patient_id: Id | None = None
    hospital_id: Id | None = None
    overflow: bool = Field(default=False, description="Go although the plan has no bed left")
    override: bool = Field(default=False, description="Go although the crew is resting")


class DispatchIdle(Input):
    version: Id | None = Field(
        default=None, description="The plan that you saw. Stops that have changed are skipped"
    )
    overflow: bool = Field(default=False, description="Also collect patients with no bed left")


class Skipped(Output):
    unit_id: int
    reason: str
    detail: str


class Dispatched(Output):
    dispatched: list[AssignmentOut]
    skipped: list[Skipped]


def dispatch_by_hand(ctx: OperationContext, order: NewAssignment) -> Assignment:
    """Any order, with a record of whether it was the plan's advice."""
    return orders.dispatch(ctx, order, followed_plan=_follows(ctx, order))


def dispatch_next(ctx: OperationContext, order: DispatchNext) -> Assignment:
    unit = ctx.referenced(Unit, order.unit_id, "unit_id")
    route = latest_plan(ctx).route_of(unit.id)
    stop = _next_stop(ctx, route) if route else None
    seen = Target(order.incident_id, order.patient_id)
    if not (route and stop):
        reason = "plan_changed" if any(seen) else "nothing_planned"
        raise Conflict(reason, f"The plan has no further stop for {unit.name}. Nothing was sent.")
    advice = _order(route, stop)
    if (any(seen) and seen != stop.target) or order.hospital_id not in (None, advice.hospital_id):
        raise _plan_changed(unit)
    return _send(ctx, route, stop, overflow=order.overflow, override=order.override)


def dispatch_idle(ctx: OperationContext, order: DispatchIdle) -> Dispatched:
    plan = latest_plan(ctx)
    try:
        seen = plan_version(ctx, order.version) if order.version else plan
    except NotFound:
        raise Conflict("plan_changed", f"Plan {order.version} is gone. Nothing was sent.") from None
    shown = {it.unit_id: _order(it, stop) for it in seen.routes if (stop := it.next_stop)}

    def check(route: Route, stop: Stop) -> None:
        if shown.get(route.unit_id) != _order(route, stop):
            raise _plan_changed(ctx.get(Unit, route.unit_id))

    return _send_idle(ctx, plan, check, overflow=order.overflow)


def auto_dispatch(ctx: OperationContext, plan: PlanBody, change_id: int) -> Dispatched:
    """Leaves to people what takes a decision, and to the next plan what has changed since."""
    touched = changed_since(ctx, change_id)
    recalls = recalls_since(ctx, ctx.now - RECALL_STANDS)
    # Work that was left for a reassignment is still wanted.
    replaced = {job.replaced_assignment_id for job in _reassignments_after(ctx, recalls)}
    recalled = {(job.unit_id, _target(job)) for job in recalls if job.id not in replaced}

    def check(route: Route, stop: Stop) -> None:
        hospital = route.hospital_stop(stop.patient_id)
        concerned = {
            ("unit", route.unit_id),
            ("incident", stop.incident_id),
            ("patient", stop.patient_id),
            ("hospital", hospital.hospital_id if hospital else None),
        }
        # A unit that the plan still has at work has finished since.
        if concerned & touched or route.stops[0] is not stop:
            raise Conflict("plan_outdated", "Something has changed since the plan was made.")
        if (route.unit_id, stop.target) in recalled:
            raise Conflict("recalled", "It has just been recalled from there.")
        if (hospital or stop).past_shift_end:
            raise Conflict("past_shift_end", "It would work past the end of its shift.")

    return _send_idle(ctx, plan, check, overflow=False)


def changed_since(ctx: OperationContext, change_id: int) -> set[tuple[str, int | None]]:
    """The kind and id of each record that has changed, other than by moving."""
    newer = select(Entry.kind, Entry.record_id, Entry.action).where(Entry.id > change_id)
    newer = newer.filter_by(operation_id=ctx.operation_id, replans=True)
    return {(kind, key) for kind, key, action in ctx.session.execute(newer) if action != "moved"}


def _reassignments_after(ctx: OperationContext, recalls: list[Assignment]) -> list[Assignment]:
    ids = [job.id for job in recalls]
    return ctx.all(Assignment, Assignment.replaced_assignment_id.in_(ids)) if ids else []


def _send_idle(ctx: OperationContext, plan: PlanBody, check: Check, overflow: bool) -> Dispatched:
    busy = {job.unit_id for job in live_jobs(ctx)}
    idle = [(it, stop) for it in plan.routes if it.unit_id not in busy and (stop := it.next_stop)]
    sent, skipped = [], []
    latest_first = sorted((stop for _, stop in idle), key=lambda stop: stop.arrive, reverse=True)
    first_help = {stop.target: stop.arrive for stop in latest_first}
    # Those with a bed go first, so that an overflow never takes one from them. So does the first
    # help at an incident, which would count as needless after a unit that can do it all.
    idle.sort(key=lambda pair: (_lacks_bed(*pair), pair[1].arrive > first_help[pair[1].target]))
    for route, stop in idle:
        try:
            check(route, stop)
            _check_not_early(ctx, stop)
            sent.append(AssignmentOut.model_validate(_send(ctx, route, stop, overflow=overflow)))
        except Refusal as refusal:  # always raised before anything is written
            reason = refusal.extensions.get("reason", "plan_outdated")
            skipped.append(Skipped(unit_id=route.unit_id, reason=reason, detail=refusal.detail))
    return Dispatched(dispatched=sent, skipped=skipped)


def _send(
    ctx: OperationContext, route: Route, stop: Stop, *, overflow: bool, override: bool = False
) -> Assignment:
    order = _order(route, stop).model_copy(update={"overflow": overflow, "override": override})
    if order.hospital_id and _lacks_bed(route, stop) and not overflow:
        detail = f"{ctx.get(Hospital, order.hospital_id).name} has no bed left for this patient."
        raise Conflict("no_bed", detail, confirm_with="overflow")
    if stop.incident_id:
        _check_still_needed(ctx, ctx.get(Unit, route.unit_id), ctx.get(Incident, stop.incident_id))
    return orders.dispatch(ctx, order, followed_plan=True)


def _check_still_needed(ctx: OperationContext, unit: Unit, incident: Incident) -> None:
    jobs = work_at(ctx, incident)
    if incident.is_open and needs_left(incident, jobs).keys().isdisjoint(unit.offers):
        raise Conflict("plan_outdated", f"{incident.title} no longer needs {unit.name}.")


def may_leave_at(stop: Stop) -> datetime:
    """When a unit that is held back for a trapped patient or for its team is sent."""
    return stop.depart - (HEAD_START if stop.ready_at else TEAM_HEAD_START)


def _check_not_early(ctx: OperationContext, stop: Stop) -> None:
    if (stop.ready_at or stop.start > stop.arrive) and may_leave_at(stop) > ctx.now:
        when = f"{stop.start.astimezone(ctx.operation.zone):%H:%M}"
        cause = "The patient is trapped" if stop.ready_at else "Its team is not complete"
        raise Conflict("too_early", f"{cause} until about {when}.")


def _follows(ctx: OperationContext, order: NewAssignment) -> bool | None:
    """None where the plan is older than the unit or its target, and so gave no advice."""
    target = Target(order.incident_id, order.patient_id)
    route = advice_on(ctx, order.unit_id, target)
    if route is None:
        return None
    stop = _next_stop(ctx, route)
    if stop is None or stop.target != target:
        return False
    return _order(route, stop).hospital_id == order.hospital_id


def _next_stop(ctx: OperationContext, route: Route) -> Stop | None:
    """Passing over what has been dispatched since the plan was made."""
    sent = {_target(job) for job in live_jobs_of(ctx, Unit, route.unit_id)}
    planned = (stop for stop in route.stops if stop.is_planned and not stop.hospital_id)
    return next((stop for stop in planned if stop.target not in sent), None)


def _order(route: Route, stop: Stop) -> NewAssignment:
    hospital = route.hospital_stop(stop.patient_id)
    hospital_id = hospital.hospital_id if hospital else None
    return NewAssignment(unit_id=route.unit_id, **stop.target._asdict(), hospital_id=hospital_id)


def _lacks_bed(route: Route, stop: Stop) -> bool:
    hospital = route.hospital_stop(stop.patient_id)
    return hospital is not None and hospital.over_capacity


def _target(job: Assignment) -> Target:
    return Target(job.incident_id, job.patient_id)


def _plan_changed(unit: Unit) -> Conflict:
    return Conflict("plan_changed", f"The plan for {unit.name} has just changed. It was not sent.")
