"""Edits routes, keeps their timetables current, and can undo a round of edits."""

import numpy as np

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model, State


@helper
def refresh(model: Model, state: State, unit: int) -> None:
    """Work out everything about a route from its places."""
    vehicle, route, slots = model.units[unit], state.routes[unit], state.slots[unit]
    times, size = model.times[vehicle["table"]], route["size"]
    clock, cost, firsts = vehicle["available_at"], 0.0, 0
    slots[0]["finish"] = clock
    for position in range(1, size + 1):
        slot = slots[position]
        incident = model.incidents[slot["place"]]
        slot["leg"] = vehicle["scale"] * times[slots[position - 1]["place"], slot["place"]]
        clock += slot["leg"] + model.pairs[unit, slot["place"]]["work"]
        slot["finish"], slot["weight"], slot["slack"] = clock, incident["severity"], np.inf
        cost += incident["severity"] * clock
        firsts += incident["first"]
        for limit in (incident["deadline"], vehicle["until"]):
            if clock > limit:
                cost += model.lateness_penalty * (clock - limit)
                slot["weight"] += model.lateness_penalty
            elif limit - clock < slot["slack"]:
                slot["slack"] = limit - clock
    weight, slack = 0.0, np.inf
    slots[size + 1]["weight"], slots[size + 1]["slack"] = weight, slack
    for position in range(size, 0, -1):
        weight += slots[position]["weight"]
        slack = min(slack, slots[position]["slack"])
        slots[position]["weight"], slots[position]["slack"] = weight, slack
    if vehicle["next_stop"] >= 0 and (size == 0 or slots[1]["place"] != vehicle["next_stop"]):
        cost += model.change_threshold
    route["cost"], route["firsts"] = cost, firsts


@inline
def touch(state: State, unit: int) -> None:
    """Save a route before its first edit of the round."""
    if not state.routes[unit]["touched"]:
        state.saved_routes[unit] = state.routes[unit]
        for position in range(state.routes[unit]["size"] + 2):
            state.saved_slots[unit, position] = state.slots[unit, position]
        state.routes[unit]["touched"] = True
        state.touched[state.totals[0]["touched"]] = unit
        state.totals[0]["touched"] += 1


@inline
def mark_pending(state: State, incident: int) -> None:
    if not state.is_pending[incident]:
        state.is_pending[incident] = True
        state.pending[state.totals[0]["pending"]] = incident
        state.totals[0]["pending"] += 1


@inline
def position_of(state: State, unit: int, incident: int) -> int:
    position = 1
    while state.slots[unit, position]["place"] != incident:
        position += 1
    return position


@inline
def add_stop(state: State, unit: int, position: int, incident: int) -> None:
    """The route needs a `refresh` afterwards."""
    touch(state, unit)
    slots = state.slots[unit]
    state.routes[unit]["size"] += 1
    for later in range(state.routes[unit]["size"], position, -1):
        slots[later]["place"] = slots[later - 1]["place"]
    slots[position]["place"] = incident
    state.visits[incident, unit] = True


@helper
def remove_pending(state: State) -> None:
    """Take every visit to a pending incident out. The routes need a `refresh` afterwards."""
    for index in range(state.totals[0]["pending"]):
        visitors = state.visits[state.pending[index]]
        for unit in range(len(visitors)):
            if visitors[unit]:
                visitors[unit] = False
                touch(state, unit)
    for index in range(state.totals[0]["touched"]):
        unit, size = state.touched[index], 0
        slots = state.slots[unit]
        for position in range(1, state.routes[unit]["size"] + 1):
            if not state.is_pending[slots[position]["place"]]:
                size += 1
                slots[size]["place"] = slots[position]["place"]
        state.routes[unit]["size"] = size


@inline
def cost_change(state: State) -> float:
    change = 0.0
    for index in range(state.totals[0]["touched"]):
        unit = state.touched[index]
        change += state.routes[unit]["cost"] - state.saved_routes[unit]["cost"]
    return change


@helper
def end_round(state: State, keep: bool) -> None:
    totals = state.totals[0]
    for index in range(totals["touched"]):
        unit = state.touched[index]
        route, slots = state.routes[unit], state.slots[unit]
        if keep:
            totals["cost"] += route["cost"] - state.saved_routes[unit]["cost"]
            route["touched"] = False
            continue
        for position in range(1, route["size"] + 1):
            state.visits[slots[position]["place"], unit] = False
        state.routes[unit] = state.saved_routes[unit]
        for position in range(route["size"] + 2):
            slots[position] = state.saved_slots[unit, position]
        for position in range(1, route["size"] + 1):
            state.visits[slots[position]["place"], unit] = True
    for index in range(totals["pending"]):
        incident = state.pending[index]
        state.is_pending[incident] = False
        if keep:
            totals["unmet"] += state.new_unmet[incident] - state.unmet[incident]
            state.unmet[incident] = state.new_unmet[incident]
    totals["touched"], totals["pending"] = 0, 0
