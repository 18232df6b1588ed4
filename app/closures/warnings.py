"""Finds the units whose way a closure changes, and warns them and the dispatcher."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from app.closures.journeys import ON_THE_WAY, Journey, diversions_of, journeys_of
from app.closures.models import CLEAR, Closure, Diversion
from app.closures.schemas import RouteWarning
from app.closures.service import state_in_words
from app.core.wording import duration
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reviews import IS_PENDING, raise_review, withdraw
from app.geo.point import Point
from app.geo.travel import Travel
from app.journal import service as journal
from app.maps.service import open_terrain, travel_for
from app.operations.context import OperationContext

NOTICEABLE_MINUTES = 0.005
# The crew hears of any delay, but a shorter one leaves the dispatcher nothing to decide.
REVIEWED_MINUTES = 1


class Finding(NamedTuple):
    job_id: int
    status: Status
    place: Point
    delay_minutes: float  # for the rest of the way; infinite if it is cut off


class Reckoning(NamedTuple):
    """What one change to one closure did to the units on their way."""

    closure_id: int
    was: float
    factor: float
    at: datetime
    findings: list[Finding]


def reckon(ctx: OperationContext, closure: Closure) -> Reckoning:
    """This computes routes, so call it in a read and pass the result to `record`."""
    jobs = {job.id: job for job in ctx.all(Assignment, Assignment.status.in_(ON_THE_WAY))}
    findings = [
        Finding(job_id, jobs[job_id].status, place, delay)
        for job_id, place, delay in _changed(ctx, closure, journeys_of(ctx, jobs.values()))
    ]
    return Reckoning(closure.id, closure.reckoned_factor, closure.factor, ctx.now, findings)


def record(ctx: OperationContext, reckoning: Reckoning) -> None:
    closure = ctx.get(Closure, reckoning.closure_id)
    if closure.reckoned_factor != reckoning.was:
        return  # another server was quicker
    closure.reckoned_factor = reckoning.factor
    if reckoning.factor == CLEAR:
        _withdraw_reviews(ctx, closure)
    for finding in reckoning.findings:
        job = ctx.get(Assignment, finding.job_id)
        if job.status in ON_THE_WAY and _same_leg(job.status, finding.status):
            _divert(ctx, job, closure, reckoning, finding)


def route_warnings(ctx: OperationContext) -> list[RouteWarning]:
    """For units still on the leg that a closure, still in force, has changed."""
    jobs = {job.id: job for job in ctx.all(Assignment, Assignment.status.in_(ON_THE_WAY))}
    latest = {
        (each.assignment_id, each.closure_id): RouteWarning(
            unit_id=jobs[each.assignment_id].unit_id,
            assignment_id=each.assignment_id,
            closure_id=each.closure_id,
            message=each.warning,
            at=each.at,
        )
        for each in diversions_of(ctx, jobs.values())
        if each.warning and each.closure.active
    }
    return list(latest.values())


def _changed(
    ctx: OperationContext, closure: Closure, journeys: dict[int, Journey]
) -> Iterator[tuple[int, Point, float]]:
    if not journeys:
        return
    others = ctx.all(Closure, Closure.reckoned_factor < 1, Closure.id != closure.id)
    known = (each for other in others for each in other.obstacles(other.reckoned_factor))
    terrain = open_terrain(ctx).with_obstacles(*known)
    before = travel_for(terrain.with_obstacles(*closure.obstacles(closure.reckoned_factor)))
    after = travel_for(terrain.with_obstacles(*closure.obstacles(closure.factor)))
    for job_id, journey in journeys.items():
        if _delay(before, after, journey, journey.origin):
            place = journey.position(before, ctx.now)
            yield job_id, place, _delay(before, after, journey, place)


def _delay(before: Travel, after: Travel, journey: Journey, start: Point) -> float:
    routes = (each.route(start, journey.destination, journey.mover) for each in (before, after))
    was, now = (route.minutes if route else math.inf for route in routes)
    return 0 if math.isclose(was, now, abs_tol=NOTICEABLE_MINUTES) else now - was


def _withdraw_reviews(ctx: OperationContext, closure: Closure) -> None:
    """Once the roads are open again, there is nothing left for the dispatcher to deal with."""
    for review in ctx.all(Review, IS_PENDING):
        if review.parameters.get("closure_id") == closure.id:
            withdraw(ctx, review)


def _same_leg(one: Status, other: Status) -> bool:
    return (one == Status.TRANSPORTING) == (other == Status.TRANSPORTING)


def _divert(
    ctx: OperationContext, job: Assignment, closure: Closure, reckoning: Reckoning, finding: Finding
) -> None:
    warning = None
    if finding.delay_minutes > 0 and reckoning.factor < reckoning.was:
        consequence = _consequence(finding.delay_minutes)
        warning = f"“{closure.name}” is {state_in_words(reckoning.factor)}. {consequence}"
    if warning and finding.delay_minutes >= REVIEWED_MINUTES:
        reason = "route_cut_off" if math.isinf(finding.delay_minutes) else "route_affected"
        facts = {"closure_id": closure.id, "speed_factor": reckoning.factor}
        raise_review(ctx, reason, f"{job.unit.name}: {warning}", job, parameters=facts)
    diversion = Diversion(
        operation_id=ctx.operation_id,
        assignment_id=job.id,
        closure_id=closure.id,
        to_hospital=job.status == Status.TRANSPORTING,
        **finding.place._asdict(),
        at=reckoning.at,
        warning=warning,
    )
    ctx.session.add(diversion)
    ctx.session.flush()
    summary = f"{job.unit.name}: route worked out anew for {closure.name}"
    journal.log(ctx, diversion, "created", summary, replans=True)


def _consequence(delay_minutes: float) -> str:
    if math.isinf(delay_minutes):
        return "No road leads to the destination any more."
    if delay_minutes < 1:
        return "The journey takes less than a minute longer."
    return f"The journey takes {duration(delay_minutes)} longer."
