"""Lines the blocks with buildings, and gives each an address."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.random import Generator

from app.geo.arrays import Shapes, owners, steps
from app.geo.town import layout
from app.geo.town.streets import Street

KERB_METRES = 10
CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


class Plot(NamedTuple):
    """Sizes in metres, and the share of plots that are built on."""

    frontage: float
    gap: float
    depth: float
    built: float


TERRACES, HOUSES, VILLAS = Plot(36, 3, 19, 0.97), Plot(33, 10, 13, 0.92), Plot(40, 21, 13, 0.8)
SHEDS = Plot(85, 18, 48, 0.85)


def buildings_in(block: shapely.Polygon, random: Generator) -> Shapes:
    plot = _plot_for(block)
    rows = shapely.get_exterior_ring(
        shapely.get_parts(block.buffer(-KERB_METRES - plot.depth / 2, join_style="mitre"))
    )
    shapes = [_along(row, plot, random) for row in rows if row.length > 2 * plot.frontage]
    if not shapes:
        return np.empty(0, dtype=object)
    found = np.concatenate(shapes)
    found = found[shapely.contains(block.buffer(3 - KERB_METRES), found)]
    one, other = shapely.STRtree(found).query(found, predicate="intersects")
    return np.delete(found, other[one < other])


def _plot_for(block: shapely.Polygon) -> Plot:
    if layout.INDUSTRY.contains(block.centroid):
        return SHEDS
    metres_out = np.hypot(block.centroid.x / 1.25, block.centroid.y)
    return TERRACES if metres_out < 900 else HOUSES if metres_out < 1750 else VILLAS


def _along(row: shapely.LinearRing, plot: Plot, random: Generator) -> Shapes:
    """Rectangles side by side on each straight stretch of the row."""
    corners = shapely.get_coordinates(row.simplify(2.5))
    spans = np.diff(corners, axis=0)
    lengths = np.hypot(*spans.T)
    usable = lengths - plot.depth
    counts = np.maximum(np.rint(usable / plot.frontage), 0).astype(int)
    side, place = owners(counts), steps(counts)
    width, heading = usable[side] / counts[side], spans[side] / lengths[side, None]
    centres = corners[side] + heading * (plot.depth / 2 + (place + 0.5) * width)[:, None]
    frontages = np.maximum(width - plot.gap * random.uniform(0.6, 1.2, len(side)), 9)
    depths = plot.depth * random.uniform(0.75, 1.1, len(side))
    across = (heading[:, ::-1] * [1, -1] * depths[:, None])[:, None] * CORNERS[:, 1:]
    outlines = centres[:, None] + (heading * frontages[:, None])[:, None] * CORNERS[:, :1] + across
    return np.asarray(shapely.polygons(outlines[random.random(len(side)) < plot.built]))


def addresses(
    buildings: Shapes, streets: list[Street]
) -> Iterator[tuple[shapely.Polygon, str, int]]:
    """Each building that faces a street, with its number: rising, and odd on one side."""
    lines, centres = np.array([street.line for street in streets]), shapely.centroid(buildings)
    street = shapely.STRtree(lines).nearest(centres)
    on_street = shapely.distance(lines[street], buildings) < 2 * KERB_METRES
    buildings, centres, street = buildings[on_street], centres[on_street], street[on_street]
    metres = shapely.line_locate_point(lines[street], centres)
    behind, ahead = (
        shapely.get_coordinates(
            shapely.line_interpolate_point(lines[street], np.maximum(metres + step, 0))
        )
        for step in (-1, 1)
    )
    heading, offset = ahead - behind, shapely.get_coordinates(centres) - behind
    is_left = heading[:, 0] * offset[:, 1] > heading[:, 1] * offset[:, 0]
    numbered = Counter[tuple[str, bool]]()
    for at in np.lexsort((metres, street)):
        name, left = streets[street[at]].name, bool(is_left[at])
        numbered[name, left] += 1
        yield buildings[at], name, 2 * numbered[name, left] - left
