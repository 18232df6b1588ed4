"""Prices every unit: bounds the value of its routes, and lists the best ones."""

import numpy as np

from solvers.jit import inline, kernel
from solvers.rescue.kernels.labels import FINISHED, WIDENED, label_routes
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import (
    MOST_CANDIDATES,
    MOST_REMEMBERED,
    TWIN_SLOTS,
    Found,
    Network,
    Request,
    Workspace,
)
from solvers.rescue.kernels.relaxation import list_candidates, relax

ROUTES_A_UNIT = 3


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
        if found.settled[unit] or count > MOST_CANDIDATES or request.most_labels == 0:
            continue
        _lay_out_legs(model, network, space, unit, count)
        outcome = WIDENED
        while outcome == WIDENED and _begin_pass(space, request, unit, count):
            outcome = label_routes(model, network, space, request, unit, (count, top))
        best = listed
        listed = _list_routes(space, found, (unit, count, listed), network.forwards[unit])
        if outcome == FINISHED and request.exact:
            found.least[unit] = found.routes[best]["value"] if listed > best else target
            found.settled[unit] = True
            for index in range(count):
                found.visits[unit, space.candidates[index]["incident"]] = False
            for position in range(found.routes[best]["length"] if listed > best else 0):
                found.visits[unit, found.stops[best, position]] = True
    return listed


@inline
def _lay_out_legs(model: Model, network: Network, space: Workspace, unit: int, count: int) -> None:
    """Row `count` holds the legs from the empty label. No leg leads on to a stop marked first."""
    vehicle, forwards = model.units[unit], network.forwards[unit]
    for origin in range(count):
        stop = space.candidates[origin]
        incident = stop["incident"]
        space.legs[count, origin] = stop["first_leg"] if forwards else 0.0
        if forwards and network.least_delay[unit, incident] >= 0:
            stop["limit"] = stop["prize"] / stop["severity"] - stop["work"] - stop["least_leg"]
        for end in range(count):
            other = space.candidates[end]["incident"]
            leg = vehicle["scale"] * model.times[vehicle["table"], incident, other]
            if (
                end == origin
                or model.incidents[other]["first"] > model.incidents[incident]["first"]
            ):
                leg = np.inf
            if forwards:
                space.legs[origin, end] = leg
            else:
                space.legs[end, origin] = leg


@inline
def _begin_pass(space: Workspace, request: Request, unit: int, count: int) -> bool:
    """False if there is too much to remember. The quick mode needs no memory."""
    memory, stops, bits = space.memory[unit % len(space.memory)], space.candidates, 0
    for index in range(count):
        stop = stops[index]
        stop["newest"], stop["cheapest"], stop["seen_by"] = 0, np.inf, -1
        stop["best"], stop["best_value"] = 0, request.targets[unit]
        stop["bit"], stop["remembers"] = 0, 0
        for slot in range(TWIN_SLOTS):
            space.twins[index, slot] = 0
    for index in range(count if request.exact else 0):
        for other in range(count):
            if memory[stops[other]["incident"], stops[index]["incident"]]:
                stops[index]["bit"] = 1 << min(bits, MOST_REMEMBERED - 1)
                stops[other]["remembers"] |= stops[index]["bit"]
        bits += stops[index]["bit"] != 0
    if bits > MOST_REMEMBERED:  # start afresh next time: much of it is from other prizes
        for index in range(count):
            for other in range(count):
                memory[stops[other]["incident"], stops[index]["incident"]] = False
    return bits <= MOST_REMEMBERED


@inline
def _list_routes(
    space: Workspace, found: Found, counts: tuple[int, int, int], forwards: bool
) -> int:
    """Copy out the unit's best routes, best first. Returns the new number of routes."""
    unit, count, listed = counts
    for _ in range(ROUTES_A_UNIT):
        winner = space.candidates[0]
        for index in range(1, count):
            if space.candidates[index]["best_value"] < winner["best_value"]:
                winner = space.candidates[index]
        if winner["best"] == 0:
            break
        label, route = space.labels[winner["best"]], found.routes[listed]
        route["unit"], route["length"], route["value"] = unit, label["length"], winner["best_value"]
        for step in range(route["length"]):
            position = route["length"] - 1 - step if forwards else step
            found.stops[listed, position] = space.candidates[label["at"]]["incident"]
            label = space.labels[label["parent"]]
        winner["best"], winner["best_value"] = 0, np.inf
        listed += 1
    return listed
