"""Fills the areas between the main roads with side streets."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.random import Generator
from shapely.affinity import translate

from app.geo.point import Floats
from app.geo.town import layout
from app.geo.town.names import street_names

WATER = layout.RIVER.buffer(46).union(translate(layout.RIVER, 130, 8).buffer(40))
BANKS = layout.RIVER.buffer(125)
TOWN = shapely.Polygon(layout.EDGE_OF_TOWN)
TRACKS = layout.RAILWAY.buffer(22)
OVERSHOOT = 0.5  # so that a street surely crosses the one it ends at
SHORTEST_DEAD_END = 75


class Street(NamedTuple):
    name: str
    highway: str
    line: shapely.LineString


def main_streets() -> list[Street]:
    streets = [Street(*road) for road in layout.MAIN_ROADS]
    for name, side in (("North Quay", 1), ("River Drive", -1)):
        quay = layout.RIVER.offset_curve(side * 110).intersection(TOWN.buffer(OVERSHOOT))
        streets += [Street(name, "tertiary", part) for part in shapely.get_parts(quay)]
    return streets


def faces(lines: list[shapely.LineString]) -> list[shapely.Polygon]:
    """The areas of the town, on land, that the lines enclose."""
    lines = [*lines, layout.EDGE_OF_TOWN]
    enclosed = shapely.polygonize(shapely.get_parts(shapely.union_all(lines))).geoms
    large = (face for face in enclosed if face.area > 1500 and not face.intersects(layout.RIVER))
    return [face for face in large if TOWN.contains(face.point_on_surface())]


def side_streets(quarters: list[shapely.Polygon], random: Generator) -> list[Street]:
    lines = [line for quarter in quarters for line in _grid_in(quarter, random)]
    lines.sort(key=lambda line: -line.length)
    names = street_names(random)
    return [Street(next(names), "residential", line) for line in lines]


def _grid_in(quarter: shapely.Polygon, random: Generator) -> Iterator[shapely.LineString]:
    """A bent grid along the quarter's long side: tight in the centre, loose further out."""
    centre = np.array(quarter.centroid.coords[0])
    outlying = min(float(np.hypot(*centre)) / 2600, 1)
    industrial = layout.INDUSTRY.contains(quarter.centroid)
    spacing = 190 if industrial else 92 + 28 * outlying
    bend = 4 if industrial else 9 + 34 * outlying * random.uniform(0.4, 1)
    corners = np.array(quarter.oriented_envelope.exterior.coords)
    long_side = max(corners[1] - corners[0], corners[2] - corners[1], key=np.linalg.norm)
    along = long_side / np.linalg.norm(long_side)
    axes, phase = np.array([along, [-along[1], along[0]]]), random.uniform(0, 6.3, 2)

    def bent(local: Floats) -> Floats:
        placed: Floats = centre + (local + bend * np.sin(local[:, ::-1] / 210 + phase)) @ axes
        return placed

    inner, outer = quarter.buffer(-45), quarter.buffer(OVERSHOOT, quad_segs=1) - TRACKS
    for line in _grid(float(np.linalg.norm(long_side)), spacing, 0.1 + 0.25 * outlying, random):
        line = shapely.transform(line.segmentize(30), bent)
        for part in shapely.get_parts(line & outer):
            # Leave out streets that would only graze a main road.
            if part.length > 50 and part.intersection(inner).length > max(part.length - 210, 20):
                yield part.simplify(0.4)


def _grid(
    size: float, spacing: float, gaps: float, random: Generator
) -> Iterator[shapely.LineString]:
    """Long streets, and cross streets that break off here and there."""
    count = int(size / spacing) + 2
    rows = (np.arange(-count, count) + random.uniform(-0.12, 0.12, 2 * count) + 0.5) * spacing
    rows = rows[np.abs(rows) < size]
    for y in rows:
        yield shapely.LineString([(-size, y), (size, y)])
    for x in np.arange(-size, size, spacing * 1.75):
        x += random.uniform(-0.25, 0.25) * spacing
        for run in np.split(rows, np.flatnonzero(random.random(len(rows)) < gaps)):
            if len(run) > 1:
                yield shapely.LineString([(x, run[0] - 2), (x, run[-1] + 2)])


def joined_up(streets: list[Street]) -> list[Street]:
    """The same streets with a shared vertex wherever two meet, and without stubs."""
    lines = [street.line for street in streets]
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.01))
    ends = shapely.get_coordinates([shapely.get_point(pieces, 0), shapely.get_point(pieces, -1)])
    _, node, uses = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    dead_end = (uses[node.ravel()] == 1).reshape(2, -1).any(axis=0)
    pieces = pieces[~dead_end | (shapely.length(pieces) > SHORTEST_DEAD_END)]
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owner = shapely.STRtree(lines).nearest(middles)
    return [
        street._replace(line=line)
        for at, street in enumerate(streets)
        if (owner == at).any()
        for line in shapely.get_parts(
            shapely.line_merge(shapely.multilinestrings(pieces[owner == at]))
        )
    ]
