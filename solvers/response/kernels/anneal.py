"""Ruin and recreate under simulated annealing. Meeting needs always comes before cost."""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.jit import helper, inline, kernel
from solvers.response.kernels.crews import staff
from solvers.response.kernels.cycles import next_cycle
from solvers.response.kernels.layout import NOBODY, Market, Mix, Model, State
from solvers.response.kernels.rotation import offer_stops, rotate
from solvers.response.kernels.routes import change, end_round, retime_queued
from solvers.response.kernels.ruin import likely_option, ruin
from solvers.response.kernels.trades import trade
from solvers.rng import Rng, shuffle, uniform

TINY = 1e-9
CYCLE_HEAT = 3.0  # a cycle changes several routes, so it may lose more than other rounds


@kernel
def anneal(
    model: Model,
    state: State,
    market: Market,
    rng: Rng,
    mix: Mix,
    temperatures: Floats,
    focuses: Floats,
) -> None:
    """Play a round at each temperature. With a focus above 1, it likely starts somewhere urgent.

    A round at an infinite temperature takes in a new state: it only staffs what is pending.
    """
    counts = state.counts[0]
    for step in range(len(temperatures)):
        temperature = temperatures[step]
        share = 1 - uniform(rng) ** (1 / focuses[step])  # like the least of `focus` draws
        rank = int(share * (1 - TINY) * len(model.by_urgency))
        is_new = temperature == np.inf
        tolerance = -temperature * math.log(1 - uniform(rng))
        keep = True
        if is_new:
            retime_queued(model, state)
        elif mix.rotation_period and (counts["rounds"] + 1) % mix.rotation_period == 0:
            _rotate(model, state, market, rng, model.by_urgency[rank], temperature)
        elif uniform(rng) < mix.trade:
            keep = trade(model, state, rng, model.by_urgency[rank])
        else:
            ruin(model, state, rng, mix, model.by_urgency[rank])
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
        _judge(model, state, keep, tolerance, is_new)
        # Saving a large plan takes longer than a round, so it is not done after each.
        if counts["rounds"] % (1 + len(state.visits) // 200) == 0 and _is_best(state):
            _keep_if_best(state)
        counts["rounds"] += 1


@inline
def _rotate(
    model: Model, state: State, market: Market, rng: Rng, incident: int, temperature: float
) -> None:
    """Try the cycles at the time of the incident's help, each as a round of its own."""
    offer_stops(model, state, market, rng, state.outcomes[incident]["helped"])
    while True:
        unit = next_cycle(market)
        if unit == NOBODY:
            break
        tolerance = -CYCLE_HEAT * temperature * math.log(1 - uniform(rng))
        _judge(model, state, rotate(model, state, market, unit), tolerance, False)


@helper
def _judge(model: Model, state: State, is_valid: bool, tolerance: float, is_new: bool) -> None:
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
def _keep_if_best(state: State) -> None:
    """Sums the totals afresh, so that rounding errors cannot add up to a false record."""
    unmet, cost = 0.0, 0.0
    for incident in range(len(state.outcomes)):
        unmet += state.outcomes[incident]["unmet"]
        cost += state.outcomes[incident]["cost"]
    state.counts[0]["unmet"], state.counts[0]["cost"] = unmet, cost
    if _is_best(state):
        state.best_score[0], state.best_score[1] = unmet, cost
        for index in range(len(state.visits)):
            state.best_after[index] = state.visits[index]["after"]
