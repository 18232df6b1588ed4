"""Cuts features into the tiles of each zoom level."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from pmtiles.tile import zxy_to_tileid

from app.geo.arrays import Ints, Shapes, owners
from app.geo.tiles.encode import LINE, POINT, POLYGON, Tile
from app.geo.tiles.features import Features, Look, to_world

Bounds = tuple[float, float, float, float]  # west, south, east, north

MAX_ZOOM = 14
NAMED_LINES_FROM_ZOOM = 12
TILE_PIXELS = 512
MARGIN_PIXELS = 12


class Cutter:
    def __init__(self, features: Features, bounds: Bounds) -> None:
        groups = sorted(features.by_look(), key=lambda group: group[0])
        self._looks = [look for look, _ in groups]
        self._look = owners(np.array([len(shapes) for _, shapes in groups], dtype=np.int64))
        shapes = np.concatenate([shapes for _, shapes in groups])
        self._shapes = shapely.orient_polygons(shapely.transform(shapes, to_world))
        self._dimension = shapely.get_dimensions(self._shapes)
        self._area = np.where(self._dimension == POLYGON, shapely.area(self._shapes), np.inf)
        self._min_zoom = np.array([look.min_zoom for look in self._looks])[self._look]
        self._region = shapely.transform(shapely.box(*bounds), to_world)

    def tiles(self, progress: Callable[[float], None]) -> Iterator[tuple[int, bytes]]:
        """Each tile that shows anything, in the order of PMTiles' ids."""
        cells = [(0, 0)]
        for zoom in range(MAX_ZOOM + 1):
            cells = [cell for cell in cells if self._region.intersects(_box(zoom, *cell, 0))]
            cells.sort(key=lambda cell: zxy_to_tileid(zoom, *cell))
            for done, (cell, data) in enumerate(zip(cells, self._level(zoom, cells), strict=True)):
                # Each level takes about as long as all before it.
                progress(2.0 ** (zoom - MAX_ZOOM - 1) * (1 + done / len(cells)))
                if data:
                    yield zxy_to_tileid(zoom, *cell), data
            cells = [(2 * x + dx, 2 * y + dy) for x, y in cells for dx in (0, 1) for dy in (0, 1)]

    def _level(self, zoom: int, cells: list[tuple[int, int]]) -> Iterator[bytes]:
        pixel = 1 / (TILE_PIXELS * 2**zoom)
        smallest = 0 if zoom == MAX_ZOOM else 2 * pixel**2
        shown = np.flatnonzero((self._min_zoom <= zoom) & (self._area > smallest))
        shapes = self._shapes[shown]
        if zoom < MAX_ZOOM:  # the last level is also shown magnified, so it keeps every vertex
            detailed = shapely.get_num_coordinates(shapes) > 8
            shapes[detailed] = shapely.simplify(shapes[detailed], pixel / 4)
        looks, look = self._looks_at(zoom)
        index = shapely.STRtree(shapes)
        for cell in cells:
            box, tile = _box(zoom, *cell, MARGIN_PIXELS), Tile(zoom, *cell)
            near = index.query(box)
            near = near[np.lexsort((near, look[shown[near]]))]
            for dimension in (POLYGON, LINE, POINT):
                chosen = near[self._dimension[shown[near]] == dimension]
                parts, source = _clipped(shapes[chosen], box, dimension)
                if len(parts):
                    tile.add(looks, look[shown[chosen[source]]], parts, dimension)
            yield tile.to_bytes()

    def _looks_at(self, zoom: int) -> tuple[list[Look], Ints]:
        """The looks of one level and each shape's among them. From afar, roads have no names."""
        if zoom >= NAMED_LINES_FROM_ZOOM:
            return self._looks, self._look
        plain = [look._replace(name="") if look.layer == "roads" else look for look in self._looks]
        number = {look: at for at, look in enumerate(dict.fromkeys(plain))}
        return list(number), np.array([number[look] for look in plain])[self._look]


def _box(zoom: int, x: int, y: int, margin_pixels: float) -> shapely.Polygon:
    margin = margin_pixels / TILE_PIXELS
    corners = np.array([x - margin, y - margin, x + 1 + margin, y + 1 + margin])
    return shapely.box(*corners / 2**zoom)


def _clipped(shapes: Shapes, box: shapely.Polygon, dimension: int) -> tuple[Shapes, Ints]:
    """The single parts inside the box, and the shape that each came from."""
    bounds = shapely.bounds(shapes)
    crossing = ((bounds[:, :2] < box.bounds[:2]) | (bounds[:, 2:] > box.bounds[2:])).any(axis=1)
    try:
        inside = shapely.clip_by_rect(shapes[crossing], *box.bounds)
    except shapely.errors.GEOSException:  # a polygon that crosses itself
        inside = shapely.intersection(shapely.make_valid(shapes[crossing], method="structure"), box)
    shapes[crossing] = shapely.orient_polygons(inside)
    parts, source = shapely.get_parts(shapes, return_index=True)
    wanted = (shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)
    return parts[wanted], source[wanted]
