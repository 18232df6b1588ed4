"""Finds the cheapest place for one visit in one route."""

from typing import Any

import numpy as np

from solvers.jit import inline
from solvers.rescue.kernels.layout import Model, Records, State


@inline
def cheapest_gap(
    model: Model, state: State, incident: int, option: Any, cutoff: float
) -> tuple[int, float]:
    """The position and added cost of the best place below `cutoff`.

    If there is none, position 0 and a cost that no place is below. A place costs O(1), unless the
    delay makes a later stop late.
    """
    unit, work, target = option["unit"], option["work"], model.incidents[incident]
    vehicle, route, slots = model.units[unit], state.routes[unit], state.slots[unit]
    into = model.times_into[vehicle["table"], incident]
    onward = model.times[vehicle["table"], incident]
    earliest = 1 if target["first"] else route["firsts"] + 1
    latest = route["firsts"] + 1 if target["first"] else route["size"] + 1
    best, least = 0, np.inf
    for position in range(earliest, latest + 1):
        before, after = slots[position - 1], slots[position]
        cost = change_cost(model, state, unit, incident) if position == 1 else 0.0
        busy = work + vehicle["scale"] * into[before["place"]]
        finish, delay = before["finish"] + busy, 0.0
        cost += target["severity"] * finish
        if position <= route["size"]:
            delay = busy + vehicle["scale"] * onward[after["place"]] - after["leg"]
            cost += after["weight"] * delay
        least = cost if cost < least else least
        if not cost < cutoff:
            continue
        late = max(0.0, finish - target["deadline"]) + max(0.0, finish - vehicle["until"])
        if delay > after["slack"]:
            late += _new_lateness(model, slots, position, delay, vehicle["until"])
        cost += model.lateness_penalty * late
        if cost < cutoff:
            best, cutoff = position, cost
    return best, cutoff if best else least


@inline
def change_cost(model: Model, state: State, unit: int, incident: int) -> float:
    """What making the incident the unit's next stop adds to the cost of changing the plan."""
    next_stop = model.units[unit]["next_stop"]
    if next_stop < 0:
        return 0.0
    if next_stop == incident:
        return -model.change_threshold
    on_course = state.routes[unit]["size"] > 0 and state.slots[unit, 1]["place"] == next_stop
    return model.change_threshold if on_course else 0.0


@inline
def _new_lateness(model: Model, slots: Records, position: int, delay: float, until: float) -> float:
    """The minutes by which a delay makes stops late that were on time."""
    late = 0.0
    while delay > slots[position]["slack"]:
        finish = slots[position]["finish"]
        for limit in (model.incidents[slots[position]["place"]]["deadline"], until):
            if finish <= limit:
                late += max(0.0, finish + delay - limit)
        position += 1
    return late
