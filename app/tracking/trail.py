"""The thinned trail that fixes leave for the replay."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from functools import partial
from itertools import islice

from sqlalchemy import delete, func, select

from app.core.background import Chore
from app.core.database import Database
from app.geo.point import Point, distance_km
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.tracking.fixes import ENTERED_ERROR_KM, FIX_ERROR_KM, can_reach
from app.tracking.models import Track, TrailPoint
from app.units.models import Unit

# A point is at least this far from the one before, in both ways.
LEAST_GAP, LEAST_STEP_KM = timedelta(seconds=30), 0.1
# Of a fix that a tracker has kept while it had no signal.
MOST_AGE = timedelta(days=1)
# A unit's trail with more than this is thinned to half as many.
MOST_POINTS = 1000
PRUNE_EVERY_SECONDS = 600
DELETED_AT_ONCE = 2000


def extend(ctx: OperationContext, track: Track, place: Point, at: datetime) -> None:
    is_soon = track.trail_at is not None and at - track.trail_at < LEAST_GAP
    if is_soon or ((end := _end_of(track)) and distance_km(end, place) < LEAST_STEP_KM):
        return
    track.trail_lat, track.trail_lon, track.trail_at = *place, at
    values = {"unit_id": track.unit_id, "at": at, **place._asdict()}
    ctx.session.add(TrailPoint(operation_id=ctx.operation_id, **values))


def fill_gap(ctx: OperationContext, unit: Unit, track: Track, place: Point, at: datetime) -> None:
    """A fix that comes too late to move the unit still shows the way that it took."""
    if (end := _end_of(track)) and track.trail_at:
        is_on_the_way = can_reach(unit, end, place, at - track.trail_at, FIX_ERROR_KM)
        if is_on_the_way and distance_km(end, place) < ENTERED_ERROR_KM:
            extend(ctx, track, place, at)


def trail_points(ctx: OperationContext) -> Iterator[tuple[int, datetime, float, float]]:
    """The unit's id, the time, lat and lon."""
    columns = select(TrailPoint.unit_id, TrailPoint.at, TrailPoint.lat, TrailPoint.lon)
    yield from ctx.session.execute(columns.filter_by(operation_id=ctx.operation_id))


def pruning_trails(database: Database) -> AbstractContextManager[None]:
    return Chore("trails", partial(prune_trails, database), PRUNE_EVERY_SECONDS).running()


def prune_trails(database: Database) -> None:
    """In short writes, so that nobody waits for it."""
    with database.read() as outer:
        operations = outer.session.scalars(select(Operation)).all()
        surplus = iter(
            [each for op in operations for each in _surplus(OperationContext.within(outer, op))]
        )
    while point_ids := list(islice(surplus, DELETED_AT_ONCE)):
        with database.write() as ctx:
            ctx.rows(delete(TrailPoint).where(TrailPoint.id.in_(point_ids)))


def _surplus(ctx: OperationContext) -> Iterator[int]:
    points = select(TrailPoint.id, TrailPoint.at).filter_by(operation_id=ctx.operation_id)
    # The clock of an exercise that has ended stands still.
    is_old = TrailPoint.at < max(ctx.now, ctx.wall_time) - timedelta(days=ctx.settings.trail_days)
    yield from ctx.session.scalars(points.where(is_old))
    recent = points.where(~is_old)
    crowded = recent.with_only_columns(TrailPoint.unit_id).group_by(TrailPoint.unit_id)
    for unit_id in ctx.session.scalars(crowded.having(func.count() > MOST_POINTS)).all():
        rows = ctx.session.execute(recent.filter_by(unit_id=unit_id).order_by(TrailPoint.at)).all()
        # By time and not by count, so that the early hours are not thinned again and again.
        gap, kept_at = (rows[-1].at - rows[0].at) / (MOST_POINTS // 2), rows[0].at
        for point_id, at in rows[1:-1]:
            if at - kept_at < gap:
                yield point_id
            else:
                kept_at = at


def _end_of(track: Track) -> Point | None:
    if track.trail_lat is None or track.trail_lon is None:
        return None
    return Point(track.trail_lat, track.trail_lon)
