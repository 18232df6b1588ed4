"""Finds the roads near a point or under a shape."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from app.geo.arrays import Flags, Ints, Shapes, owners, steps
from app.geo.plane import Plane
from app.geo.point import Floats, Point
from app.geo.roads.graph import RoadGraph
from app.geo.roads.ground import Ground, GroundIndex

SAMPLE_METRES = 120
_AT_THE_ROAD_METRES = 30
OUTLINE_MARGIN_METRES = 250
FARTHEST_ROAD_METRES = 5000


class Snap(NamedTuple):
    """Where a point meets the road."""

    spot: float
    off_road_metres: float  # infinite where water lies between the point and every road


class RoadIndex:
    """Indexes segments, each named by its first vertex, by samples taken along them."""

    def __init__(self, graph: RoadGraph, ground: Ground | None = None) -> None:
        self.graph = graph
        self.plane = Plane.around(graph.vertices)
        self.ground = GroundIndex(ground or Ground(), self.plane)
        self._xy = self.plane.flatten(graph.vertices)
        outline = shapely.multipoints(self.plane.flatten(graph.outline))
        self._outline = outline.convex_hull.buffer(OUTLINE_MARGIN_METRES)

        segments = np.delete(np.arange(len(self._xy)), graph.first_vertex[1:] - 1)
        spans = self._xy[segments + 1] - self._xy[segments]
        counts = (np.hypot(*spans.T) // SAMPLE_METRES).astype(np.int64) + 1
        sampled = owners(counts)
        share = (steps(counts) + 0.5) / counts[sampled]
        self._segment = segments[sampled]
        samples = self._xy[self._segment] + spans[sampled] * share[:, None]
        self._samples = KDTree(samples, leafsize=32, balanced_tree=False, compact_nodes=False)

    def snap(self, point: Point) -> Snap | None:
        """The nearest road that can be entered from the point, or None outside the map."""
        xy = self.plane.flatten(np.array(point))
        if not shapely.contains_xy(self._outline, *xy):
            return None
        reach, cut_off = self.ground.fenced_reach(xy), None
        for radius in (60, 250, 1000, FARTHEST_ROAD_METRES):
            spots, distances, fenced = self._near(xy, radius)
            usable = np.flatnonzero(~fenced | (distances <= reach))
            if not len(usable):
                continue
            nearest = _nearest(spots[usable], distances[usable])
            if nearest.off_road_metres <= _AT_THE_ROAD_METRES:
                return nearest
            # The nearest is mostly dry, and trying it alone saves trying hundreds.
            for tried in (usable[[distances[usable].argmin()]], usable):
                ends = self.plane.flatten(self.graph.positions(spots[tried]))
                if len(dry := tried[self.ground.can_walk(xy, ends)]):
                    return _nearest(spots[dry], distances[dry])
            cut_off = Snap(nearest.spot, math.inf)
        return cut_off

    def nearest(self, point: Point, within_metres: float) -> Snap | None:
        """The nearest road of any kind."""
        spots, distances, _ = self._near(self.plane.flatten(np.array(point)), within_metres)
        return _nearest(spots, distances) if len(spots) else None

    def stretches_under(self, area: shapely.Geometry) -> Floats:
        """Rows of (from, to) in chainage for the roads inside an area, which is in metres."""
        segments = self._segments_touching(area)
        lines = self._lines(segments)
        shapely.prepare(area)
        whole = shapely.covers(area, lines)
        crossing = np.flatnonzero(~whole & shapely.intersects(area, lines))
        pieces, owner = shapely.get_parts(
            shapely.intersection(lines[crossing], area), return_index=True
        )
        is_line = shapely.length(pieces) > 0
        pieces, cut = pieces[is_line], crossing[owner[is_line]]
        ends = np.column_stack([shapely.get_point(pieces, 0), shapely.get_point(pieces, -1)])
        shares = np.sort(shapely.line_locate_point(lines[cut, None], ends, normalized=True))
        shares = np.vstack([np.tile([0.0, 1.0], (whole.sum(), 1)), shares])
        return self._spots(np.concatenate([segments[whole], segments[cut]])[:, None], shares)

    def _lines(self, segments: Ints) -> Shapes:
        ends = np.stack([self._xy[segments], self._xy[segments + 1]], axis=1)
        return np.asarray(shapely.linestrings(ends))

    def _segments_touching(self, area: shapely.Geometry) -> Ints:
        """All segments that touch the area, and a few more."""
        around = area.buffer(SAMPLE_METRES, quad_segs=2)
        west, south, east, north = around.bounds
        x, y = self._samples.data.T
        boxed = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
        return np.unique(self._segment[boxed[shapely.contains_xy(around, x[boxed], y[boxed])]])

    def _near(self, xy: Floats, radius: float) -> tuple[Floats, Floats, Flags]:
        """For each segment within the radius: its nearest spot, the distance, and if fenced."""
        samples = self._samples.query_ball_point(xy, radius + SAMPLE_METRES / 2, return_sorted=True)
        segments = self._segment[samples]
        span, offset = self._xy[segments + 1] - self._xy[segments], xy - self._xy[segments]
        shares = ((span * offset).sum(axis=1) / ((span * span).sum(axis=1) + 1e-12)).clip(0, 1)
        distances = np.hypot(*(offset - span * shares[:, None]).T)
        close = distances <= radius
        fenced = self.graph.fenced[self.graph.edge_of_vertex(segments[close])]
        return self._spots(segments[close], shares[close]), distances[close], fenced

    def _spots(self, segments: Ints, shares: Floats) -> Floats:
        start, end = self.graph.chainage[segments], self.graph.chainage[segments + 1]
        return np.minimum(start + (end - start) * shares, end)


def _nearest(spots: Floats, distances: Floats) -> Snap:
    best = distances.argmin()
    return Snap(float(spots[best]), float(distances[best]))
