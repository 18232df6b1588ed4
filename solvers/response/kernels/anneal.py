"""Ruin and recreate under simulated annealing. Meeting needs always comes before cost."""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.jit import inline, kernel
from solvers.response.kernels.crews import staff
from solvers.response.kernels.layout import NOBODY, Mix, Model, State
from solvers.response.kernels.routes import change, end_round, retime_queued
from solvers.response.kernels.ruin import likely_option, ruin
from solvers.response.kernels.trades import trade
from solvers.rng import Rng, shuffle, uniform

TINY = 1e-9


@kernel
def anneal(
    model: Model, state: State, rng: Rng, mix: Mix, temperatures: Floats, focuses: Floats
) -> None:
    """Play a round at each temperature.

    A round at an infinite temperature takes in a new state: it only staffs what is pending.
    """
    counts = state.counts[0]
    for step in range(len(temperatures)):
        temperature = temperatures[step]
        chosen = pick_incident(model, rng, focuses[step])
        is_new = temperature == np.inf
        tolerance = -temperature * math.log(1 - uniform(rng))
        keep = True
        if is_new:
            retime_queued(model, state)
        elif uniform(rng) < mix.trade:
            keep = trade(model, state, rng, chosen)
        else:
            ruin(model, state, rng, mix, chosen)
            shuffle(rng, state.pending, counts["pending"])
            if uniform(rng) < 0.4:
                _sort_by_urgency(model, state)
        for at in range(counts["pending"]):
            incident, favourite = state.pending[at], NOBODY
            if not is_new and at > 0 and counts["unmet"] < TINY and change(state)[1] > tolerance:
                keep = False
                break
            if at == 0 and uniform(rng) < mix.force:
                favourite = likely_option(model, rng, incident)
            staff(model, state, rng, mix, incident, favourite)
            if is_new:
                retime_queued(model, state)
        judge(model, state, keep, tolerance, is_new)
        # Saving a large plan takes longer than a round, so it is not done after each.
        if counts["rounds"] % (1 + len(state.visits) // 200) == 0:
            keep_if_best(state)
        counts["rounds"] += 1


@inline
def pick_incident(model: Model, rng: Rng, focus: float) -> int:
    """With a focus above 1, it is likely an urgent one."""
    share = 1 - uniform(rng) ** (1 / focus)  # like the least of `focus` draws
    return int(model.by_urgency[int(share * (1 - TINY) * len(model.by_urgency))])


@inline
def judge(model: Model, state: State, is_valid: bool, tolerance: float, is_new: bool) -> None:
    """End the round, and undo it unless it meets more needs or costs little enough."""
    if is_valid:
        retime_queued(model, state)
    unmet, cost = change(state)
    keep = is_new or (is_valid and (unmet < -TINY or (unmet < TINY and cost <= tolerance)))
    end_round(model, state, keep)
    if keep:
        state.counts[0]["unmet"] += unmet
        state.counts[0]["cost"] += cost


@inline
def _sort_by_urgency(model: Model, state: State) -> None:
    pending = state.pending
    for index in range(1, state.counts[0]["pending"]):
        incident, at = pending[index], index
        urgency = model.incidents[incident]["urgency"]
        while at > 0 and model.incidents[pending[at - 1]]["urgency"] < urgency:
            pending[at] = pending[at - 1]
            at -= 1
        pending[at] = incident


@inline
def _is_best(state: State) -> bool:
    now, best = state.counts[0], state.best_score
    if abs(now["unmet"] - best[0]) > TINY:
        return bool(now["unmet"] < best[0])
    return bool(now["cost"] < best[1] * (1 - TINY))


@inline
def keep_if_best(state: State) -> None:
    """Sums the totals afresh, so that rounding errors cannot add up to a false record."""
    if not _is_best(state):
        return
    unmet, cost = 0.0, 0.0
    for incident in range(len(state.outcomes)):
        unmet += state.outcomes[incident]["unmet"]
        cost += state.outcomes[incident]["cost"]
    state.counts[0]["unmet"], state.counts[0]["cost"] = unmet, cost
    if _is_best(state):
        state.best_score[0], state.best_score[1] = unmet, cost
        for index in range(len(state.visits)):
            state.best_after[index] = state.visits[index]["after"]
