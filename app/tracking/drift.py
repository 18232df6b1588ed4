"""Whether fixes call for a new plan.

Every plan starts from the latest positions, and one is made each minute while there is work. A
fix brings the next plan forward only if it changes a time by minutes. This is judged by straight
lines, since no route may be searched for inside a write.
"""

from collections.abc import Mapping

from sqlalchemy import bindparam, select, update

from app.core.clock import minutes_between
from app.core.wording import counted
from app.dispatch.jobs import IS_ACTIVE
from app.dispatch.models import Assignment, Status
from app.geo.point import Point
from app.geo.travel import Mover, StraightLines
from app.journal import service as journal
from app.operations.context import OperationContext, listing
from app.tracking.models import Track
from app.units.models import Unit

MOST_DRIFT_MINUTES = 2
DRIVING = (Status.EN_ROUTE, Status.TRANSPORTING)

ACTIVE_JOBS = listing(
    Assignment, IS_ACTIVE, Assignment.unit_id.in_(bindparam("unit_ids", expanding=True))
)
PLAN_FROM_HERE = (
    update(Track)
    .where(Track.operation_id == bindparam("in_operation"))
    .values(
        {
            planned: select(column).where(Unit.id == Track.unit_id).scalar_subquery()
            for planned, column in (
                (Track.planned_lat, Unit.lat),
                (Track.planned_lon, Unit.lon),
                (Track.planned_at, Unit.position_at),
            )
        }
    )
)


def replan_if_drifted(ctx: OperationContext, tracks: Mapping[Unit, Track]) -> None:
    """One entry serves the whole fleet, so that a hundred units re-plan no more often than one."""
    active = ctx.records(Assignment, ACTIVE_JOBS, unit_ids=[unit.id for unit in tracks])
    jobs = {job.unit_id: job for job in active}
    drifted = [
        unit
        for unit, track in tracks.items()
        if _drift_minutes(ctx, unit, track, jobs.get(unit.id)) > MOST_DRIFT_MINUTES
    ]
    if not drifted:
        return
    unit, *others = drifted
    also = f", like {counted(len(others), 'other unit')}" if others else ""
    summary = f"{unit.name} is not where the plan expected{also}"
    journal.log(ctx, unit, "tracked", summary, replans=True)
    ctx.session.flush()
    ctx.rows(PLAN_FROM_HERE, in_operation=ctx.operation_id)


def goal_of(job: Assignment) -> Point:
    """Where the unit is going, or is."""
    is_aboard = job.hospital is not None and job.status.rank >= Status.TRANSPORTING.rank
    return job.hospital.place if job.hospital and is_aboard else job.target.place


def _drift_minutes(
    ctx: OperationContext, unit: Unit, track: Track, job: Assignment | None
) -> float:
    travel, mover = StraightLines(ctx.operation.detour_factor), Mover(unit.speed_kmh, unit.air)
    planned = Point(track.planned_lat, track.planned_lon)
    if job is None or job.status == Status.DISPATCHED:
        return travel.route(planned, unit.place, mover).minutes if unit.is_usable else 0
    if job.status not in DRIVING:
        return 0
    goal = goal_of(job)
    driven = minutes_between(max(track.planned_at, job.status_at), unit.position_at)
    expected = max(0, travel.route(planned, goal, mover).minutes - max(0, driven))
    return abs(travel.route(unit.place, goal, mover).minutes - expected)
