"""The second half of pricing: labelling over ng-routes.

Routes grow backwards from their last stop, since a stop's cost then depends only on the severity
behind it. Where lateness matters they grow forwards in time. A label remembers only some of its
visits; when that lets a good route repeat a stop, the memory is widened for another pass.
The quick mode never repeats a stop, but compares labels as if they had visited nothing.
"""

from typing import Any

import numpy as np

from solvers.jit import helper, inline
from solvers.rescue.kernels.label_heap import pop, push
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import (
    MOST_STOPS,
    TWIN_SLOTS,
    Network,
    Request,
    Workspace,
)

FINISHED, WIDENED, GAVE_UP = range(3)


@helper
def label_routes(model: Model, network: Network, space: Workspace, request: Request) -> int:
    """One pass, which leaves each candidate's `best` route."""
    state, root, outcome = space.state[0], space.labels[0], FINISHED
    unit, count, state["exact"] = state["unit"], state["count"], request.exact
    vehicle, forwards = model.units[unit], network.forwards[unit]
    state["target"], state["made"], state["waiting"] = request.targets[unit], 1, 1
    state["next_limit"], space.heap[0] = -np.inf, 0
    root["at"], root["load"], root["cost"] = count, vehicle["available_at"] * forwards, 0.0
    while state["waiting"]:
        if request.stop[0] or state["made"] + count > request.most_labels:
            return GAVE_UP
        index = pop(space)
        label = space.labels[index]
        if label["length"] >= MOST_STOPS:
            return GAVE_UP
        if label["load"] >= state["next_limit"]:
            _note_spent(space, label["load"])
        if index:
            here = space.candidates[label["at"]]
            if _is_dominated(space, label):
                continue
            label["older"], here["newest"] = here["newest"], index
            here["cheapest"] = min(here["cheapest"], label["cost"])
            approach = 0.0 if forwards else vehicle["available_at"] + here["first_leg"]
            value = label["cost"] + approach * label["load"]
            if label["repeats"] and (value < state["target"] or label["length"] > count):
                _widen_memory(space, index)
                outcome = WIDENED
                continue
            if not label["repeats"] and value < here["best_value"]:
                here["best"], here["best_value"] = index, value
                state["target"] = min(state["target"], value if request.exact else np.inf)
        _extend(model, network, space, index)
    return outcome


@inline
def _extend(model: Model, network: Network, space: Workspace, index: int) -> None:
    state, label, earlier = space.state[0], space.labels[index], index
    while earlier:
        space.candidates[space.labels[earlier]["at"]]["seen_by"] = index
        earlier = space.labels[earlier]["parent"]
    forwards = network.forwards[state["unit"]]
    for at in range(state["count"]):
        stop = space.candidates[at]
        if label["load"] >= stop["limit"] or label["barred"] & stop["bit"] or at == label["at"]:
            continue
        leg = _leg(model, space, label["at"], at, forwards)
        if leg == np.inf:
            continue
        if forwards:
            load = label["load"] + leg + stop["work"]
            late = max(0.0, load - model.incidents[stop["incident"]]["deadline"])
            late += max(0.0, load - model.units[state["unit"]]["until"])
            cost = stop["severity"] * load + model.lateness_penalty * late - stop["prize"]
            is_hopeless = cost >= 0 and stop["limit"] < np.inf
        else:
            load = label["load"] + stop["severity"]
            cost = leg * label["load"] + stop["work"] * load - stop["prize"]
            approach = space.approach[min(int(load / network.grain), state["top"]), at]
            ahead = approach["second"] if approach["before"] == label["at"] else approach["best"]
            is_hopeless = label["cost"] + cost + ahead >= state["target"]
        if not is_hopeless and (state["exact"] or stop["seen_by"] != index):
            new = space.labels[state["made"]]
            new["at"], new["load"], new["cost"] = at, load, label["cost"] + cost
            new["barred"] = label["barred"] & stop["remembers"] | stop["bit"]
            new["repeats"] = label["repeats"] or stop["seen_by"] == index
            new["parent"], new["length"] = index, label["length"] + 1
            _keep_unless_beaten(space, int(load / network.grain) & (TWIN_SLOTS - 1))


@inline
def _leg(model: Model, space: Workspace, at: int, onward: int, forwards: bool) -> float:
    """From a label's candidate to the next. No leg leads on to a stop marked first."""
    if at == space.state[0]["count"]:  # the empty label
        return float(space.candidates[onward]["first_leg"]) if forwards else 0.0
    vehicle = model.units[space.state[0]["unit"]]
    here, there = space.candidates[at], space.candidates[onward]
    if here["first"] != there["first"] and there["first"] == forwards:
        return np.inf
    if forwards:
        time = model.times[vehicle["table"], here["incident"], there["incident"]]
    else:
        time = model.times_into[vehicle["table"], here["incident"], there["incident"]]
    return float(vehicle["scale"] * time)


@inline
def _keep_unless_beaten(space: Workspace, slot: int) -> None:
    """Most new labels lose to a twin that is still waiting, which is quick to find."""
    state = space.state[0]
    new = space.labels[state["made"]]
    index = space.twins[new["at"], slot]
    twin = space.labels[index if index < state["made"] else 0]  # it may be from an earlier pass
    is_twin = twin["at"] == new["at"] and twin["load"] <= new["load"]
    if (is_twin and _beats(space, twin, new)) or _is_dominated(space, new):
        return
    if not is_twin or new["cost"] < twin["cost"]:
        space.twins[new["at"], slot] = state["made"]
    push(space, state["made"])
    state["made"] += 1


@inline
def _note_spent(space: Workspace, load: float) -> None:
    state = space.state[0]
    state["spent"], state["next_limit"] = 0, np.inf
    for index in range(state["count"]):
        stop = space.candidates[index]
        if load >= stop["limit"]:
            state["spent"] |= stop["bit"]
        else:
            state["next_limit"] = min(state["next_limit"], stop["limit"])


@inline
def _beats(space: Workspace, rival: Any, label: Any) -> bool:
    """For a rival at the same stop, with no more load."""
    is_as_free = rival["barred"] & ~(label["barred"] | space.state[0]["spent"]) == 0
    return bool(rival["cost"] <= label["cost"] and is_as_free)


@inline
def _is_dominated(space: Workspace, label: Any) -> bool:
    """Whether a settled label beats this one. Labels settle in order of load."""
    here = space.candidates[label["at"]]
    index = here["newest"] if here["cheapest"] <= label["cost"] else 0
    while index and not _beats(space, space.labels[index], label):
        index = space.labels[index]["older"]
    return bool(index)


@inline
def memory_bit(incident: int) -> int:
    """Incidents may share a bit: to remember more than is needed only costs time."""
    return 1 << incident % 63


@inline
def _widen_memory(space: Workspace, index: int) -> None:
    """Make the stops between two visits to one incident remember it."""
    labels, stops = space.labels, space.candidates
    memory = space.memory[space.state[0]["unit"]]
    while index:
        repeated, between = labels[index]["at"], labels[index]["parent"]
        index = earlier = between
        while earlier and labels[earlier]["at"] != repeated:
            earlier = labels[earlier]["parent"]
        while earlier and between != earlier:
            incident = stops[labels[between]["at"]]["incident"]
            memory[stops[repeated]["incident"]] |= memory_bit(incident)
            between = labels[between]["parent"]
