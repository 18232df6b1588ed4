"""Where travel makes no difference, the relaxation's own routes are the best, in Smith's order."""

import numpy as np

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import MOST_STOPS, Workspace

TOLERANCE = 1e-11


@helper
def adopt_relaxed_routes(model: Model, space: Workspace, target: float, most: int) -> bool:
    """Whether the relaxation's best route is worth what it promised, so that none is better.

    If so, it and a few more are left as labels, each as the `best` of its last stop.
    """
    state, tried = space.state[0], 0
    state["made"] = 1
    for index in range(state["count"]):
        space.candidates[index]["best"], space.candidates[index]["best_value"] = 0, target
    for rank in range(state["count"] - 1, -1, -1):
        if space.takes[rank, 0] and tried < most:
            value, last = _trace(model, space, rank), space.candidates[space.order[rank]]
            if not (tried or value <= space.completion[0] + TOLERANCE * last["prize"]):
                return False
            if value < target:
                last["best"], last["best_value"] = state["made"] - 1, value
            tried += 1
    return tried > 0


@inline
def _trace(model: Model, space: Workspace, last: int) -> float:
    """Make the labels of the best route that ends at this rank, and return its true value."""
    state, later = space.state[0], space.candidates[space.order[last]]
    vehicle = model.units[state["unit"]]
    value, load, behind, length = 0.0, 0.0, 0, 0
    for rank in range(last, -1, -1):
        if space.takes[rank, behind]:
            stop, label = space.candidates[space.order[rank]], space.labels[state["made"]]
            if length >= MOST_STOPS or later["first"] > stop["first"]:
                return np.inf
            if length:
                leg = model.times[vehicle["table"], stop["incident"], later["incident"]]
                value += vehicle["scale"] * leg * load
            load, behind = load + stop["severity"], min(behind + stop["grains"], state["top"])
            value += stop["work"] * load - stop["prize"]
            label["at"], label["parent"] = space.order[rank], state["made"] - 1 if length else 0
            later, length = stop, length + 1
            label["length"], state["made"] = length, state["made"] + 1
    return float(value + (vehicle["available_at"] + later["first_leg"]) * load)
