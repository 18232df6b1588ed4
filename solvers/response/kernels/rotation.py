"""Many units hand a stop on at once, in cycles.

Every unit opens a gap in its route at about the same time, most often by offering the stop that is
there. Each offer is priced in every gap, so one rotation weighs more plans than thousands of trades
do. The prices are estimates, and each cycle is judged afterwards by exact times.
"""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.jit import inline, kernel
from solvers.response.kernels.anneal import judge, keep_if_best, pick_incident
from solvers.response.kernels.crews import add_visit
from solvers.response.kernels.cycles import leave_market, next_cycle, open_market
from solvers.response.kernels.gaps import delay_rate, fits
from solvers.response.kernels.layout import NOBODY, Market, Model, State
from solvers.response.kernels.routes import first_stop_cost, is_there, remove
from solvers.rng import Rng, uniform

OFFER_SHARE = 0.9  # the other units open an empty gap, so that a route can gain a stop
TIME_SPREAD = 0.3  # among the gaps, as a share of their time
CYCLE_HEAT = 3.0  # a cycle changes several routes, so it may lose more than other rounds
LIKELY_DELAY = 10.0  # minutes


@kernel
def rotate(
    model: Model, state: State, market: Market, rng: Rng, temperatures: Floats, focuses: Floats
) -> None:
    """At each temperature, try the cycles at the time of some incident's help. Each is a round."""
    for step in range(len(temperatures)):
        time = state.outcomes[pick_incident(model, rng, focuses[step])]["helped"]
        _offer_stops(model, state, market, rng, time)
        while True:
            unit = next_cycle(market)
            if unit == NOBODY:
                break
            tolerance = -CYCLE_HEAT * temperatures[step] * math.log(1 - uniform(rng))
            judge(model, state, _hand_on(model, state, market, unit), tolerance, False)
        keep_if_best(state)


@inline
def _offer_stops(model: Model, state: State, market: Market, rng: Rng, time: float) -> None:
    for unit in range(len(market.gaps)):
        near = time * (1 + TIME_SPREAD * (uniform(rng) - 0.5))
        _open_gap(model, state, market, unit, near, uniform(rng) < OFFER_SHARE)
    for unit in range(len(market.gaps)):
        is_empty = market.gaps[unit]["offered"] == NOBODY
        for taker in range(len(market.gaps)):
            market.prices[unit, taker] = 0.0 if is_empty else np.inf
        if not is_empty:
            _price(model, state, market, unit)
    open_market(market)


@inline
def _hand_on(model: Model, state: State, market: Market, first: int) -> bool:
    """Hand on the stops of this unit's cycle. If false, the round must be undone."""
    taker, is_valid = first, True
    while True:
        if market.gaps[taker]["offered"] != NOBODY:
            remove(model, state, market.gaps[taker]["offered"])
        taker = market.givers[taker]
        if taker == first:
            break
    while market.givers[taker] != NOBODY:
        giver = leave_market(market, taker)
        offered, before = market.gaps[giver]["offered"], market.gaps[taker]["before"]
        if is_valid and offered != NOBODY:
            incident = state.visits[offered]["incident"]
            option = model.incidents[incident]["options_from"]
            while model.options[option]["unit"] != taker:
                option += 1
            is_valid = (
                not is_there(model, state, incident, taker)
                and fits(model, state, incident, before)
                and add_visit(model, state, incident, model.options[option], before)
            )
        taker = giver
    return is_valid


@inline
def _open_gap(
    model: Model, state: State, market: Market, unit: int, time: float, offers: bool
) -> None:
    """At the first stop that is not half done by then. The route is read backwards."""
    gap, vehicle = market.gaps[unit], model.units[unit]
    start = after = vehicle["start"]
    before, offered, weight = state.visits[start]["before"], NOBODY, vehicle["rent"]
    while before != start and _half_done_at(state, before) >= time:
        visit = state.visits[before]
        is_reached = visit["before"] == start or _half_done_at(state, visit["before"]) < time
        if offers and is_reached and not visit["fixed"]:
            offered = before
        else:
            after, weight = before, weight + delay_rate(model, vehicle, visit, 1 / LIKELY_DELAY)
        before = visit["before"]
    gap["before"], gap["offered"], gap["weight"] = before, offered, weight
    origin, free_at = state.visits[before]["place"], state.visits[before]["finish"]
    goal = origin if after == start else state.visits[after]["place"]
    gap["origin"], gap["goal"], gap["free_at"] = origin, goal, free_at
    gap["table"] = vehicle["table"]
    gap["due"] = free_at + vehicle["scale"] * model.times[vehicle["table"], origin, goal]


@inline
def _half_done_at(state: State, index: int) -> float:
    return float(state.visits[index]["finish"] - state.visits[index]["work"] / 2)


@inline
def _price(model: Model, state: State, market: Market, giver: int) -> None:
    """In the gap of each unit that meets the same needs there, or more."""
    offered = market.gaps[giver]["offered"]
    incident, needs = state.visits[offered]["incident"], state.visits[offered]["needs"]
    target = model.incidents[incident]
    helped, finished, gathered = target["helped_at"], target["busy_until"], 0.0
    for index in range(target["visits_from"], target["visits_to"]):
        partner = state.visits[index]
        if index != offered and partner["unit"] != NOBODY:
            finished = max(finished, partner["finish"])
            if target["together"]:
                gathered = max(gathered, partner["arrive"])
            else:
                helped = min(helped, partner["arrive"])
    _look_up_legs(model, market, incident)
    for at in range(target["options_from"], target["options_to"]):
        option, taker = model.options[at], model.options[at]["unit"]
        if needs & ~option["needs"]:
            continue
        gap, vehicle = market.gaps[taker], model.units[taker]
        there, onward = vehicle["scale"] * gap["there"], vehicle["scale"] * gap["onward"]
        start = max(gathered, gap["free_at"] + model.turnout + there)
        finish = start + option["work"]
        delay = finish + (0.0 if gap["goal"] == gap["origin"] else onward) - gap["due"]
        late = max(0.0, finish - target["deadline"]) + max(0.0, finish - vehicle["until"])
        price = gap["weight"] * delay + model.lateness_penalty * late
        price += target["severity"] * max(finish, finished)
        price += target["start_weight"] * min(start, helped)
        if gap["before"] == vehicle["start"]:
            price += first_stop_cost(model, taker, incident)
            price -= first_stop_cost(model, taker, gap["goal"])
        market.prices[giver, taker] = price
    for index in range(target["visits_from"], target["visits_to"]):
        if index != offered and state.visits[index]["unit"] != NOBODY:
            market.prices[giver, state.visits[index]["unit"]] = np.inf


@inline
def _look_up_legs(model: Model, market: Market, incident: int) -> None:
    """In a loop of their own, the processor awaits many of these slow reads at once."""
    for unit in range(len(market.gaps)):
        gap = market.gaps[unit]
        gap["there"] = model.times_into[gap["table"], incident, gap["origin"]]
        gap["onward"] = model.times[gap["table"], incident, gap["goal"]]
