"""The roads that legs follow, in a compact form, remembered from one picture to the next."""

import time
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from app.geo.point import Point
from app.geo.travel import Mover
from app.maps.terrain import Terrain, travel_for

MOST_REMEMBERED = 20_000
STEPS_A_DEGREE = 100_000
TOLERANCE_DEGREES = 2 / STEPS_A_DEGREE


class Path(NamedTuple):
    """`steps` are lat, lon, lat, … in hundred-thousandths of a degree, each from the last."""

    steps: list[int]
    minutes: float


NO_PATH = Path([], 0)


class Tracer:
    """Spends at most `seconds` on legs that are new, so that no map can hold up the board."""

    def __init__(self, terrain: Terrain, seconds: float) -> None:
        self._terrain = terrain
        self._known = _known_paths(terrain)
        self._seconds_left = seconds
        self.is_complete = True

    def path(self, origin: Point, destination: Point, mover: Mover) -> Path:
        leg = (origin, destination, mover)
        if known := self._known.get(leg):
            return known
        if self._seconds_left <= 0:
            self.is_complete = False
            return NO_PATH
        started = time.monotonic()
        route = travel_for(self._terrain).route(*leg)
        path = Path(_steps(route.path), route.minutes) if route else NO_PATH
        self._seconds_left -= time.monotonic() - started
        if len(self._known) > MOST_REMEMBERED:
            self._known.clear()
        self._known[leg] = path
        return path


@lru_cache(maxsize=4)
def _known_paths(terrain: Terrain) -> dict[tuple[Point, Point, Mover], Path]:
    return {}


def _steps(points: list[Point]) -> list[int]:
    line = shapely.simplify(shapely.linestrings(points), TOLERANCE_DEGREES, preserve_topology=False)
    corners = np.rint(shapely.get_coordinates(line) * STEPS_A_DEGREE).astype(np.int64)
    steps: list[int] = np.diff(corners, axis=0, prepend=0).ravel().tolist()
    return steps
