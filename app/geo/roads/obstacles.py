"""Closures and slow-downs: which stretches of road they cover, and what driving then costs."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from app.geo.point import Floats
from app.geo.roads.index import RoadIndex

DRAWN_LINE_METRES = 6.0
TRACED_LINE_METRES = 0.3
SHORTEST_TRACED_METRES = 2.0


class Obstacle(NamedTuple):
    """A GeoJSON line or area, as text so that it can be a cache key, and its effect.

    Driving there takes `slowdown` times as long. Infinity closes the road.
    """

    geometry: str
    slowdown: float = math.inf

    @classmethod
    def of(cls, geometry: Mapping[str, Any], slowdown: float | None = None) -> "Obstacle":
        return cls(json.dumps(geometry, sort_keys=True), slowdown or math.inf)


class Footprint(NamedTuple):
    """Where an obstacle lies on one map."""

    stretches: Floats  # rows of (from, to) in chainage
    area: shapely.Geometry | None  # in the map's plane; None for a line


def footprint(index: RoadIndex, geometry: str) -> Footprint:
    drawn = shapely.transform(
        shape(json.loads(geometry)), lambda lon_lat: index.plane.flatten_whole(lon_lat[:, ::-1])
    )
    if shapely.get_dimensions(drawn) == 2:
        area = shapely.make_valid(drawn, method="structure")
        if area.area > 0:
            return Footprint(_joined(index.stretches_under(area)), area)
    traced = _traced_stretches(index, drawn)
    if traced is not None:
        return Footprint(traced, None)
    return Footprint(_joined(index.stretches_under(drawn.buffer(DRAWN_LINE_METRES))), None)


def _traced_stretches(index: RoadIndex, line: shapely.Geometry) -> Floats | None:
    """The road that a line follows exactly, as a clicked one does; None if it follows none.

    Such a line means that road alone: not the side streets it passes, nor the road below a bridge.
    """
    stretches = _joined(index.stretches_under(line.buffer(TRACED_LINE_METRES)))
    stretches = stretches[stretches[:, 1] - stretches[:, 0] >= SHORTEST_TRACED_METRES]
    followed = (stretches[:, 1] - stretches[:, 0]).sum()
    return stretches if followed >= 0.9 * line.length > 0 else None


def _joined(stretches: Floats) -> Floats:
    """Sorted, with stretches that touch or overlap made one."""
    if not len(stretches):
        return stretches
    stretches = stretches[np.argsort(stretches[:, 0])]
    reached = np.maximum.accumulate(stretches[:, 1])
    firsts = np.flatnonzero(np.append(True, stretches[1:, 0] > reached[:-1] + 1e-3))
    return np.column_stack([stretches[firsts, 0], reached[np.append(firsts[1:], 0) - 1]])


class Conditions:
    """The state of all roads under some obstacles. Where they overlap, the worst one counts."""

    def __init__(self, obstacles: Sequence[tuple[Footprint, float]]) -> None:
        closed = [place for place, slowdown in obstacles if math.isinf(slowdown)]
        self._closed_areas = [place.area for place in closed if place.area is not None]
        self._closed = _joined(np.vstack([np.empty((0, 2))] + [p.stretches for p in closed]))

        slowed = [(place.stretches, by) for place, by in obstacles if not math.isinf(by)]
        self._breaks = np.unique(np.concatenate([[0.0]] + [part.ravel() for part, _ in slowed]))
        middles = (self._breaks[:-1] + self._breaks[1:]) / 2
        worst = np.ones(len(middles))
        for stretches, slowdown in slowed:
            covered = np.searchsorted(stretches.ravel(), middles) % 2 == 1
            worst[covered] = np.maximum(worst[covered], slowdown)
        self._extra_metres = np.append(0, np.cumsum((worst - 1) * np.diff(self._breaks)))

    def effort(self, one: Floats, other: Floats) -> Floats:
        """Metres of clear road that take as long as driving between spots on the same edge."""
        start, end = np.minimum(one, other), np.maximum(one, other)
        extra = np.interp(end, self._breaks, self._extra_metres)
        extra -= np.interp(start, self._breaks, self._extra_metres)
        begun = np.searchsorted(self._closed[:, 0], end, side="left")
        over = np.searchsorted(self._closed[:, 1], start, side="right")
        return np.where(begun > over, np.inf, end - start + extra)

    def closed_stretch(self, spot: float) -> tuple[float, float] | None:
        """The ends of the closed stretch that a spot lies in."""
        at = np.searchsorted(self._closed[:, 1], spot)
        if at == len(self._closed) or self._closed[at, 0] > spot:
            return None
        return float(self._closed[at, 0]), float(self._closed[at, 1])

    def in_closed_area(self, xy: Floats) -> bool:
        return any(area.intersects(shapely.Point(xy)) for area in self._closed_areas)
