"""The roads that legs follow, in a compact form, remembered from one picture to the next."""

import math
import time
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from app.geo.point import Point
from app.geo.travel import Mover
from app.maps.terrain import Terrain, travel_for

MOST_REMEMBERED = 20_000
STEPS_A_DEGREE = 100_000
# About 30 m.
ON_THE_ROAD_STEPS = 30
MOST_FOLLOWED, MOST_TO_ONE_PLACE = 1000, 50
TOLERANCE_DEGREES = 2 / STEPS_A_DEGREE


class Path(NamedTuple):
    """`steps` are lat, lon, lat, … in hundred-thousandths of a degree, each from the last."""

    steps: list[int]
    minutes: float


NO_PATH = Path([], 0)


class Tracer:
    """Spends at most `seconds` on legs that are new, so that no map can hold up the board.

    `fixes` are the places of units that report their position, and so keep having new legs.
    """

    def __init__(self, terrain: Terrain, seconds: float, fixes: Collection[Point] = ()) -> None:
        self._terrain, self._fixes = terrain, fixes
        self._followed = _followed_paths(terrain)
        self._known = _known_paths(terrain)
        self._seconds_left = seconds
        self.is_complete = True

    def path(self, origin: Point, destination: Point, mover: Mover) -> Path:
        leg = (origin, destination, mover)
        if known := self._known.get(leg):
            return known
        if origin in self._fixes:
            return self._follow(origin, destination, mover)
        if self._seconds_left <= 0:
            self.is_complete = False
            return NO_PATH
        if len(self._known) > MOST_REMEMBERED:
            self._known.clear()
        self._known[leg] = path = self._trace(origin, destination, mover)
        return path

    def _follow(self, origin: Point, destination: Point, mover: Mover) -> Path:
        """A unit that keeps to its road gets the rest of the path that it had."""
        if len(self._followed) > MOST_FOLLOWED:
            self._followed.clear()
        earlier = self._followed.get((destination, mover), {})
        if origin in earlier:
            return earlier[origin]
        rests = ((*_rest_of(path, origin), start) for start, path in earlier.items())
        off, path, start = min(rests, default=(math.inf, NO_PATH, origin))
        if off > ON_THE_ROAD_STEPS:
            if self._seconds_left <= 0:
                self.is_complete = False
                return path  # roughly right, which is better than a line that flickers
            if not (path := self._trace(origin, destination, mover)).steps:
                self._known[origin, destination, mover] = path
                return path
        # The path that it came by is done with, unless another unit stands at its start.
        kept = [each for each in earlier.items() if each[0] != start or start in self._fixes]
        self._followed[destination, mover] = dict([*kept[-MOST_TO_ONE_PLACE:], (origin, path)])
        return path

    def _trace(self, origin: Point, destination: Point, mover: Mover) -> Path:
        started = time.monotonic()
        route = travel_for(self._terrain).route(origin, destination, mover)
        path = Path(_steps(route.path), route.minutes) if route else NO_PATH
        self._seconds_left -= time.monotonic() - started
        return path


@lru_cache(maxsize=4)
def _followed_paths(terrain: Terrain) -> dict[tuple[Point, Mover], dict[Point, Path]]:
    """By destination and mover, the latest paths by their origins."""
    return {}


@lru_cache(maxsize=4)
def _known_paths(terrain: Terrain) -> dict[tuple[Point, Point, Mover], Path]:
    return {}


def _steps(points: list[Point]) -> list[int]:
    line = shapely.simplify(shapely.linestrings(points), TOLERANCE_DEGREES, preserve_topology=False)
    corners = np.rint(shapely.get_coordinates(line) * STEPS_A_DEGREE).astype(np.int64)
    steps: list[int] = np.diff(corners, axis=0, prepend=0).ravel().tolist()
    return steps


def _rest_of(path: Path, place: Point) -> tuple[float, Path]:
    """How many steps the place is from the path, and the path from that place on."""
    corners = np.cumsum(np.reshape(path.steps, (-1, 2)), axis=0)
    here = np.rint(np.multiply(place, STEPS_A_DEGREE)).astype(np.int64)
    sides, offsets = np.diff(corners, axis=0), here - corners[:-1]
    lengths = np.hypot(*sides.T)
    shares = np.clip((offsets * sides).sum(axis=1) / np.maximum(lengths, 1) ** 2, 0, 1)
    gaps = np.hypot(*(offsets - shares[:, None] * sides).T)
    side = int(gaps.argmin())
    left = (lengths[side:].sum() - shares[side] * lengths[side]) / max(lengths.sum(), 1)
    steps = np.diff([here, *corners[side + 1 :]], axis=0, prepend=0).ravel().tolist()
    return float(gaps[side]), Path(steps, float(path.minutes * left))
