"""Prices every unit: bounds the value of its routes, and lists the best ones."""

import numpy as np

from solvers.jit import inline, kernel
from solvers.rescue.kernels.approaches import bound_approaches
from solvers.rescue.kernels.labels import FINISHED, WIDENED, label_routes, memory_bit
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import (
    MOST_CANDIDATES,
    MOST_REMEMBERED,
    MOST_STOPS,
    Found,
    Network,
    Request,
    Workspace,
)
from solvers.rescue.kernels.relaxation import list_candidates, relax
from solvers.rescue.kernels.smith import adopt_relaxed_routes

ROUTES_A_UNIT = 3
MOST_APPROACHES = 100_000


@kernel
def price(model: Model, network: Network, space: Workspace, request: Request, found: Found) -> int:
    """Fill in `found`, which must come in blank, and return the number of routes."""
    listed = 0
    for unit in range(len(model.units)):
        if request.stop[0]:
            break
        target, available_at = request.targets[unit], model.units[unit]["available_at"]
        count = list_candidates(model, network, space, unit, request.prizes[unit])
        top = relax(space, count, available_at, network.grain, found.visits[unit])
        found.least[unit] = min(space.completion[0], target)
        found.settled[unit] = space.completion[0] >= target
        if found.settled[unit]:
            continue
        state, forwards = space.state[0], network.forwards[unit]
        state["unit"], state["count"], state["top"] = unit, count, top
        is_too_long = count > MOST_STOPS and count * top > MOST_APPROACHES
        if not forwards and adopt_relaxed_routes(model, space, target, ROUTES_A_UNIT):
            is_exact = True
        elif count > MOST_CANDIDATES or is_too_long or not request.most_labels:
            continue
        else:
            is_exact = _label(model, network, space, request, found) and request.exact
        best, listed = listed, _list_routes(space, found, listed, forwards)
        if is_exact:
            found.least[unit] = found.routes[best]["value"] if listed > best else target
            found.settled[unit] = True
            for index in range(count):
                found.visits[unit, space.candidates[index]["incident"]] = False
            for position in range(found.routes[best]["length"] if listed > best else 0):
                found.visits[unit, found.stops[best, position]] = True
    return listed


@inline
def _label(
    model: Model, network: Network, space: Workspace, request: Request, found: Found
) -> bool:
    """Whether the labels got to the end."""
    unit = space.state[0]["unit"]
    if network.forwards[unit]:
        _limit_times(network, space)
    else:
        least = bound_approaches(model, space, request, network.grain)
        found.least[unit] = min(max(found.least[unit], least), request.targets[unit])
    outcome = WIDENED
    while outcome == WIDENED and _begin_pass(space, request):
        outcome = label_routes(model, network, space, request)
    return outcome == FINISHED


@inline
def _limit_times(network: Network, space: Workspace) -> None:
    """Going forwards, a label's load is its time."""
    for stop in space.candidates[: space.state[0]["count"]]:
        if network.least_delay[space.state[0]["unit"], stop["incident"]] >= 0:
            stop["limit"] = stop["prize"] / stop["severity"] - stop["work"] - stop["least_leg"]


@inline
def _begin_pass(space: Workspace, request: Request) -> bool:
    """False if there is too much to remember. The quick mode needs no memory."""
    unit, count = space.state[0]["unit"], space.state[0]["count"]
    memory, stops, bits = space.memory[unit], space.candidates, 0
    for index in range(count):
        stop = stops[index]
        stop["newest"], stop["cheapest"], stop["seen_by"] = 0, np.inf, -1
        stop["best"], stop["best_value"] = 0, request.targets[unit]
        stop["bit"], stop["remembers"] = 0, 0
    for index in range(count if request.exact else 0):
        remembering = memory[stops[index]["incident"]]
        for other in range(count if remembering else 0):
            if remembering & memory_bit(stops[other]["incident"]):
                stops[index]["bit"] = 1 << min(bits, MOST_REMEMBERED - 1)
                stops[other]["remembers"] |= stops[index]["bit"]
        bits += stops[index]["bit"] != 0
    if bits > MOST_REMEMBERED:  # start afresh next time: much of it is from other prizes
        for index in range(count):
            memory[stops[index]["incident"]] = 0
    return bits <= MOST_REMEMBERED


@inline
def _list_routes(space: Workspace, found: Found, listed: int, forwards: bool) -> int:
    """Copy out the unit's best routes, best first. Returns the new number of routes."""
    unit, count = space.state[0]["unit"], space.state[0]["count"]
    for _ in range(ROUTES_A_UNIT):
        winner = space.candidates[0]
        for index in range(1, count):
            if space.candidates[index]["best_value"] < winner["best_value"]:
                winner = space.candidates[index]
        if winner["best"] == 0:
            break
        label, route = space.labels[winner["best"]], found.routes[listed]
        route["unit"], route["length"], route["value"] = unit, label["length"], winner["best_value"]
        route["harm"] = route["value"]
        for step in range(route["length"]):
            route["harm"] += space.candidates[label["at"]]["prize"]
            position = route["length"] - 1 - step if forwards else step
            found.stops[listed, position] = space.candidates[label["at"]]["incident"]
            label = space.labels[label["parent"]]
        winner["best"], winner["best_value"] = 0, np.inf
        listed += 1
    return listed
