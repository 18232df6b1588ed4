"""Finds the cheapest place for one visit in one route.

The costs are estimates. A round is judged afterwards by exact times.
"""

from typing import Any

import numpy as np

from solvers.jit import helper, inline
from solvers.response.kernels.layout import NOBODY, Model, State
from solvers.response.kernels.routes import first_stop_cost
from solvers.rng import Rng, uniform

RANK_LIMIT = 1e6


@inline
def cheapest_gap(
    model: Model,
    state: State,
    rng: Rng,
    incident: int,
    option: Any,
    terms: tuple[float, float, float],
) -> tuple[int, float]:
    """The visit that the new one should follow, and the cost; NOBODY if none is cheap enough.

    `terms` are the cost to beat, a factor on what the unit's other work suffers, and the chance
    of overlooking a place. The route is read backwards, adding up what a delay would cost.
    """
    (cutoff, factor, blink), best = terms, NOBODY
    target, outcome = model.incidents[incident], state.outcomes[incident]
    vehicle, work = model.units[option["unit"]], option["work"]
    team_weight = _partners_weight(model, state, incident, NOBODY) if outcome["start"] else 0.0
    per_minute = 1 / (work + model.turnout + 1e-9)
    is_unhelped = outcome["helped"] == np.inf
    own_rate = target["severity"] + target["start_weight"] * is_unhelped
    weight = own_weight = vehicle["rent"]
    index = state.visits[vehicle["start"]]["before"]
    while True:
        visit = state.visits[index]
        visit["behind"] = own_weight
        # Most places are too dear even without travel, which is slow to look up.
        least = own_rate * visit["finish"] + (target["severity"] + factor * weight) * work
        if least < cutoff or index == vehicle["start"]:
            cost = _cost(model, state, incident, option, index, (weight, factor, team_weight))
            if cost < cutoff and fits(model, state, incident, index) and uniform(rng) >= blink:
                best, cutoff = index, cost
        if index == vehicle["start"]:
            return best, cutoff
        rate = delay_rate(model, vehicle, visit, per_minute)
        weight, own_weight = weight + rate, own_weight + rate
        if model.incidents[visit["incident"]]["together"]:
            wait = state.outcomes[visit["incident"]]["start"] - visit["arrive"]
            passed_on = max(0.0, 1 - wait * per_minute)
            weight += _partners_weight(model, state, visit["incident"], index)
            weight, own_weight = weight * passed_on, own_weight * passed_on
        index = visit["before"]


@inline
def delay_rate(model: Model, vehicle: Any, visit: Any, per_minute: float) -> float:
    """What a minute's delay costs at a visit. `per_minute` is 1 over the likely delay.

    It counts by the share of that delay that its slack does not absorb.
    """
    stop = model.incidents[visit["incident"]]
    margin = min(stop["deadline"], vehicle["until"]) - visit["finish"]
    rate = stop["severity"] * max(0.0, 1 - visit["slack"] * per_minute)
    rate += stop["start_weight"] * min(1.0, visit["lead"] * per_minute)
    return float(rate + model.lateness_penalty * min(1.0, max(0.0, 1 - margin * per_minute)))


@inline
def _cost(
    model: Model,
    state: State,
    incident: int,
    option: Any,
    before: int,
    weights: tuple[float, float, float],
) -> float:
    """`weights`: of delaying the unit's later stops, a factor on that, and of delaying the team."""
    weight, factor, team_weight = weights
    target, outcome = model.incidents[incident], state.outcomes[incident]
    vehicle, visit = model.units[option["unit"]], state.visits[before]
    after = state.visits[visit["after"]]
    leg = model.times_into[vehicle["table"], incident, visit["place"]]
    start = max(visit["finish"] + model.turnout + vehicle["scale"] * leg, outcome["start"])
    finish = start + option["work"]
    delay = finish - visit["finish"]
    if visit["after"] != vehicle["start"]:
        leg = model.times[vehicle["table"], incident, after["place"]]
        delay = finish + model.turnout + vehicle["scale"] * leg - after["arrive"]
    if not finish + delay < np.inf:
        return np.inf
    push = start - outcome["start"] if outcome["start"] else 0.0
    late = max(0.0, finish - target["deadline"]) + max(0.0, finish - vehicle["until"])
    helped = min(start, target["helped_at"] if target["together"] else outcome["helped"])
    cost = factor * (weight * delay + model.lateness_penalty * late) + push * team_weight
    cost += target["severity"] * max(finish, outcome["finish"] + push)
    cost += target["start_weight"] * helped
    if before == vehicle["start"]:
        cost += first_stop_cost(model, option["unit"], incident)
        cost -= first_stop_cost(model, option["unit"], after["place"])
    return float(cost)


@inline
def _partners_weight(model: Model, state: State, team: int, own: int) -> float:
    """What it costs to delay the later stops of the team's other units by a minute."""
    weight = 0.0
    for index in range(model.incidents[team]["visits_from"], model.incidents[team]["visits_to"]):
        if index != own and state.visits[index]["unit"] != NOBODY:
            weight += state.visits[index]["behind"]
    return weight


@helper
def fits(model: Model, state: State, incident: int, before: int) -> bool:
    """Whether stops marked first stay first, and teams keep one order."""
    target, visit = model.incidents[incident], state.visits[before]
    start = model.units[visit["unit"]]["start"]
    if target["first"]:
        if before != start and not model.incidents[visit["incident"]]["first"]:
            return False
    elif (
        visit["after"] != start
        and model.incidents[state.visits[visit["after"]]["incident"]]["first"]
    ):
        return False
    if not target["together"]:
        return True
    least, most = rank_range(model, state, incident, before)
    return least < (least + most) / 2 < most


@helper
def rank_range(model: Model, state: State, team: int, before: int) -> tuple[float, float]:
    """The ranks that a team may have, if it gains a visit after this one."""
    least, most = -RANK_LIMIT, RANK_LIMIT
    target = model.incidents[team]
    for member in range(target["visits_from"] - 1, target["visits_to"]):
        here = before if member < target["visits_from"] else member
        if state.visits[here]["unit"] == NOBODY:
            continue
        start = index = model.units[state.visits[here]["unit"]]["start"]
        is_past = False
        while True:
            other = state.visits[index]["incident"]
            if other != team and model.incidents[other]["together"]:
                if is_past:
                    most = min(most, state.outcomes[other]["rank"])
                else:
                    least = max(least, state.outcomes[other]["rank"])
            is_past, index = is_past or index == here, state.visits[index]["after"]
            if index == start:
                break
    return least, most
