"""Bellman-Ford over the units: finds cycles that gain if each hands its offer to the next."""

import numpy as np

from solvers.jit import helper, inline
from solvers.response.kernels.layout import NOBODY, Market

MOST_SWEEPS = 12  # later ones find few cycles
LEAST_GAIN = 1e-6


@inline
def open_market(market: Market) -> None:
    """Call when all offers are priced."""
    market.sweeps_left[0] = MOST_SWEEPS
    for unit in range(len(market.gaps)):
        market.own_prices[unit] = market.prices[unit, unit]
        market.labels[unit], market.passed_on[unit], market.givers[unit] = 0.0, np.inf, NOBODY


@inline
def next_cycle(market: Market) -> int:
    """A unit on a cycle of `givers`, or NOBODY. Each of its units must then `leave_market`."""
    while True:
        for unit in range(len(market.gaps)):
            market.seen_from[unit] = NOBODY
        for start in range(len(market.gaps)):
            unit = start
            while unit != NOBODY and market.seen_from[unit] == NOBODY:
                market.seen_from[unit] = start
                unit = market.givers[unit]
            if unit != NOBODY and market.seen_from[unit] == start:
                return unit
        if not (market.sweeps_left[0] and _sweep(market)):
            return NOBODY
        market.sweeps_left[0] -= 1


@inline
def leave_market(market: Market, unit: int) -> int:
    """Returns its giver."""
    giver = int(market.givers[unit])
    market.givers[unit], market.labels[unit], market.passed_on[unit] = NOBODY, -np.inf, -np.inf
    return giver


@helper
def _sweep(market: Market) -> bool:
    """Pass on the labels that have fallen. False if there is none."""
    labels, givers, has_fallen = market.labels, market.givers, False
    for giver in range(len(labels)):
        if labels[giver] < market.passed_on[giver]:
            market.passed_on[giver], has_fallen = labels[giver], True
            so_far = labels[giver] + LEAST_GAIN
            for taker in range(len(labels)):  # without branches, so that it is vectorised
                label = so_far + (market.prices[giver, taker] - market.own_prices[taker])
                givers[taker] = giver if label < labels[taker] else givers[taker]
                labels[taker] = label if label < labels[taker] else labels[taker]
    return has_fallen
