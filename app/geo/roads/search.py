"""What a shortest-path search takes and gives.

Times are whole ticks, so that every method, in any order of updates, gives the very same sums.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from app.geo.arrays import Int32s, Ints
from app.geo.point import Floats

TICKS_PER_MINUTE = 6000
NO_ROAD = 2**30 - 1  # twice this still fits 32 bits


def to_ticks(minutes: Floats) -> Int32s:
    return np.minimum(np.rint(minutes * TICKS_PER_MINUTE), NO_ROAD).astype(np.int32)


def to_minutes(ticks: Int32s) -> Floats:
    return np.where(ticks >= NO_ROAD, np.inf, ticks / TICKS_PER_MINUTE)


class Anchor(NamedTuple):
    """A spot on an edge: the edge's two junctions, and the ticks to and from each."""

    low: int
    high: int
    to_low: int
    to_high: int
    from_low: int
    from_high: int


class Search(Protocol):
    """Shortest paths under one set of edge weights: rows of forward and backward ticks."""

    def reweighted(self, weights: Int32s) -> "Search":
        """A search under other weights. This one stays as it is."""

    def table(self, origins: Sequence[Anchor], destinations: Sequence[Anchor]) -> Int32s:
        """Ticks from each origin to each destination, by way of at least one junction."""

    def path(self, origin: Anchor, destination: Anchor) -> tuple[int, Ints]:
        """The ticks, and the junctions passed. NO_ROAD comes with no junctions."""
