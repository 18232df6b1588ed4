"""Gives an incident a crew: each unit offers its cheapest place, and the cheapest cover wins."""

import numpy as np

from solvers.arrays import Ints
from solvers.jit import helper, inline
from solvers.jit.preload import preload
from solvers.rescue.kernels.gaps import change_cost, cheapest_gap
from solvers.rescue.kernels.layout import Bidding, Model, State
from solvers.rescue.kernels.routes import add_stop, refresh
from solvers.rng import Rng, uniform

Variation = tuple[int, float, float]
"""A unit to favour (or -1), the chance of overlooking an offer, and `Mix.trust`."""

ALWAYS_ASKED = 6
"""Later options are skipped by their least cost, which overlooks detours that save time."""

COVER_STEPS = 200
LAST_RESORT = 1e60
DROPPED_PIN = 1e3


@helper
def staff(
    model: Model, state: State, bidding: Bidding, rng: Rng, incident: int, variation: Variation
) -> float:
    """Add visits to an incident that has none, and return the weight of what stays unmet."""
    target, offers, lacking = model.incidents[incident], bidding.offers, bidding.lacking
    needs, table = target["needs"], model.units[0]["table"]
    preload(model.times_into[table, incident])
    preload(model.times[table, incident])
    for need in range(needs):
        lacking[need] = model.demand[incident, need]
        for rank in range(lacking[need]):
            bidding.cheapest[need, rank] = np.inf
    for subset in range(1, 1 << needs if target["simple"] else 0):
        bidding.covers[subset] = np.inf
    sure, count, dropped = _collect_offers(model, state, bidding, rng, incident, variation)
    size = _choose_crew(bidding, sure, count, needs)
    for index in range(size):
        _meet(lacking, needs, offers[bidding.crew[index]]["needs"], 1)
    for index in range(size - 1, -1, -1):
        offer = offers[bidding.crew[index]]
        if _meet(lacking, needs, offer["needs"], -1) & offer["needs"] or offer["firm"]:
            _meet(lacking, needs, offer["needs"], 1)
            add_stop(state, offer["unit"], offer["position"], incident)
            refresh(model, state, offer["unit"])
    unmet = DROPPED_PIN * dropped
    for need in range(needs):
        unmet += max(0, lacking[need])
    return float(unmet * target["severity"])


@inline
def _meet(lacking: Ints, needs: int, met: int, times: int) -> int:
    """Count a unit in (or, with -1, out), and return the needs that are then open."""
    still_open = 0
    for need in range(needs):
        lacking[need] -= times * (met >> need & 1)
        still_open |= (lacking[need] > 0) << need
    return still_open


@inline
def _collect_offers(
    model: Model, state: State, bidding: Bidding, rng: Rng, incident: int, variation: Variation
) -> tuple[int, int, int]:
    """Returns the numbers of offers that are taken for sure, of all offers, and of lost pins."""
    target, offers, (favourite, blink, trust) = model.incidents[incident], bidding.offers, variation
    sure, count, dropped, ceiling = 0, 0, 0, np.inf
    for index in range(target["options_from"], target["options_to"]):
        option = model.options[index]
        unit, imposed = option["unit"], option["pinned"] or option["unit"] == favourite
        may_skip = index - target["options_from"] >= ALWAYS_ASKED and not imposed
        if may_skip and favourite < 0 and option["least_cost"] >= ceiling:
            break
        cutoff = np.inf if imposed else _going_rate(model, bidding, incident, option["needs"])
        if may_skip and option["least_cost"] >= cutoff:
            continue
        was_too_dear = trust * bidding.last_cost[index] > cutoff
        if may_skip and was_too_dear and not state.routes[unit]["touched"]:
            continue
        position, cost = cheapest_gap(model, state, incident, option, cutoff)
        bidding.last_cost[index] = cost
        if position == 0:
            dropped += option["pinned"]
            continue
        harm = cost - change_cost(model, state, unit, incident) if position == 1 else cost
        firm = option["pinned"] or max(harm, cost) < 0 or (imposed and _gambles(model, state, rng))
        if firm or imposed:
            sure, cost = sure + 1, -np.inf
        elif uniform(rng) < blink:
            cost = LAST_RESORT
        at, count = count, count + 1
        while at > 0 and offers[at - 1]["cost"] > cost:
            offers[at] = offers[at - 1]
            at -= 1
        offer = offers[at]
        offer["unit"], offer["position"], offer["needs"] = unit, position, option["needs"]
        offer["cost"], offer["firm"] = cost, firm
        _record_cost(model, bidding, incident, option["needs"], max(cost, 0.0))
        ceiling = _going_rate(model, bidding, incident, (1 << target["needs"]) - 1)
    return sure, count, dropped


