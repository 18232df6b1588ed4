"""Edits routes, keeps their times and costs current, and can undo a round of edits."""

import numpy as np

from solvers.jit import helper, inline
from solvers.response.kernels.layout import NOBODY, Model, State

NO_ROAD = 1e30  # counts as unmet, so that no plan with such a leg is ever kept


@inline
def touch(state: State, incident: int) -> None:
    """Note that an incident or one of its visits is changed in this round."""
    if not state.outcomes[incident]["touched"]:
        state.outcomes[incident]["touched"] = True
        state.touched[state.counts[0]["touched"]] = incident
        state.counts[0]["touched"] += 1


@inline
def stand_in(model: Model, unit: int) -> int:
    return len(model.demand) + unit


@inline
def is_there(model: Model, state: State, incident: int, unit: int) -> bool:
    target = model.incidents[incident]
    for index in range(target["visits_from"], target["visits_to"]):
        if state.visits[index]["unit"] == unit:
            return True
    return False


@inline
def _enqueue(model: Model, state: State, unit: int) -> None:
    outcome = state.outcomes[stand_in(model, unit)]
    if not outcome["queued"]:
        outcome["queued"] = True
        state.queue[state.counts[0]["queued"]] = unit
        state.counts[0]["queued"] += 1


@inline
def link(model: Model, state: State, unit: int, before: int, after: int) -> None:
    one, other, vehicle = state.visits[before], state.visits[after], model.units[unit]
    touch(state, one["incident"])
    touch(state, other["incident"])
    one["after"], other["before"] = after, before
    other["leg"] = vehicle["scale"] * model.times[vehicle["table"], one["place"], other["place"]]


@helper
def remove(model: Model, state: State, index: int) -> None:
    visit = state.visits[index]
    link(model, state, visit["unit"], visit["before"], visit["after"])
    unit, visit["unit"] = visit["unit"], NOBODY
    settle(model, state, visit["incident"])
    retime(model, state, unit)


@helper
def retime_queued(model: Model, state: State) -> None:
    """A change travels from route to route through teams. It ends because they form no circle."""
    counts = state.counts[0]
    while counts["queued"]:
        counts["queued"] -= 1
        unit = state.queue[counts["queued"]]
        retime(model, state, unit)
        state.outcomes[stand_in(model, unit)]["queued"] = False


@helper
def retime(model: Model, state: State, unit: int) -> None:
    """Bring one route up to date. The routes of its partners in teams join the queue."""
    vehicle, route = model.units[unit], state.outcomes[stand_in(model, unit)]
    touch(state, stand_in(model, unit))
    index, arrive, late, unmet = vehicle["start"], vehicle["available_at"], 0.0, 0.0
    while True:
        visit = state.visits[index]
        if visit["arrive"] != arrive:
            visit["arrive"] = arrive
            settle(model, state, visit["incident"])
        clock, index = visit["finish"], visit["after"]
        late += max(0.0, clock - model.incidents[visit["incident"]]["deadline"])
        if visit["incident"] < len(model.demand):
            late += max(0.0, clock - vehicle["until"])
        if index == vehicle["start"]:
            break
        arrive = clock + model.turnout + state.visits[index]["leg"]
        if arrive == np.inf:
            arrive, unmet = clock, NO_ROAD
    cost = model.lateness_penalty * late + vehicle["rent"] * (clock - vehicle["available_at"])
    heading_for = state.visits[state.visits[index]["after"]]["place"]
    route["cost"], route["unmet"] = cost + first_stop_cost(model, unit, heading_for), unmet


@inline
def first_stop_cost(model: Model, unit: int, place: int) -> float:
    """With that of a change. The place is the unit's own if its route is empty."""
    next_stop = model.units[unit]["next_stop"]
    cost = model.change_threshold if next_stop >= 0 and place != next_stop else 0.0
    if place < len(model.demand):
        cost += model.first_stop_costs[place, unit]
    return cost


@inline
def settle(model: Model, state: State, incident: int) -> None:
    """Work out an incident's times and cost from the arrivals of its units."""
    target, outcome = model.incidents[incident], state.outcomes[incident]
    touch(state, incident)
    crew = range(target["visits_from"], target["visits_to"])
    team_start, is_visited = 0.0, False
    for index in crew:
        if state.visits[index]["unit"] != NOBODY:
            is_visited = True
            if target["together"]:
                team_start = max(team_start, state.visits[index]["arrive"])
    helped, second, finish = target["helped_at"], np.inf, target["busy_until"]
    for index in crew:
        visit = state.visits[index]
        if visit["unit"] != NOBODY:
            start = max(visit["arrive"], team_start)
            if target["together"] and visit["finish"] != start + visit["work"]:
                _enqueue(model, state, visit["unit"])
            visit["finish"] = start + visit["work"]
            helped, second = min(helped, start), min(second, max(helped, start))
            finish = max(finish, visit["finish"])
    if target["together"]:
        second = target["helped_at"]
    for index in crew:
        visit = state.visits[index]
        visit["slack"] = 0.0 if target["together"] else finish - visit["finish"]
        visit["lead"] = max(0.0, second - max(visit["arrive"], team_start))
    outcome["start"], outcome["helped"], outcome["finish"] = team_start, helped, finish
    if incident < len(model.demand):
        cost = target["severity"] * finish + target["start_weight"] * helped
        outcome["cost"] = cost if is_visited else 0.0


@helper
def change(state: State) -> tuple[float, float]:
    """What this round has added to the unmet weight and to the cost."""
    unmet, cost = 0.0, 0.0
    for at in range(state.counts[0]["touched"]):
        now, kept = state.outcomes[state.touched[at]], state.kept_outcomes[state.touched[at]]
        unmet += now["unmet"] - kept["unmet"]
        cost += now["cost"] - kept["cost"]
    return unmet, cost


@helper
def end_round(model: Model, state: State, keep: bool) -> None:
    counts = state.counts[0]
    for at in range(counts["touched"]):
        incident = state.touched[at]
        target, outcome = model.incidents[incident], state.outcomes[incident]
        outcome["touched"], outcome["pending"] = False, False
        if keep:
            state.kept_outcomes[incident] = outcome
        else:
            state.outcomes[incident] = state.kept_outcomes[incident]
        for index in range(target["visits_from"], target["visits_to"]):
            if keep:
                state.kept_visits[index] = state.visits[index]
            else:
                state.visits[index] = state.kept_visits[index]
    for at in range(counts["queued"]):
        state.outcomes[stand_in(model, state.queue[at])]["queued"] = False
    counts["touched"], counts["pending"], counts["queued"] = 0, 0, 0
