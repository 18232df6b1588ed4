"""A fix is a position that a device has measured. Not every one is to be believed."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from app.geo.point import Point, distance_km
from app.tracking.models import Track
from app.units.models import Unit

MOST_AGE = timedelta(minutes=5)
# How far a device's clock may run ahead. A fix from further on would make true ones look old.
MOST_AHEAD = timedelta(minutes=2)
# Trackers send whole seconds. And a first fix beats a position that was typed in just after it.
ROUNDING, FIRST_FIX_GRACE = timedelta(seconds=2), timedelta(minutes=2)
WORST_ACCURACY_M = 300
FASTEST_KMH, FASTEST_AIR_KMH = 250, 1000
# How wrong the position before may have been: a fix, and one that somebody entered.
FIX_ERROR_KM, ENTERED_ERROR_KM = 0.5, 100
# When "impossible" fixes have agreed with each other for this long, the one before was wrong.
DOUBTED_FOR = timedelta(seconds=30)


class Fix(NamedTuple):
    # None where the device does not know where it is.
    place: Point | None
    # By the device's clock, which is real time even in an exercise. None is now.
    at: datetime | None = None
    accuracy_m: float | None = None


class Verdict(StrEnum):
    TAKEN = "taken"
    NO_POSITION = "no_position"
    INACCURATE = "inaccurate"
    OLD = "old"
    FUTURE = "future"
    IMPOSSIBLE = "impossible"
    # The unit is retired, or its operation archived.
    NOT_IN_USE = "not_in_use"


def fault_in(fix: Fix, wall_time: datetime) -> Verdict | None:
    """What is wrong with the fix itself, wherever its unit was before."""
    if fix.place is None or fix.place == (0, 0):
        return Verdict.NO_POSITION
    if not (abs(fix.place.lat) <= 90 and abs(fix.place.lon) <= 180):
        return Verdict.IMPOSSIBLE
    if (fix.accuracy_m or 0) > WORST_ACCURACY_M:
        return Verdict.INACCURATE
    if fix.at and fix.at > wall_time + MOST_AHEAD:
        return Verdict.FUTURE
    return None


def is_at_fix(unit: Unit, track: Track) -> bool:
    """Whether the unit's position is its last fix, and was not entered or reported since."""
    return track.fixed_at == unit.position_at


def is_superseded(unit: Unit, track: Track, measured_at: datetime, at: datetime) -> bool:
    """Whether a newer position is known. `at` is `measured_at` by the operation's clock."""
    if track.measured_at is None:
        return at < unit.position_at - FIRST_FIX_GRACE
    if is_at_fix(unit, track):
        return measured_at < track.measured_at
    return at < unit.position_at - ROUNDING


def can_reach(unit: Unit, origin: Point, place: Point, time: timedelta, error_km: float) -> bool:
    fastest = max(FASTEST_AIR_KMH if unit.air else FASTEST_KMH, 2 * unit.speed_kmh)
    return distance_km(origin, place) <= error_km + fastest * abs(time.total_seconds()) / 3600


def is_possible(
    unit: Unit, track: Track, place: Point, measured_at: datetime, at: datetime
) -> bool:
    """Whether the unit can have got there. It notes a doubt in `track`, for the fixes to come."""
    if not can_reach(unit, unit.place, place, at - unit.position_at, ENTERED_ERROR_KM):
        return False
    if track.measured_at is None or not is_at_fix(unit, track):
        return True
    if can_reach(unit, unit.place, place, measured_at - track.measured_at, FIX_ERROR_KM):
        return True
    if track.doubted_since and track.doubted_lat is not None and track.doubted_lon is not None:
        doubted, time = (
            Point(track.doubted_lat, track.doubted_lon),
            measured_at - track.doubted_since,
        )
        if can_reach(unit, doubted, place, time, FIX_ERROR_KM):
            return time >= DOUBTED_FOR
    track.doubted_lat, track.doubted_lon, track.doubted_since = *place, measured_at
    return False
