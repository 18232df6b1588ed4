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
from solvers.rescue.kernels.pricing_layout import TWIN_SLOTS, Network, Request, Workspace

FINISHED, WIDENED, GAVE_UP = range(3)


@helper
def label_routes(
    model: Model,
    network: Network,
    space: Workspace,
    request: Request,
    unit: int,
    sizes: tuple[int, int],
) -> int:
    """One pass, which leaves each candidate's `best` route. `sizes`: candidates, top of `relax`."""
    (count, top), vehicle, forwards = sizes, model.units[unit], network.forwards[unit]
    state, root, outcome = space.state[0], space.labels[0], FINISHED
    state["unit"], state["count"], state["top"], state["exact"] = unit, count, top, request.exact
    state["target"], state["made"], state["waiting"] = request.targets[unit], 1, 1
    state["next_limit"], space.heap[0] = -np.inf, 0
    root["at"], root["load"], root["cost"] = count, vehicle["available_at"] * forwards, 0.0
    while state["waiting"]:
        if request.stop[0] or state["made"] + count > request.most_labels:
            return GAVE_UP
        index = pop(space)
        label = space.labels[index]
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
    for at in range(state["count"]):
        stop, leg = space.candidates[at], space.legs[label["at"], at]
        if label["load"] >= stop["limit"] or label["barred"] & stop["bit"] or leg == np.inf:
            continue
        if network.forwards[state["unit"]]:
            load = label["load"] + leg + stop["work"]
            late = max(0.0, load - model.incidents[stop["incident"]]["deadline"])
            late += max(0.0, load - model.units[state["unit"]]["until"])
            cost = stop["severity"] * load + model.lateness_penalty * late - stop["prize"]
            is_hopeless = cost >= 0 and stop["limit"] < np.inf
        else:
            load = label["load"] + stop["severity"]
            cost = leg * label["load"] + stop["work"] * load - stop["prize"]
            ahead = space.completion[min(int(load / network.grain), state["top"])]
            is_hopeless = label["cost"] + cost + stop["least_leg"] * load + ahead >= state["target"]
        if not is_hopeless and (state["exact"] or stop["seen_by"] != index):
            new = space.labels[state["made"]]
            new["at"], new["load"], new["cost"] = at, load, label["cost"] + cost
            new["barred"] = label["barred"] & stop["remembers"] | stop["bit"]
            new["repeats"] = label["repeats"] or stop["seen_by"] == index
            new["parent"], new["length"] = index, label["length"] + 1
            _keep_unless_beaten(space, int(load / network.grain) & (TWIN_SLOTS - 1))


@inline
def _keep_unless_beaten(space: Workspace, slot: int) -> None:
    """Most new labels lose to a twin that is still waiting, which is quick to find."""
    state = space.state[0]
    new = space.labels[state["made"]]
    twin = space.labels[space.twins[new["at"], slot]]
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
def _widen_memory(space: Workspace, index: int) -> None:
    """Make the stops between two visits to one incident remember it."""
    labels, stops = space.labels, space.candidates
    memory = space.memory[space.state[0]["unit"] % len(space.memory)]
    while index:
        repeated, between = labels[index]["at"], labels[index]["parent"]
        index = earlier = between
        while earlier and labels[earlier]["at"] != repeated:
            earlier = labels[earlier]["parent"]
        while earlier and between != earlier:
            memory[stops[labels[between]["at"]]["incident"], stops[repeated]["incident"]] = True
            between = labels[between]["parent"]
