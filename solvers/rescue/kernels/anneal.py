"""Ruin and recreate under simulated annealing. Meeting needs always comes before cost."""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.jit import helper, inline, kernel
from solvers.rescue.kernels.crews import staff
from solvers.rescue.kernels.layout import Best, Bidding, Mix, Model, Reordering, State
from solvers.rescue.kernels.reorder import reorder
from solvers.rescue.kernels.routes import (
    cost_change,
    end_round,
    mark_pending,
    refresh,
    remove_pending,
)
from solvers.rescue.kernels.ruin import (
    any_visitor,
    likely_unit,
    pick_rivals,
    pick_strings,
    swap_tails,
)
from solvers.rng import Rng, below, shuffle, uniform

Scratch = tuple[Bidding, Reordering]

TINY = 1e-9
NO_VARIATION = (-1, 0.0, 0.0)


@kernel
def anneal(
    model: Model,
    state: State,
    best: Best,
    scratch: Scratch,
    rng: Rng,
    mix: Mix,
    temperatures: Floats,
) -> None:
    """Play a round at each temperature. Without any, take in new routes and staff the pending."""
    bidding, reordering = scratch
    if len(temperatures) == 0:
        _take_in(model, state, best, bidding, rng)
    for temperature in temperatures:
        tolerance = -temperature * math.log(1 - uniform(rng))
        incident, met = below(rng, len(model.incidents)), 0.0
        if uniform(rng) >= mix.reorder:
            _ruin(model, state, rng, mix, incident)
            met = _recreate(model, state, bidding, rng, mix, tolerance)
        else:
            reorder(model, state, reordering, rng, any_visitor(state, rng, incident))
        keep = met > TINY or (met > -TINY and cost_change(state) <= tolerance)
        end_round(state, keep)
        if keep and _is_better(state, best):
            _keep_if_best(state, best)


@inline
def _take_in(model: Model, state: State, best: Best, bidding: Bidding, rng: Rng) -> None:
    for unit in range(len(state.routes)):
        refresh(model, state, unit)
    for index in range(state.totals[0]["pending"]):
        incident = state.pending[index]
        state.new_unmet[incident] = staff(model, state, bidding, rng, incident, NO_VARIATION)
    end_round(state, True)
    _keep_if_best(state, best)


@inline
def _ruin(model: Model, state: State, rng: Rng, mix: Mix, incident: int) -> None:
    kind, count = uniform(rng), 2 + below(rng, mix.most_removed - 1)
    if kind < mix.tails:
        swap_tails(model, state, rng, incident)
    else:
        mark_pending(state, incident)
        if kind < mix.tails + mix.strings:
            pick_strings(model, state, rng, count)
        else:
            pick_rivals(model, state, rng, count)
    remove_pending(state)
    for index in range(state.totals[0]["touched"]):
        refresh(model, state, state.touched[index])


@inline
def _recreate(
    model: Model, state: State, bidding: Bidding, rng: Rng, mix: Mix, tolerance: float
) -> float:
    """Returns how much less is unmet, or minus infinity on giving up."""
    pending, count = state.pending, state.totals[0]["pending"]
    if not cost_change(state) < np.inf:
        return -np.inf
    shuffle(rng, pending, count)
    if uniform(rng) < 0.4:
        _sort_by_urgency(model, state)
    met, at_stake = 0.0, 0.0
    for index in range(count):
        at_stake += state.unmet[pending[index]]
    for index in range(count):
        incident, favourite = pending[index], -1
        if at_stake == 0 and index > 1 and cost_change(state) > tolerance:
            return -np.inf
        if (index == 0 or at_stake > 0) and uniform(rng) < mix.force:
            favourite = likely_unit(model, rng, incident)
        trust = 0.0 if uniform(rng) < mix.recheck else mix.trust
        unmet = staff(model, state, bidding, rng, incident, (favourite, mix.blink, trust))
        state.new_unmet[incident] = unmet
        met += state.unmet[incident] - unmet
    return met


@inline
def _sort_by_urgency(model: Model, state: State) -> None:
    pending = state.pending
    for index in range(1, state.totals[0]["pending"]):
        incident, at = pending[index], index
        urgency = model.incidents[incident]["urgency"]
        while at > 0 and model.incidents[pending[at - 1]]["urgency"] < urgency:
            pending[at] = pending[at - 1]
            at -= 1
        pending[at] = incident


@inline
def _is_better(state: State, best: Best) -> bool:
    now, record = state.totals[0], best.totals[0]
    if abs(now["unmet"] - record["unmet"]) > TINY:
        return bool(now["unmet"] < record["unmet"])
    return bool(now["cost"] < record["cost"] * (1 - TINY))


@helper
def _keep_if_best(state: State, best: Best) -> None:
    """Sums the cost afresh, so that rounding errors cannot add up to a false record."""
    totals = state.totals[0]
    totals["cost"] = 0.0
    for unit in range(len(state.routes)):
        totals["cost"] += state.routes[unit]["cost"]
    if _is_better(state, best):
        best.totals[0] = totals
        for unit in range(len(state.routes)):
            best.sizes[unit] = state.routes[unit]["size"]
            for position in range(best.sizes[unit]):
                best.stops[unit, position] = state.slots[unit, position + 1]["place"]
