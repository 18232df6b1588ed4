"""The second half of pricing: labelling over ng-routes.

Routes grow backwards from their last stop, since a stop's cost then depends only on the severity
behind it. Where lateness matters they grow forwards in time. A label remembers only some of its
visits; when that lets a good route repeat a stop, the memory is widened for another pass.
"""

from typing import Any

import numpy as np

from solvers.jit import helper, inline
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
    (count, top), labels, stops = sizes, space.labels, space.candidates
    vehicle, forwards = model.units[unit], network.forwards[unit]
    target, outcome = request.targets[unit], FINISHED
    root = labels[0]
    root["at"], root["load"], root["cost"] = count, vehicle["available_at"] * forwards, 0.0
    root["barred"], root["visited"], root["length"], root["repeats"] = 0, 0, 0, False
    space.heap[0], made, waiting = 0, 1, 1
    spent, next_limit = 0, -np.inf
    while waiting:
        if request.stop[0] or made + count > request.most_labels:
            return GAVE_UP
        index, waiting = _pop(space, waiting), waiting - 1
        label = labels[index]
        if label["load"] >= next_limit:
            spent, next_limit = _spent_candidates(space, count, label["load"])
        if index:
            here = stops[label["at"]]
            if _is_dominated(space, label, spent, request.exact):
                continue
            label["older"], here["newest"] = here["newest"], index
            here["cheapest"] = min(here["cheapest"], label["cost"])
            approach = 0.0 if forwards else vehicle["available_at"] + here["first_leg"]
            value = label["cost"] + approach * label["load"]
            if label["repeats"] and (value < target or label["length"] > count):
                _widen_memory(space, unit, index)
                outcome = WIDENED
                continue
            if not label["repeats"] and value < here["best_value"]:
                here["best"], here["best_value"] = index, value
                target = min(target, value) if request.exact else target
        for at in range(count):
            stop, leg, new = stops[at], space.legs[label["at"], at], labels[made]
            if (label["barred"] | spent) >> at & 1 or leg == np.inf:
                continue
            if forwards:
                load = label["load"] + leg + stop["work"]
                late = max(0.0, load - model.incidents[stop["incident"]]["deadline"])
                late += max(0.0, load - vehicle["until"])
                cost = stop["severity"] * load + model.lateness_penalty * late - stop["prize"]
                if cost >= 0 and stop["limit"] < np.inf:
                    continue
            else:
                load = label["load"] + stop["severity"]
                cost = leg * label["load"] + stop["work"] * load - stop["prize"]
                ahead = space.completion[min(int(load / network.grain), top)]
                if label["cost"] + cost + stop["least_leg"] * load + ahead >= target:
                    continue
            new["at"], new["load"], new["cost"] = at, load, label["cost"] + cost
            new["barred"] = label["barred"] & stop["remembers"] | 1 << at
            slot = int(load / network.grain) & (TWIN_SLOTS - 1)
            twin = labels[space.twins[at, slot]]
            if (
                twin["at"] == at
                and twin["load"] <= load
                and _beats(twin, new, spent, request.exact)
            ):
                continue
            if _is_dominated(space, new, spent, request.exact):
                continue
            if twin["at"] != at or twin["load"] != load or new["cost"] < twin["cost"]:
                space.twins[at, slot] = made
            new["visited"], new["parent"] = label["visited"] | 1 << at, index
            new["repeats"] = label["repeats"] or new["visited"] == label["visited"]
            new["length"] = label["length"] + 1
            _push(space, waiting, made)
            made, waiting = made + 1, waiting + 1
    return outcome


@inline
def _spent_candidates(space: Workspace, count: int, load: float) -> tuple[int, float]:
    """The candidates that no longer pay at this load, and the load at which the next one stops."""
    spent, next_limit = 0, np.inf
    for index in range(count):
        if load >= space.candidates[index]["limit"]:
            spent |= 1 << index
        else:
            next_limit = min(next_limit, space.candidates[index]["limit"])
    return spent, next_limit


@inline
def _beats(rival: Any, label: Any, spent: int, exact: bool) -> bool:
    """For a rival at the same stop with no more load. The quick mode overlooks what is barred."""
    freer = not exact or rival["barred"] & ~(label["barred"] | spent) == 0
    return bool(rival["cost"] <= label["cost"] and freer)


@inline
def _is_dominated(space: Workspace, label: Any, spent: int, exact: bool) -> bool:
    """Whether a settled label beats this one. Labels settle in order of load."""
    here = space.candidates[label["at"]]
    index = here["newest"] if here["cheapest"] <= label["cost"] else 0
    while index and not _beats(space.labels[index], label, spent, exact):
        index = space.labels[index]["older"]
    return bool(index)


@inline
def _widen_memory(space: Workspace, unit: int, index: int) -> None:
    """Make the stops between two visits to one incident remember it."""
    while index:
        label = space.labels[index]
        between, repeated = space.labels[label["parent"]], label["at"]
        while between["visited"] >> repeated & 1 and between["at"] != repeated:
            incident = space.candidates[between["at"]]["incident"]
            space.memory[
                unit % len(space.memory), incident, space.candidates[repeated]["incident"]
            ] = True
            between = space.labels[between["parent"]]
        index = label["parent"]


@inline
def _precedes(space: Workspace, one: int, other: int) -> bool:
    first, second = space.labels[one], space.labels[other]
    if first["load"] == second["load"]:
        return bool(first["cost"] < second["cost"])
    return bool(first["load"] < second["load"])


@inline
def _push(space: Workspace, size: int, index: int) -> None:
    heap, at = space.heap, size
    while at and _precedes(space, index, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = index


@inline
def _pop(space: Workspace, size: int) -> int:
    heap, at = space.heap, 0
    top, last = heap[0], heap[size - 1]
    while 2 * at + 2 < size:
        child = 2 * at + 1
        child += child + 2 < size and _precedes(space, heap[child + 1], heap[child])
        if not _precedes(space, heap[child], last):
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return int(top)
