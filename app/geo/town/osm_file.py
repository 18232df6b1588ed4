"""Writes shapes given in metres as OpenStreetMap nodes and ways."""

from pathlib import Path

import numpy as np
import osmium
import shapely

from app.geo.plane import Plane


class OsmFile:
    """Ways share a node wherever they share a vertex."""

    def __init__(self, plane: Plane) -> None:
        self._plane = plane
        self._points: list[tuple[shapely.Point, dict[str, str]]] = []
        self._ways: list[tuple[shapely.Geometry, dict[str, str]]] = []

    def add(self, shape: shapely.Geometry, **tags: str) -> None:
        """Add a point, lines, or polygons without their holes. In a key, `__` stands for `:`."""
        tags = {key.replace("__", ":"): value for key, value in tags.items()}
        if shape.is_empty:
            return
        if isinstance(shape, shapely.Point):
            self._points.append((shape, tags))
        elif isinstance(shape, shapely.LineString):
            self._ways.append((shape, tags))
        elif isinstance(shape, shapely.Polygon):
            self._ways.append((shape.exterior, tags))
        else:
            for part in shape.geoms:
                self.add(part, **tags)

    def write(self, path: Path) -> None:
        xy, way = shapely.get_coordinates([line for line, _ in self._ways], return_index=True)
        keys = np.rint(xy * 100) @ [1, 1j]
        _, firsts, node = np.unique(keys, return_index=True, return_inverse=True)
        points = shapely.get_coordinates([point for point, _ in self._points])
        positions = self._plane.lift(np.vstack([xy[firsts], points])).tolist()
        node_tags = [dict[str, str]()] * len(firsts) + [tags for _, tags in self._points]
        members = np.split(node + 1, np.flatnonzero(np.diff(way)) + 1)

        # osmium converts its text format much faster than it takes objects one by one.
        lines = [
            f"n{number} x{lon:.7f} y{lat:.7f} T{_opl(tags)}"
            for number, ((lat, lon), tags) in enumerate(zip(positions, node_tags, strict=True), 1)
        ]
        for number, (nodes, (_, tags)) in enumerate(zip(members, self._ways, strict=True), 1):
            lines.append(f"w{number} T{_opl(tags)} N{','.join(f'n{n}' for n in nodes.tolist())}")
        text = osmium.io.FileBuffer("\n".join(lines).encode(), "opl")
        with osmium.SimpleWriter(path, overwrite=True) as writer, osmium.io.Reader(text) as reader:
            osmium.apply(reader, writer)


def _opl(tags: dict[str, str]) -> str:
    return ",".join(f"{key}={value.replace(' ', '%20%')}" for key, value in tags.items())
