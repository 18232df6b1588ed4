"""Move units to their fixes. That writes no journal entry, unless the plan is affected."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import bindparam, select

from app.core.context import Context
from app.geo.point import Point, distance_km
from app.operations.context import OperationContext
from app.operations.service import enter
from app.tracking import fixes, trail
from app.tracking.drift import replan_if_drifted
from app.tracking.fixes import Fix, Verdict
from app.tracking.models import Track
from app.units.models import Unit

# A parked receiver wanders by about this much, or by its stated accuracy up to the second figure.
LEAST_MOVE_M, LEAST_MOVE_IF_INACCURATE_M = 20, 100

WITH_TRACKS = (
    select(Unit, Track).outerjoin(Track).where(Unit.id.in_(bindparam("ids", expanding=True)))
)


def record_fixes(outer: Context, reports: Sequence[tuple[int, Fix]]) -> list[Verdict]:
    """Each is a unit's id and its fix, in any operation. The number of queries is the same for
    one and for a hundred."""
    rows = outer.session.execute(WITH_TRACKS, {"ids": [unit_id for unit_id, _ in reports]})
    known = {unit.id: (unit, track or _new_track(outer, unit)) for unit, track in rows.all()}
    moved: defaultdict[int, dict[Unit, Track]] = defaultdict(dict)
    verdicts = []
    with outer.session.no_autoflush:
        inside = {each: enter(outer, each) for each in {u.operation_id for u, _ in known.values()}}
        for unit_id, fix in reports:
            verdicts.append(Verdict.NOT_IN_USE)
            if unit_id not in known:
                continue
            unit, track = known[unit_id]
            verdicts[-1] = _record(inside[unit.operation_id], unit, track, fix)
            if verdicts[-1] == Verdict.TAKEN:
                moved[unit.operation_id][unit] = track
            track.ignored = None if verdicts[-1] == Verdict.TAKEN else verdicts[-1]
    for operation_id, tracks in moved.items():
        replan_if_drifted(inside[operation_id], tracks)
    return verdicts


def _new_track(ctx: Context, unit: Unit) -> Track:
    track = Track(unit_id=unit.id, operation_id=unit.operation_id)
    _plan_from_here(unit, track)
    ctx.session.add(track)
    return track


def _record(ctx: OperationContext, unit: Unit, track: Track, fix: Fix) -> Verdict:
    if unit.retired or ctx.operation.archived:
        return Verdict.NOT_IN_USE
    if fault := fixes.fault_in(fix, ctx.wall_time):
        return fault
    assert fix.place is not None
    measured_at = fix.at or ctx.wall_time
    age = max(ctx.wall_time, measured_at) - measured_at
    if age > trail.MOST_AGE:
        return Verdict.OLD
    at = ctx.now - age * ctx.operation.clock_speed
    if age > fixes.MOST_AGE or fixes.is_superseded(unit, track, measured_at, at):
        trail.fill_gap(ctx, unit, track, fix.place, at)
        return Verdict.OLD
    if not fixes.is_possible(unit, track, fix.place, measured_at, at):
        return Verdict.IMPOSSIBLE
    _move(unit, track, fix.place, fix.accuracy_m, at)
    track.measured_at, track.accuracy_m, track.doubted_since = measured_at, fix.accuracy_m, None
    trail.extend(ctx, track, unit.place, at)
    return Verdict.TAKEN


def _move(unit: Unit, track: Track, place: Point, accuracy_m: float | None, at: datetime) -> None:
    """A unit that stands keeps its exact place, so that routes from there stay in the caches."""
    is_at_fix = fixes.is_at_fix(unit, track)
    if not is_at_fix:
        _plan_from_here(unit, track)  # that position was journalled, so the plan has it
    noise_m = max(LEAST_MOVE_M, min(accuracy_m or 0, LEAST_MOVE_IF_INACCURATE_M))
    if not is_at_fix or 1000 * distance_km(unit.place, place) > noise_m:
        unit.lat, unit.lon, track.still_since = *place, at
    unit.position_at = track.fixed_at = at


def _plan_from_here(unit: Unit, track: Track) -> None:
    track.planned_lat, track.planned_lon, track.planned_at = unit.lat, unit.lon, unit.position_at