@inline
def _gambles(model: Model, state: State, rng: Rng) -> bool:
    """Whether to try a visit that meets no need: it may open a shorter way to others."""
    return state.totals[0]["unmet"] > 0 or (model.change_threshold == 0 and uniform(rng) < 0.2)


@inline
def _going_rate(model: Model, bidding: Bidding, incident: int, needs: int) -> float:
    """What these needs cost by the offers so far. No dearer offer for them can be of use."""
    if model.incidents[incident]["simple"]:
        return float(bidding.covers[needs])
    rate = 0.0
    for need in range(model.incidents[incident]["needs"]):
        if needs >> need & 1:
            rate += bidding.cheapest[need, bidding.lacking[need] - 1]
    return rate


@inline
def _record_cost(model: Model, bidding: Bidding, incident: int, needs: int, cost: float) -> None:
    if model.incidents[incident]["simple"]:
        covers = bidding.covers
        for subset in range(1, 1 << model.incidents[incident]["needs"]):
            covers[subset] = min(covers[subset], cost + covers[subset & ~needs])
        return
    for need in range(model.incidents[incident]["needs"]):
        costs, rank = bidding.cheapest[need], bidding.lacking[need] - 1
        if needs >> need & 1 and cost < costs[rank]:
            while rank > 0 and costs[rank - 1] > cost:
                costs[rank] = costs[rank - 1]
                rank -= 1
            costs[rank] = cost


@helper
def _choose_crew(bidding: Bidding, sure: int, count: int, needs: int) -> int:
    """Branch and bound over the offers, cheapest first. Fills `crew` and returns its size."""
    offers, lacking, trial = bidding.offers, bidding.lacking, bidding.trial
    later = 0
    for index in range(count - 1, -1, -1):
        later |= offers[index]["needs"]
        offers[index]["later_needs"] = later
    still_open = _meet(lacking, needs, 0, 0)
    for index in range(sure):
        trial[index] = index
        still_open = _meet(lacking, needs, offers[index]["needs"], 1)
    depth, index, steps = sure, sure, 0
    cost, best_cost, size = 0.0, np.inf, -1
    while True:
        # The first descent takes all that helps, so it also shows what cannot be met at all.
        while still_open and index < count:
            offer = offers[index]
            hopeless = cost + offer["cost"] >= best_cost or still_open & ~offer["later_needs"]
            if size >= 0 and hopeless:
                break
            if offer["needs"] & still_open:
                trial[depth], depth, cost = index, depth + 1, cost + offer["cost"]
                still_open = _meet(lacking, needs, offer["needs"], 1)
            index, steps = index + 1, steps + 1
        if size < 0 or (not still_open and cost < best_cost):
            size, best_cost = depth, -np.inf if still_open else cost
            for member in range(depth):
                bidding.crew[member] = trial[member]
        if depth == sure or steps > COVER_STEPS:
            break
        depth -= 1
        still_open = _meet(lacking, needs, offers[trial[depth]]["needs"], -1)
        index, cost = trial[depth] + 1, 0.0
        for member in range(sure, depth):
            cost += offers[trial[member]]["cost"]
    for member in range(depth):
        _meet(lacking, needs, offers[trial[member]]["needs"], -1)
    return size
