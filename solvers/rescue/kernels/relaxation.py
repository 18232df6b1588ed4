"""The first half of pricing: which stops can pay, and a quick bound on any route of them.

If every stop took its work plus its shortest possible leg, Smith's rule would give the best
order, and a knapsack-like recursion the best subset.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Bools, Floats, Ints
from solvers.jit import helper, inline, kernel
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.pricing_layout import Network, Workspace

FEW_CANDIDATES = 100
"""Up to this many, it pays to find the shortest legs among the candidates alone."""


@kernel
def find_shortcuts(times: NDArray[np.int16], savings: Ints, stop: NDArray[np.uint8]) -> None:
    """For each incident, the most that going by way of it saves. Short integers make it fast."""
    for via in range(len(savings)):
        onward, most = times[via], 0
        for origin in range(0 if stop[0] else len(times)):
            direct, gain = times[origin], np.int16(0)
            for end in range(len(savings)):
                gain = max(gain, np.int16(direct[end] - onward[end]))
            most = max(most, int(gain) - direct[via])
        savings[via] = most


@helper
def list_candidates(
    model: Model, network: Network, space: Workspace, unit: int, prizes: Floats
) -> int:
    """Leave out the stops whose removal would improve any route. Returns how many remain."""
    vehicle, count = model.units[unit], 0
    times, start = model.times_into[vehicle["table"]], len(prizes) + unit
    for incident in network.smith_order[unit]:
        severity, delay = model.incidents[incident]["severity"], network.least_delay[unit, incident]
        surplus = prizes[incident] - severity * network.least_finish[unit, incident]
        if surplus > 0 or (delay < 0 and surplus > -np.inf):
            stop = space.candidates[count]
            stop["incident"], stop["severity"], stop["prize"] = incident, severity, prizes[incident]
            stop["grains"] = int(severity / network.grain)
            stop["first"] = model.incidents[incident]["first"]
            stop["work"] = model.pairs[unit, incident]["work"]
            stop["first_leg"] = vehicle["scale"] * times[incident, start]
            stop["limit"] = surplus / delay if delay > 0 else np.inf
            stop["least_leg"] = network.least_leg[unit, incident]
            count += 1
    for index in range(count if count <= FEW_CANDIDATES else 0):
        stop = space.candidates[index]
        into, least = times[stop["incident"]], np.inf
        for other in range(count):
            if other != index:
                least = min(least, into[space.candidates[other]["incident"]])
        stop["least_leg"] = min(stop["first_leg"], vehicle["scale"] * least)
    return count


@helper
def relax(space: Workspace, count: int, available_at: float, grain: float, visits: Bools) -> int:
    """Fill in `completion` and the visits behind its entry 0. Returns its last valid index."""
    completion, total, useful, head_start = space.completion, 0, 0.0, np.inf
    for index in range(count):
        stop = space.candidates[index]
        total += stop["grains"]
        duration = stop["work"] + stop["least_leg"]
        stop["ratio"] = duration / stop["grains"] if stop["grains"] else np.inf
        useful = max(useful, stop["limit"] / grain + stop["grains"])
        if stop["first_leg"] < np.inf:
            head_start = min(head_start, stop["first_leg"] - stop["least_leg"])
    top = int(min(useful, total, len(completion) - 1))
    completion[0] = 0.0
    for behind in range(1, top + 1):
        completion[behind] = (available_at + head_start) * behind * grain
    _sort_by_smith(space, count)
    for rank in range(count):
        stop, takes = space.candidates[space.order[rank]], space.takes[rank]
        rate, grains, prize = (
            (stop["work"] + stop["least_leg"]) * grain,
            stop["grains"],
            stop["prize"],
        )
        shifted = space.shifted
        for behind in range(top + 1):
            shifted[behind] = completion[min(np.uint64(behind + grains), np.uint64(top))]
        for behind in range(top + 1):
            value = rate * (behind + grains) - prize + shifted[behind]
            takes[behind] = value < completion[behind]
            completion[behind] = min(value, completion[behind])
    behind = 0
    for rank in range(count - 1, -1, -1):
        if space.takes[rank, behind]:
            stop = space.candidates[space.order[rank]]
            visits[stop["incident"]] = True
            behind = min(behind + stop["grains"], top)
    return top


@inline
def _sort_by_smith(space: Workspace, count: int) -> None:
    for index in range(count):
        rank, ratio = index, space.candidates[index]["ratio"]
        while rank > 0 and space.candidates[space.order[rank - 1]]["ratio"] > ratio:
            space.order[rank] = space.order[rank - 1]
            rank -= 1
        space.order[rank] = index
