"""Tells outlines that would take minutes to mend and unite, before that is tried."""

from collections.abc import Sequence

import numpy as np
import shapely

# A knot, where a ring meets itself, costs far more than a crossing of two rings.
MOST_KNOTS = 1000
MOST_CROSSINGS = 50_000
MOST_NEIGHBOURS = 3_000_000
_EDGES_AT_ONCE = 50


def is_tangled(rings: Sequence[Sequence[tuple[float, float]]]) -> bool:
    """A few hundred corners in no order are enough: crossings grow with their square."""
    outlines = [shapely.LinearRing(ring) for ring in rings if len(set(ring)) > 2]
    corners, owners = shapely.get_coordinates(outlines, return_index=True)
    is_edge = (owners[:-1] == owners[1:]) & (corners[:-1] != corners[1:]).any(axis=1)
    edges = np.asarray(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)[is_edge]))
    owners, tree = owners[:-1][is_edge], shapely.STRtree(edges)
    pairs, neighbours = [np.empty((2, 0), int)], 0
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        near = tree.query(edges[start : start + _EDGES_AT_ONCE])
        if (neighbours := neighbours + near.shape[1]) > MOST_NEIGHBOURS:
            return True
        near[0] += start
        pairs.append(near[:, near[0] + 1 < near[1]])  # each once, and no edge with the next
    one, other = np.hstack(pairs)
    is_own = owners[one] == owners[other]
    is_knotted = is_own & ~shapely.is_simple(np.array(outlines, object))[owners[one]]
    knots = shapely.intersects(edges[one[is_knotted]], edges[other[is_knotted]]).sum()
    if knots > MOST_KNOTS:
        return True
    crossings = shapely.crosses(edges[one[~is_own]], edges[other[~is_own]]).sum()
    return bool(crossings > MOST_CROSSINGS)
