"""A customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016), for large maps.

Removing junctions in dissection order and joining the neighbours of each gives a tree, and
shortcuts that lead only from a junction to its ancestors. Neither depends on travel times, so a
closure merely recomputes the times of the shortcuts above it. Every fastest way climbs to a common
ancestor and descends again: a place needs one climb, kept as its label, and the time between two
places is the smallest sum of their labels.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from app.geo.arrays import Int32s, Ints, offsets
from app.geo.roads import kernels
from app.geo.roads.graph import RoadGraph
from app.geo.roads.kernels import DOWN, UP, Tree
from app.geo.roads.search import NO_ROAD, Anchor

LABELS_KEPT = 2500


class Label(NamedTuple):
    """By depth: a place's ancestors, then -1; and its ticks UP to and DOWN from each."""

    ancestors: Int32s
    ticks: Int32s


class Hierarchy:
    def __init__(self, graph: RoadGraph, weights: Int32s, like: "Hierarchy | None" = None) -> None:
        self._graph, self._weights = graph, weights
        self._tree: Tree = like._tree if like else _build_tree(graph)
        stale = np.full(graph.junction_count, like is None)
        if like:
            self._ticks: Int32s = like._ticks.copy()
            stale[graph.low[(weights != like._weights).any(axis=1)]] = True
        else:
            self._ticks = np.full((2, len(self._tree.arc_depth)), NO_ROAD, dtype=np.int32)
        height = int(self._tree.depth.max()) + 1
        first_edge = offsets(np.bincount(graph.low, minlength=graph.junction_count))
        edges = kernels.Edges(first_edge, graph.high, weights)
        scratch = np.zeros((2, height), dtype=np.int32)
        kernels.customize(self._tree, edges, stale, self._ticks, scratch)
        self._label = lru_cache(LABELS_KEPT)(partial(_label, self._tree, self._ticks, height))

    def reweighted(self, weights: Int32s) -> "Hierarchy":
        return Hierarchy(self._graph, weights, like=self)

    def table(self, origins: Sequence[Anchor], destinations: Sequence[Anchor]) -> Int32s:
        table = np.empty((len(origins), len(destinations)), dtype=np.int32)
        kernels.meet(*self._stacked(origins, UP), *self._stacked(destinations, DOWN), table)
        return table

    def path(self, origin: Anchor, destination: Anchor) -> tuple[int, Ints]:
        start, end = self._label(origin), self._label(destination)
        shared = (start.ancestors == end.ancestors) & (start.ancestors >= 0)
        totals = np.where(shared, start.ticks[UP] + end.ticks[DOWN], NO_ROAD)
        top = int(totals.argmin())
        if totals[top] >= NO_ROAD:
            return NO_ROAD, np.empty(0, dtype=np.int64)
        hops = self._descent(start, UP, top)[::-1] + self._descent(end, DOWN, top)[1:]
        path = np.empty(2 * self._graph.junction_count + 2, dtype=np.int64)
        path[-len(hops) :] = hops
        length = kernels.unpack(self._tree, self._ticks, path, len(path) - len(hops))
        return int(totals[top]), path[:length].copy()

    def _stacked(self, anchors: Sequence[Anchor], direction: int) -> tuple[Int32s, Int32s]:
        labels = [self._label(anchor) for anchor in anchors]
        ancestors = np.array([label.ancestors for label in labels])
        return ancestors, np.array([label.ticks[direction] for label in labels])

    def _descent(self, label: Label, direction: int, depth: int) -> list[int]:
        """The junctions by which a label reached one of its ancestors, from that one down."""
        arcs, reached, junctions = self._ticks[direction], label.ticks[direction], []
        while depth >= 0:
            junctions.append(int(label.ancestors[depth]))
            depth = kernels.step_below(self._tree, arcs, label.ancestors, reached, depth)
        return junctions


def _label(tree: Tree, ticks: Int32s, height: int, anchor: Anchor) -> Label:
    """An edge's high junction is an ancestor of its low one, so one climb serves both."""
    label = Label(np.full(height, -1, np.int32), np.full((2, height), NO_ROAD, np.int32))
    label.ticks[:, tree.depth[anchor.low]] = anchor.to_low, anchor.from_low
    at_high = label.ticks[:, tree.depth[anchor.high]]
    at_high[:] = np.minimum(at_high, (anchor.to_high, anchor.from_high))
    kernels.climb(tree, ticks, anchor.low, label.ancestors, label.ticks)
    return label


def _build_tree(graph: RoadGraph) -> Tree:
    count = graph.junction_count
    first_lower = offsets(np.bincount(graph.high, minlength=count))
    lower = graph.low[np.argsort(graph.high, kind="stable")]
    parent, counts = np.full(count, -1, dtype=np.int32), np.zeros((2, count), dtype=np.int64)
    kernels.count_arcs(first_lower, lower, parent, counts)
    arcs = int(counts[UP].sum())
    tree = Tree(
        parent=parent,
        depth=np.zeros(count, dtype=np.int32),
        first_arc=offsets(counts[UP]),
        arc_depth=np.empty(arcs, dtype=np.uint16),
        first_below=offsets(counts[DOWN]),
        below_junction=np.empty(arcs, dtype=np.int32),
        below_arc=np.empty(arcs, dtype=np.int32),
    )
    kernels.fill_arcs(first_lower, lower, tree, tree.first_arc.copy(), tree.first_below.copy())
    if tree.depth.max() > np.iinfo(np.uint16).max:
        raise OverflowError("the road network is too densely knit")
    return tree
