"""Bounds what a route can be worth before it reaches a stop, so that few labels are needed.

The recursion is that of the labels, turned round and without memory: a route may come back to a
stop, only not straight from the next one.
"""

import numpy as np

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import Request, Workspace


@helper
def bound_approaches(model: Model, space: Workspace, request: Request, grain: float) -> float:
    """Fill in `approach`, and return a bound on the value of any whole route."""
    state = space.state[0]
    for behind in range(state["top"], -1, -1):
        if request.stop[0]:
            return -np.inf
        listed = _list_departures(space, behind, grain)
        for index in range(state["count"]):
            stop = space.candidates[index]
            # A label's load may come to a grain more than the grains of its stops.
            if behind == state["top"] or (behind - stop["grains"] - 1) * grain < stop["limit"]:
                _bound_approach(model, space, (behind, index), listed, grain)
    return min(0.0, float(space.departures[0]["best"])) if listed else 0.0


@inline
def _bound_approach(
    model: Model, space: Workspace, cell: tuple[int, int], listed: int, grain: float
) -> None:
    (behind, index), vehicle = cell, model.units[space.state[0]["unit"]]
    stop, load = space.candidates[index], behind * grain
    floor = space.completion[behind] + stop["least_leg"] * load
    best, second, before = floor, floor, -1
    if behind < space.state[0]["top"] and behind >= max(1, stop["grains"]):
        best, second = (vehicle["available_at"] + stop["first_leg"]) * load, np.inf
        for rank in range(listed):
            earlier = space.departures[rank]
            soonest = earlier["best"] + stop["least_leg"] * load
            if soonest >= second:
                break
            if rank == len(space.departures) - 1:  # it stands for all that are not listed
                best, second = min(best, soonest), soonest
            elif earlier["at"] != index:
                leg = model.times[vehicle["table"], earlier["incident"], stop["incident"]]
                value = earlier["second"] if earlier["before"] == index else earlier["best"]
                value += vehicle["scale"] * leg * load
                if value < best:
                    best, second, before = value, best, earlier["at"]
                elif value < second:
                    second = value
    approach = space.approach[cell]
    approach["best"], approach["second"] = max(best, floor), max(second, floor)
    approach["before"] = before


@inline
def _list_departures(space: Workspace, behind: int, grain: float) -> int:
    """List the stops that are worth most at their end, with this many grains behind them."""
    departures, top, listed = space.departures, space.state[0]["top"], 0
    for index in range(space.state[0]["count"]):
        stop = space.candidates[index]
        if behind * grain >= stop["limit"] or stop["least_leg"] == np.inf:
            continue
        total = behind + stop["grains"]
        own = stop["work"] * total * grain - stop["prize"]
        best = second = space.completion[min(total, top)] + stop["least_leg"] * total * grain
        before = -1
        if behind < total <= top:
            approach = space.approach[total, index]
            best, second, before = approach["best"], approach["second"], approach["before"]
        if listed == len(departures) and best + own >= departures[listed - 1]["best"]:
            continue
        listed = min(listed + 1, len(departures))
        rank = listed - 1
        while rank and departures[rank - 1]["best"] > best + own:
            departures[rank] = departures[rank - 1]
            rank -= 1
        new = departures[rank]
        new["best"], new["second"], new["before"] = best + own, second + own, before
        new["at"], new["incident"] = index, stop["incident"]
    return listed
