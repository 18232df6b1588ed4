"""Nested dissection: the order of junctions that keeps a contraction hierarchy small.

A region is cut in two along the straight line that meets the fewest junctions, which tends to be
a river or a railway. Those junctions rank last, and each half is cut in turn. All regions of one
level are cut at once, so the work is a few array operations a level.
"""

from typing import NamedTuple

import numpy as np

from app.geo.arrays import Ints, offsets, owners, steps
from app.geo.point import Floats

DIRECTIONS = 8
SMALLEST_SHARE = 0.3
SMALLEST_REGION = 4
NEAR, FAR, SEPARATOR = range(3)


class Cuts(NamedTuple):
    cost: Floats  # a region
    side: Ints  # a junction: NEAR, FAR or SEPARATOR


def dissection_ranks(places: Floats, links: Ints) -> Ints:
    """A rank for each junction, given rows of (x, y) and rows of two linked junctions."""
    angles = np.arange(DIRECTIONS) * np.pi / DIRECTIONS
    sweeps = [places @ [np.cos(angle), np.sin(angle)] for angle in angles]
    sweep_ranks = [np.argsort(np.argsort(sweep, kind="stable")) for sweep in sweeps]
    # A region is named by the first rank that its junctions will take.
    first_rank = np.zeros(len(places), dtype=np.int64)
    active = np.arange(len(places))
    while len(active):
        _, region, sizes = np.unique(first_rank[active], return_inverse=True, return_counts=True)
        side = _best_sides([ranks[active] for ranks in sweep_ranks], region, sizes, links)
        counts = np.bincount(region * 3 + side, minlength=3 * len(sizes)).reshape(-1, 3)
        first_rank[active] += (np.cumsum(counts, axis=1) - counts)[region, side]
        goes_on = (side != SEPARATOR) & (counts[region, side] > SMALLEST_REGION)
        links = (np.cumsum(goes_on) - 1)[links[goes_on[links].all(axis=1)]]
        active = active[goes_on]
    return np.argsort(np.argsort(first_rank, kind="stable"))


def _best_sides(sweeps: list[Ints], region: Ints, sizes: Ints, links: Ints) -> Ints:
    options = [_cut_across(sweep, region, sizes, links) for sweep in sweeps]
    best = np.argmin([cuts.cost for cuts in options], axis=0)
    return np.asarray(np.choose(best[region], [cuts.side for cuts in options]))


def _cut_across(sweep: Ints, region: Ints, sizes: Ints, links: Ints) -> Cuts:
    """The cheapest cut of each region at right angles to one direction."""
    count = len(sweep)
    slot = np.empty(count, dtype=np.int64)
    slot[np.argsort(region * (sweep.max() + 1) + sweep)] = np.arange(count)
    # A cut after slot s meets every junction up to s that has a neighbour beyond s.
    reach = np.arange(count)
    one, other = slot[links[:, 0]], slot[links[:, 1]]
    np.maximum.at(reach, np.minimum(one, other), np.maximum(one, other))
    met = np.cumsum(1 - np.bincount(reach, minlength=count))

    slot_region = owners(sizes)
    share = (steps(sizes) + 1) / sizes[slot_region]
    balance = np.minimum(share, 1 - share)
    cost = np.where(balance >= SMALLEST_SHARE, (met + 0.5) / np.sqrt(balance + 1e-9), np.inf)
    starts = offsets(sizes)[:-1]
    cheapest = np.minimum.reduceat(cost, starts)
    candidates = np.where(cost == cheapest[slot_region], np.arange(count), count)
    cut = np.minimum.reduceat(candidates, starts)[region]
    return Cuts(cheapest, np.where(slot > cut, FAR, np.where(reach[slot] > cut, SEPARATOR, NEAR)))
