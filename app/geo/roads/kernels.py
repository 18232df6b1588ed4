"""The compiled loops of the contraction hierarchy. `hierarchy` explains the method.

They stand in one file because numba's cache notices changes only in a function's own file.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from app.geo.arrays import Flags, Int32s, Ints
from app.geo.roads.search import NO_ROAD

Function = TypeVar("Function", bound=Callable[..., object])
UP, DOWN = 0, 1


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(cache=True, nogil=True)(function))


class Tree(NamedTuple):
    """Which shortcuts exist. An arc joins a junction to an ancestor, named by its depth."""

    parent: Int32s  # -1 at a root
    depth: Int32s
    first_arc: Ints  # a junction's arcs go to ever higher ancestors
    arc_depth: NDArray[np.uint16]
    first_below: Ints  # the arcs that end at a junction, from ever higher descendants
    below_junction: Int32s
    below_arc: Int32s


class Edges(NamedTuple):
    """The real roads, grouped by their low junction."""

    first: Ints
    high: Ints
    weights: Int32s


@compiled
def count_arcs(first_lower: Ints, lower: Ints, parent: Int32s, counts: Ints) -> None:
    """Find each junction's parent, and count the arcs that leave it UP and reach it from DOWN."""
    seen_by = np.empty(len(parent), np.int64)
    for junction in range(len(parent)):
        seen_by[junction] = junction
        for link in range(first_lower[junction], first_lower[junction + 1]):
            below = lower[link]
            while seen_by[below] != junction:
                seen_by[below] = junction
                counts[UP, below] += 1
                counts[DOWN, junction] += 1
                if parent[below] < 0:
                    parent[below] = junction
                below = parent[below]


@compiled
def fill_arcs(first_lower: Ints, lower: Ints, tree: Tree, next_arc: Ints, next_below: Ints) -> None:
    """Repeat the walk of `count_arcs` to write the arcs, then list them by their upper end."""
    count = len(tree.parent)
    for junction in range(count - 1, -1, -1):
        if tree.parent[junction] >= 0:
            tree.depth[junction] = tree.depth[tree.parent[junction]] + 1
    seen_by = np.empty(count, np.int64)
    heads = np.empty(len(tree.arc_depth), np.int32)
    for junction in range(count):
        seen_by[junction] = junction
        for link in range(first_lower[junction], first_lower[junction + 1]):
            below = lower[link]
            while seen_by[below] != junction:
                seen_by[below] = junction
                heads[next_arc[below]] = junction
                next_arc[below] += 1
                below = tree.parent[below]
    for junction in range(count):
        for arc in range(tree.first_arc[junction], tree.first_arc[junction + 1]):
            head = heads[arc]
            tree.arc_depth[arc] = tree.depth[head]
            tree.below_junction[next_below[head]] = junction
            tree.below_arc[next_below[head]] = arc
            next_below[head] += 1


@compiled
def _relax(best: Int32s, depths: NDArray[np.uint16], ticks: Int32s, so_far: int) -> None:
    if so_far < NO_ROAD:
        for arc in range(len(depths)):
            best[depths[arc]] = min(best[depths[arc]], so_far + ticks[arc])


@compiled
def customize(tree: Tree, edges: Edges, stale: Flags, ticks: Int32s, best: Int32s) -> None:
    """Recompute the arcs of stale junctions, and of all that a change in those reaches."""
    best_up, best_down, ticks_up, ticks_down = best[UP], best[DOWN], ticks[UP], ticks[DOWN]
    for junction in range(len(stale)):
        if not stale[junction]:
            continue
        arcs = range(tree.first_arc[junction], tree.first_arc[junction + 1])
        for arc in arcs:
            best_up[tree.arc_depth[arc]] = best_down[tree.arc_depth[arc]] = NO_ROAD
        for edge in range(edges.first[junction], edges.first[junction + 1]):
            depth = tree.depth[edges.high[edge]]
            best_up[depth] = min(best_up[depth], edges.weights[edge, UP])
            best_down[depth] = min(best_down[depth], edges.weights[edge, DOWN])
        for entry in range(tree.first_below[junction], tree.first_below[junction + 1]):
            link = tree.below_arc[entry]
            first, last = link + 1, tree.first_arc[tree.below_junction[entry] + 1]
            depths = tree.arc_depth[first:last]
            _relax(best_up, depths, ticks_up[first:last], ticks_down[link])
            _relax(best_down, depths, ticks_down[first:last], ticks_up[link])
        highest_change = len(best_up)
        for arc in arcs:
            depth = tree.arc_depth[arc]
            if ticks_up[arc] != best_up[depth] or ticks_down[arc] != best_down[depth]:
                ticks_up[arc], ticks_down[arc] = best_up[depth], best_down[depth]
                highest_change = depth
        # A changed arc is a side of triangles that belong to the ancestors up to its head.
        above = tree.parent[junction]
        while above >= 0 and tree.depth[above] >= highest_change:
            stale[above] = True
            above = tree.parent[above]


