"""Travel between any points by road: the walk to the road, the drive, and the walk from it."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

import numpy as np

from app.geo.arrays import Flags
from app.geo.point import Floats, Point, as_array, distance_km, distance_matrix_km, great_circle_km
from app.geo.roads.driving import Driving
from app.geo.roads.index import RoadIndex, Snap
from app.geo.roads.obstacles import Conditions
from app.geo.roads.table import TimeTable
from app.geo.travel import (
    DEFAULT_SPEED_KMH,
    MINUTES_PER_KM,
    Mover,
    Route,
    StraightLines,
    TravelTimes,
)

OFF_ROAD_MINUTES_PER_METRE = 60 / 6000
WALK_PAST_CLOSURE_METRES = 150
# Beyond this the way from the road is a guess: the map shows no cliffs, fences or paths to it.
LONG_WALK_METRES = 300
ROUTES_KEPT = 1000

# Below this speed a unit walks, cycles or crawls: no road lets it exceed its own speed.
SLOW_UNIT_KMH = 25
TOP_KMH = {"road": np.inf, "slow": DEFAULT_SPEED_KMH}


def profile_of(mover: Mover) -> str:
    if mover.air:
        return "direct"
    return "slow" if mover.speed_kmh < SLOW_UNIT_KMH else "road"


class Profile(NamedTuple):
    """Remembered answers for one kind of unit."""

    table: TimeTable
    path: Callable[[float, float], tuple[float, Floats] | None]


class RoadTravel:
    """One network under one set of obstacles. Get it from `RoadNetwork.travel`."""

    def __init__(
        self,
        index: RoadIndex,
        conditions: Conditions,
        snap: Callable[[Point], Snap | None],
        driving_for: Callable[[Conditions, str], Driving],
        off_map: StraightLines,
    ) -> None:
        self._index, self._conditions, self._off_map = index, conditions, off_map
        self._snap, self._driving_for = snap, driving_for
        self._profiles: dict[str, Profile] = {}
        self._lock = Lock()

    def times(self, points: Sequence[Point], movers: Sequence[Mover]) -> TravelTimes:
        accesses = [self._access(point) for point in points]
        profiles = [(profile_of(mover), mover.factor) for mover in movers]
        matrices = {
            name: distance_matrix_km(points) * MINUTES_PER_KM
            if name == "direct"
            else self._ground_minutes(name, as_array(points), accesses)
            for name in dict(profiles)
        }
        estimated = np.array(list(map(_is_estimated, accesses)), dtype=np.bool_)
        return TravelTimes(matrices, profiles, estimated)

    def route(self, origin: Point, destination: Point, mover: Mover) -> Route | None:
        start, end = self._access(origin), self._access(destination)
        if mover.air or start is None or end is None:
            return self._off_map.route(origin, destination, mover)
        if math.isinf(start.off_road_metres + end.off_road_metres):
            is_on_same_shore = (
                start.off_road_metres == end.off_road_metres
                and self._is_dry(as_array([origin, destination]))[0, 1]
            )
            return self._off_map.route(origin, destination, mover) if is_on_same_shore else None
        estimated = _is_estimated(start) or _is_estimated(end)
        metres = distance_km(origin, destination) * 1000
        same_edge = np.ptp(self._index.graph.edge_at(np.array([start.spot, end.spot]))) == 0
        if same_edge and metres <= start.off_road_metres + end.off_road_metres:
            return Route(
                [origin, destination], metres * OFF_ROAD_MINUTES_PER_METRE * mover.factor, estimated
            )
        drive = self._profile(profile_of(mover)).path(start.spot, end.spot)
        if drive is None:
            return None
        minutes, positions = drive
        minutes += (start.off_road_metres + end.off_road_metres) * OFF_ROAD_MINUTES_PER_METRE
        path = [origin, *map(Point._make, positions.tolist()), destination]
        return Route(path, minutes * mover.factor, estimated)

    def _profile(self, name: str) -> Profile:
        with self._lock:
            if name not in self._profiles:
                driving = self._driving_for(self._conditions, name)
                path = lru_cache(ROUTES_KEPT)(driving.path)
                self._profiles[name] = Profile(TimeTable(driving.minutes), path)
            return self._profiles[name]

    def _access(self, point: Point) -> Snap | None:
        """Where a point joins the road. From a closed stretch, a crew walks to its nearer end."""
        snap = self._snap(point)
        stretch = snap and self._conditions.closed_stretch(snap.spot)
        if not snap or not stretch:
            return snap
        if self._conditions.in_closed_area(self._index.plane.flatten(np.array(point))):
            return snap
        walk, end = min((abs(end - snap.spot), end) for end in stretch)
        return Snap(end, snap.off_road_metres + walk) if walk <= WALK_PAST_CLOSURE_METRES else snap

    def _ground_minutes(self, name: str, positions: Floats, accesses: list[Snap | None]) -> Floats:
        mapped = np.array([access is not None for access in accesses], dtype=np.bool_)
        snaps = np.array([access for access in accesses if access]).reshape(-1, 2)
        by_road = self._mapped_minutes(name, positions[mapped], *snaps.T)
        if mapped.all():
            return by_road
        minutes = np.empty((len(positions), len(positions)))
        minutes[np.ix_(mapped, mapped)] = by_road
        km = great_circle_km(positions[~mapped, None], positions[None, :])
        minutes[~mapped] = km * self._off_map.detour_factor * MINUTES_PER_KM
        minutes[:, ~mapped] = minutes[~mapped].T
        return minutes

    def _mapped_minutes(self, name: str, positions: Floats, spots: Floats, off: Floats) -> Floats:
        minutes = self._profile(name).table.between(spots)
        minutes += np.add.outer(off, off) * OFF_ROAD_MINUTES_PER_METRE
        # Neighbours beside the same road need not go by way of it.
        edges = self._index.graph.edge_at(spots)
        row, column = np.nonzero(edges[:, None] == edges)
        metres = great_circle_km(positions[row], positions[column]) * 1000
        close = (metres <= off[row] + off[column]) & np.isfinite(off[row] + off[column])
        minutes[row[close], column[close]] = metres[close] * OFF_ROAD_MINUTES_PER_METRE
        # Points beyond the water can still reach each other, as if they were off the map.
        if len(beyond := np.flatnonzero(np.isinf(off))):
            km = great_circle_km(positions[beyond, None], positions[None, beyond])
            straight = km * self._off_map.detour_factor * MINUTES_PER_KM
            dry = self._is_dry(positions[beyond])
            minutes[np.ix_(beyond, beyond)] = np.where(dry, straight, np.inf)
        return minutes

    def _is_dry(self, positions: Floats) -> Flags:
        """For each pair of positions, whether no water lies between."""
        xy = self._index.plane.flatten(positions)
        return np.array([self._index.ground.can_walk(start, xy) for start in xy])


def _is_estimated(access: Snap | None) -> bool:
    return access is None or access.off_road_metres > LONG_WALK_METRES
