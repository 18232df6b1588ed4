"""Writes shapes as Mapbox Vector Tile features.

The library's encoder walks vertex by vertex in Python, which takes minutes for a city. This uses
its message classes, and builds the geometry commands of a whole layer with array operations.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from mapbox_vector_tile.Mapbox import vector_tile_pb2

from app.geo.arrays import Ints, Shapes, offsets, steps
from app.geo.point import Floats
from app.geo.tiles.features import Look

EXTENT = 8192
MOVE_TO, LINE_TO, CLOSE_PATH = 1, 2, 7
POINT, LINE, POLYGON = range(3)  # dimensions; a feature's type is one more


class Tile:
    def __init__(self, zoom: int, x: int, y: int) -> None:
        self._scale, self._corner = 2**zoom * EXTENT, np.array([x, y]) * EXTENT
        self._message = vector_tile_pb2.tile()
        self._layers: dict[str, _Layer] = {}

    def add(
        self, looks: Sequence[Look], look_of_shape: Ints, shapes: Shapes, dimension: int
    ) -> None:
        """Add single shapes of one dimension, in world coordinates and sorted by look."""
        paths, shape_of_path = shapes, np.arange(len(shapes))
        if dimension == POLYGON:
            paths, shape_of_path = shapely.get_rings(shapes, return_index=True)
        world, path = shapely.get_coordinates(paths, return_index=True)
        # Each label must be a feature of its own; lines and polygons share one a look.
        feature_of_shape = np.arange(len(shapes)) if dimension == POINT else look_of_shape
        xy, path = _on_grid(world * self._scale - self._corner, path, dimension)
        for first, commands in _commands(xy, path, feature_of_shape[shape_of_path], dimension):
            look = looks[look_of_shape[shape_of_path[first]]]
            if look.layer not in self._layers:
                self._layers[look.layer] = _Layer(self._message, look.layer)
            self._layers[look.layer].add(look, dimension, commands)

    def to_bytes(self) -> bytes:
        return bytes(self._message.SerializeToString())


class _Layer:
    def __init__(self, tile: Any, name: str) -> None:
        self._message = tile.layers.add(version=2, name=name, extent=EXTENT)
        self._keys: dict[str, int] = {}
        self._values: dict[str | bool, int] = {}
        self._tags: dict[Look, list[int]] = {}

    def add(self, look: Look, dimension: int, commands: list[int]) -> None:
        if look not in self._tags:
            self._tags[look] = [n for item in look.properties.items() for n in self._tag(*item)]
        self._message.features.add(type=dimension + 1, tags=self._tags[look], geometry=commands)

    def _tag(self, key: str, value: str | bool) -> tuple[int, int]:
        if key not in self._keys:
            self._keys[key] = len(self._keys)
            self._message.keys.append(key)
        if value not in self._values:
            self._values[value] = len(self._values)
            self._message.values.add(**{"bool_value" if value is True else "string_value": value})
        return self._keys[key], self._values[value]


def _on_grid(xy: Floats, path: Ints, dimension: int) -> tuple[Ints, Ints]:
    """Round, then drop repeated vertices, each ring's closing vertex, and collapsed paths."""
    grid = np.rint(xy).astype(np.int64)
    is_last = np.append(path[1:] != path[:-1], True)
    moves_on = np.append((grid[1:] != grid[:-1]).any(axis=1), True)
    keep = moves_on & ~is_last if dimension == POLYGON else moves_on | is_last
    keep &= np.bincount(path, weights=keep)[path] > dimension
    return grid[keep], path[keep]


def _commands(
    xy: Ints, path: Ints, feature_of_path: Ints, dimension: int
) -> Iterator[tuple[int, list[int]]]:
    """For each feature: its first path and its geometry commands."""
    paths, lengths = np.unique(path, return_counts=True)
    opens_feature = np.flatnonzero(np.diff(feature_of_path[paths], prepend=-1))
    deltas = np.diff(xy, axis=0, prepend=[[0, 0]])
    restarts = offsets(lengths)[opens_feature]
    deltas[restarts] = xy[restarts]

    # A path is: MoveTo x y, then for a line LineTo x y x y ..., then for a ring ClosePath.
    starts = offsets(2 * lengths + dimension + 1)
    stream = np.empty(starts[-1], dtype=np.int64)
    stream[starts[:-1]] = MOVE_TO | 1 << 3
    if dimension >= LINE:
        stream[starts[:-1] + 3] = LINE_TO | (lengths - 1) << 3
    if dimension == POLYGON:
        stream[starts[1:] - 1] = CLOSE_PATH | 1 << 3
    step = steps(lengths)
    slots = np.repeat(starts[:-1], lengths) + 1 + 2 * step + (step > 0)
    stream[slots[:, None] + [0, 1]] = (deltas << 1) ^ (deltas >> 63)

    numbers, bounds = stream.tolist(), [*starts[opens_feature].tolist(), len(stream)]
    for feature, first in enumerate(paths[opens_feature].tolist()):
        yield first, numbers[bounds[feature] : bounds[feature + 1]]