@compiled
def climb(tree: Tree, ticks: Int32s, junction: int, ancestors: Int32s, label: Int32s) -> None:
    """Spread a seeded label from a junction to all its ancestors, and note who they are."""
    while junction >= 0:
        depth = tree.depth[junction]
        ancestors[depth] = junction
        first, last = tree.first_arc[junction], tree.first_arc[junction + 1]
        depths = tree.arc_depth[first:last]
        _relax(label[UP], depths, ticks[UP][first:last], label[UP, depth])
        _relax(label[DOWN], depths, ticks[DOWN][first:last], label[DOWN, depth])
        junction = tree.parent[junction]


@compiled
def meet(origins: Int32s, outward: Int32s, targets: Int32s, inward: Int32s, table: Int32s) -> None:
    """For each pair of ancestor rows, the best sum of labels over the ancestors they share."""
    for row in range(len(origins)):
        for column in range(len(targets)):
            shared, beyond = 0, origins.shape[1]
            while shared < beyond:
                middle = (shared + beyond) // 2
                if origins[row, middle] == targets[column, middle] >= 0:
                    shared = middle + 1
                else:
                    beyond = middle
            best = np.int32(NO_ROAD)
            for depth in range(shared):
                best = min(best, np.int32(outward[row, depth] + inward[column, depth]))
            table[row, column] = best


@compiled
def step_below(tree: Tree, ticks: Int32s, ancestors: Int32s, label: Int32s, depth: int) -> int:
    """The depth of the ancestor that gave a label its value at `depth`, or -1 for a seed."""
    for deeper in range(depth + 1, len(ancestors)):
        junction = ancestors[deeper]
        if junction < 0:
            break
        first, last = tree.first_arc[junction], tree.first_arc[junction + 1]
        while first < last - 1:
            middle = (first + last) // 2
            if tree.arc_depth[middle] >= depth:
                first = middle
            else:
                last = middle
        if tree.arc_depth[first] == depth and label[deeper] + ticks[first] == label[depth]:
            return deeper
    return -1


@compiled
def _shortcut_middle(tree: Tree, ticks: Int32s, tail: int, head: int) -> int:
    """The junction that the arc from tail to head skips, or -1 if the arc is a real road."""
    low, high = min(tail, head), max(tail, head)
    arc = tree.first_arc[low]
    while tree.arc_depth[arc] != tree.depth[high]:
        arc += 1
    wanted = ticks[UP if tail == low else DOWN, arc]
    from_tail, to_head = tree.first_below[tail], tree.first_below[head]
    while from_tail < tree.first_below[tail + 1] and to_head < tree.first_below[head + 1]:
        one, other = tree.below_junction[from_tail], tree.below_junction[to_head]
        if one == other:
            total = ticks[DOWN, tree.below_arc[from_tail]] + ticks[UP, tree.below_arc[to_head]]
            if total == wanted:
                return int(one)
        from_tail += one <= other
        to_head += other <= one
    return -1


@compiled
def unpack(tree: Tree, ticks: Int32s, path: Ints, ahead: int) -> int:
    """Expand the shortcuts between the junctions in path[ahead:] into path[:returned length]."""
    path[0] = path[ahead]
    length, ahead = 1, ahead + 1
    while ahead < len(path):
        middle = _shortcut_middle(tree, ticks, path[length - 1], path[ahead])
        if middle >= 0:
            ahead -= 1
            path[ahead] = middle
        else:
            path[length] = path[ahead]
            length, ahead = length + 1, ahead + 1
    return length
