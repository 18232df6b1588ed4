"""The things that a base map shows, collected before they are cut into tiles."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from app.geo.arrays import Shapes
from app.geo.point import Floats, Point

MERCATOR_LIMIT = 85.05112878


class Look(NamedTuple):
    """Everything about a feature but its shape. Features that look alike are stored as one."""

    layer: str
    min_zoom: int
    kind: str
    detail: str = ""
    name: str = ""
    flag: str = ""

    @property
    def properties(self) -> dict[str, str | bool]:
        name_key = "addr_housenumber" if self.kind == "address" else "name"
        texts = {"kind": self.kind, "kind_detail": self.detail, name_key: self.name}
        properties: dict[str, str | bool] = {key: text for key, text in texts.items() if text}
        return properties | ({self.flag: True} if self.flag else {})


def to_world(lon_lat: Floats) -> Floats:
    """Web Mercator, from (0, 0) in the north-west to (1, 1) in the south-east."""
    lat = np.radians(lon_lat[:, 1].clip(-MERCATOR_LIMIT, MERCATOR_LIMIT))
    return np.column_stack([lon_lat[:, 0] / 360, -np.arcsinh(np.tan(lat)) / (2 * np.pi)]) + 0.5


class Features:
    def __init__(self) -> None:
        self._points: dict[Look, array[float]] = defaultdict(lambda: array("d"))
        self._lines: dict[Look, tuple[array[float], list[int]]] = {}
        self._shapes: dict[Look, list[shapely.Geometry]] = defaultdict(list)

    def add_point(self, look: Look, point: Point) -> None:
        self._points[look].extend((point.lon, point.lat))

    def add_line(self, look: Look, nodes: Iterable[tuple[int, float, float]]) -> None:
        """A line through nodes given as (id, lat, lon)."""
        coordinates, line_of_vertex = self._lines.setdefault(look, (array("d"), []))
        line = line_of_vertex[-1] + 1 if line_of_vertex else 0
        for _, lat, lon in nodes:
            coordinates.extend((lon, lat))
            line_of_vertex.append(line)

    def add_shape(self, look: Look, shape: shapely.Geometry) -> None:
        self._shapes[look].append(shape)

    def vertices_of(self, layer: str, but_not: str) -> Floats:
        """Rows of (lon, lat) for the lines of a layer, leaving out one kind."""
        lines = (
            np.array(coordinates)
            for look, (coordinates, _) in self._lines.items()
            if look.layer == layer and look.kind != but_not
        )
        return np.concatenate([np.empty(0), *lines]).reshape(-1, 2)

    def by_look(self) -> Iterator[tuple[Look, Shapes]]:
        """Single points, lines and polygons in (lon, lat), with lines joined end to end."""
        for look, coordinates in self._points.items():
            yield look, shapely.points(np.reshape(coordinates, (-1, 2)))
        for look, (coordinates, indices) in self._lines.items():
            lines = shapely.linestrings(np.reshape(coordinates, (-1, 2)), indices=indices)
            yield look, shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        for look, shapes in self._shapes.items():
            yield look, shapely.get_parts(shapes)
