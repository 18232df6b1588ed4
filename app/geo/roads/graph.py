"""The stored form of a road network."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from app.geo.arrays import Flags, Ints
from app.geo.point import Floats, great_circle_km

GAP_METRES = 1.0


@dataclass(frozen=True, eq=False)
class RoadGraph:
    """Junctions, and the edges of road between them.

    Junctions are numbered in dissection order. An edge runs forward from its `low` junction to
    its `high` one, and edges are sorted by those two. Edge e has the vertices from
    `first_vertex[e]` up to `first_vertex[e + 1]`.
    """

    low: Ints
    high: Ints
    kmh: NDArray[np.float32]  # a row an edge: forward and backward speed, 0 where forbidden
    fenced: Flags  # a motorway, bridge or tunnel: no way in from the side
    name: Ints  # index into `names`
    names: NDArray[np.str_]
    first_vertex: Ints
    vertices: Floats  # rows of (lat, lon)
    outline: Floats  # the corners of the region that the map covers

    def save(self, path: Path) -> None:
        np.savez_compressed(path, **{part.name: getattr(self, part.name) for part in fields(self)})

    @classmethod
    def load(cls, path: Path) -> "RoadGraph":
        with np.load(path) as arrays:
            return cls(**{part.name: arrays[part.name] for part in fields(cls)})

    @cached_property
    def junction_count(self) -> int:
        return int(self.high.max()) + 1

    @cached_property
    def chainage(self) -> Floats:
        """Metres up to each vertex, were all edges laid end to end with a gap between them.

        One number thus names any spot on any road, and two name a stretch.
        """
        lengths = great_circle_km(self.vertices[:-1], self.vertices[1:]) * 1000
        lengths[self.first_vertex[1:-1] - 1] = GAP_METRES
        return np.concatenate([[0], np.cumsum(lengths)])

    @cached_property
    def start(self) -> Floats:
        """The chainage of each edge's low end."""
        return self.chainage[self.first_vertex[:-1]]

    @cached_property
    def end(self) -> Floats:
        return self.chainage[self.first_vertex[1:] - 1]

    @cached_property
    def pair_keys(self) -> Ints:
        """Sorted, and equal for edges that join the same two junctions."""
        return self.low * self.junction_count + self.high

    def edge_of_vertex(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.first_vertex, vertices, side="right") - 1

    def edge_at(self, spots: Floats) -> Ints:
        return np.searchsorted(self.start, spots + GAP_METRES / 2) - 1

    def shape(self, origin: float, destination: float) -> Floats:
        """The positions along one edge from one spot to another, in either direction."""
        spots = np.array(sorted((origin, destination)))
        first, last = np.searchsorted(self.chainage, spots, side="right")
        ends = self.positions(spots)
        positions = np.vstack([ends[:1], self.vertices[first:last], ends[1:]])
        return positions if origin <= destination else positions[::-1]

    def positions(self, spots: Floats) -> Floats:
        after = np.searchsorted(self.chainage, spots, side="right").clip(1, len(self.chainage) - 1)
        span = np.maximum(self.chainage[after] - self.chainage[after - 1], 1e-9)
        share = ((spots - self.chainage[after - 1]) / span)[:, None]
        positions: Floats = self.vertices[after - 1] * (1 - share) + self.vertices[after] * share
        return positions
