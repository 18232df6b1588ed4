"""Plain Dijkstra searches: nothing to compile or prepare, and quick enough for a town."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.geo.arrays import Int32s, Ints
from app.geo.roads.graph import RoadGraph
from app.geo.roads.search import NO_ROAD, Anchor

CELLS_AT_ONCE = 2_000_000


class Dijkstra:
    def __init__(self, graph: RoadGraph, weights: Int32s) -> None:
        self._graph = graph
        firsts = np.flatnonzero(np.diff(graph.pair_keys, prepend=-1))
        ticks = np.minimum.reduceat(weights, firsts).T.ravel()
        low, high = graph.low[firsts], graph.high[firsts]
        arcs = np.array([np.append(low, high), np.append(high, low)], dtype=np.int32)
        tails, heads = arcs[:, ticks < NO_ROAD]
        self._forward = csr_array(
            (ticks[ticks < NO_ROAD].astype(np.float64), (tails, heads)),
            shape=(graph.junction_count,) * 2,
        )
        self._backward = self._forward.T.tocsr()

    def reweighted(self, weights: Int32s) -> "Dijkstra":
        return Dijkstra(self._graph, weights)

    def table(self, origins: Sequence[Anchor], destinations: Sequence[Anchor]) -> Int32s:
        leaving = np.array(origins).reshape(-1, 3, 2)[:, [0, 1]]
        arriving = np.array(destinations).reshape(-1, 3, 2)[:, [0, 2]]
        if len(origins) <= len(destinations):
            return _table(self._forward, leaving, arriving)
        return _table(self._backward, arriving, leaving).T

    def path(self, origin: Anchor, destination: Anchor) -> tuple[int, Ints]:
        ticks, before = dijkstra(self._forward, indices=origin[:2], return_predecessors=True)
        totals = ticks[:, destination[:2]] + np.add.outer(origin[2:4], destination[4:])
        start, end = np.unravel_index(totals.argmin(), totals.shape)
        if totals[start, end] >= NO_ROAD:
            return NO_ROAD, np.empty(0, dtype=np.int64)
        junctions = [destination[end]]
        while junctions[-1] != origin[start]:
            junctions.append(before[start, junctions[-1]])
        return int(totals[start, end]), np.array(junctions[::-1], dtype=np.int64)


def _table(arcs: csr_array, sources: Ints, targets: Ints) -> Int32s:
    """Each source and target is [its two junctions, the ticks between it and each of them]."""
    junctions, row = np.unique(sources[:, 0], return_inverse=True)
    to_targets = np.empty((len(junctions), len(targets)), dtype=np.int32)
    batch = max(1, CELLS_AT_ONCE // arcs.shape[0])
    for first in range(0, len(junctions), batch):
        ticks = dijkstra(arcs, indices=junctions[first : first + batch])
        by_low, by_high = (ticks[:, targets[:, 0, end]] + targets[:, 1, end] for end in (0, 1))
        to_targets[first : first + batch] = np.minimum(np.minimum(by_low, by_high), NO_ROAD)
    row, access = row.reshape(-1, 2), sources[:, 1].astype(np.int32)
    by_low, by_high = (to_targets[row[:, end]] + access[:, end, None] for end in (0, 1))
    table: Int32s = np.minimum(np.minimum(by_low, by_high), NO_ROAD)
    return table
