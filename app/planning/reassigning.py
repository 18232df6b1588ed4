"""Follow a plan's reassignments: one at a dispatcher's word, or all of them automatically."""

from contextlib import suppress

from pydantic import Field

from app.closures.journeys import journeys_of
from app.closures.service import terrain_of
from app.core.errors import Conflict, Refusal
from app.core.schemas import Id
from app.dispatch import orders
from app.dispatch.jobs import active_job, needs_left, work_at
from app.dispatch.models import Assignment
from app.dispatch.schemas import NewAssignment
from app.geo.point import Point
from app.incidents.models import Incident
from app.maps.service import travel_for
from app.operations.context import OperationContext
from app.planning.dispatching import changed_since
from app.planning.schemas import PlanBody, Reassignment, Target
from app.planning.store.plans import latest_plan
from app.units.models import Unit
from app.units.service import place_unit


class Reassign(NewAssignment):
    """For a patient, the hospital is the plan's unless given."""

    assignment_id: Id | None = Field(
        default=None, description="The job that you saw it on. It is never taken off another"
    )


def reassign(ctx: OperationContext, order: Reassign, plan: PlanBody | None = None) -> Assignment:
    """The recall and the new dispatch. A unit that has come free meanwhile is simply sent."""
    unit = ctx.referenced(Unit, order.unit_id, "unit_id")
    plan, left = plan or latest_plan(ctx), active_job(ctx, unit.id)
    target = Target(order.incident_id, order.patient_id)
    if left and Target(left.incident_id, left.patient_id) == target:
        raise Conflict("already_assigned", f"{unit.name} already has {left.target.label}.")
    if left and order.assignment_id not in (None, left.id):
        raise Conflict("plan_changed", f"{unit.name} has another job now. It was not reassigned.")
    is_advised = any((it.unit_id, it.target) == (unit.id, target) for it in plan.reassignments)
    if order.incident_id and not order.override:
        # Advice allows for the units that had been sent when the plan was made.
        known = {it.assignment_id for route in plan.routes for it in route.stops if is_advised}
        _check_needed(ctx, unit, ctx.referenced(Incident, order.incident_id, "incident_id"), known)
    if order.patient_id and not order.hospital_id:
        order = order.model_copy(update={"hospital_id": _planned_hospital(plan, order.patient_id)})

    place = _place_on_the_way(ctx, left)
    job = orders.dispatch(ctx, order, followed_plan=is_advised, replacing=left)
    if place:
        place_unit(ctx, unit, place, ctx.now, "turns round, and its position is reckoned")
    return job


def auto_reassign(ctx: OperationContext, plan: PlanBody, change_id: int) -> list[Assignment]:
    """Leaves to the next plan what has changed since, and to people what takes a decision."""
    changed = changed_since(ctx, change_id) if plan.reassignments else set()
    made = []
    for advice in plan.reassignments:
        if changed.isdisjoint(_concerned(advice)):
            order = Reassign(**advice.model_dump(include=set(Reassign.model_fields)))
            with suppress(Refusal):  # always raised before anything is written
                made.append(reassign(ctx, order, plan))
    return made


def load_roads(ctx: OperationContext, unit_id: int) -> None:
    """Call this in a read before `reassign`, so that no writer waits while a map is opened."""
    _place_on_the_way(ctx, active_job(ctx, unit_id))


def _place_on_the_way(ctx: OperationContext, job: Assignment | None) -> Point | None:
    journey = journeys_of(ctx, [job]).get(job.id) if job else None
    if journey is None or journey.since is None:
        return None
    return journey.position(travel_for(terrain_of(ctx)), ctx.now)


def _concerned(advice: Reassignment) -> set[tuple[str, int | None]]:
    return {
        ("unit", advice.unit_id),
        ("assignment", advice.assignment_id),
        ("hospital", advice.hospital_id),
        *(("incident", each.incident_id) for each in (advice, advice.leaves)),
        *(("patient", each.patient_id) for each in (advice, advice.leaves)),
    }


def _check_needed(
    ctx: OperationContext, unit: Unit, incident: Incident, disregarded: set[int | None]
) -> None:
    others = [
        job
        for job in work_at(ctx, incident)
        if job.arrived_at or (job.unit_id != unit.id and job.id not in disregarded)
    ]
    is_capable = not incident.requires.keys().isdisjoint(unit.offers)
    is_needed = not needs_left(incident, others).keys().isdisjoint(unit.offers)
    if incident.is_open and is_capable and not is_needed:
        detail = f"Another unit has been sent, so {incident.title} no longer needs {unit.name}."
        raise Conflict("plan_outdated", detail, confirm_with="override")


def _planned_hospital(plan: PlanBody, patient_id: int) -> int | None:
    stops = (route.hospital_stop(patient_id) for route in plan.routes)
    return next((stop.hospital_id for stop in stops if stop), None)
