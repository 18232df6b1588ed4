"""The Monte Carlo heuristic of Wex et al. (2013, 2014)."""

import math

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints
from solvers.jit import inline, kernel
from solvers.rescue.kernels.exchanges import Queues, harm_of
from solvers.rescue.kernels.layout import Model
from solvers.rng import Rng, below

LEAST_LOADED = 0.9


@kernel
def sample(
    model: Model, queues: Queues, best: Queues, rng: Rng, count: int, stop: NDArray[np.uint8]
) -> int:
    """Draw up to `count` plans, and at least one. Keeps the best, and returns how many."""
    units = len(queues.sizes)
    loads, shortlist, least = np.empty(units), np.empty(units, np.int64), np.inf
    for drawn in range(count):
        if drawn and stop[0]:
            return drawn
        for unit in range(units):
            queues.sizes[unit], loads[unit] = 0, 0.0
        for incident in range(len(model.incidents)):
            _assign(model, queues, (loads, shortlist), rng, incident)
        harm = 0.0
        for unit in range(units):
            harm += harm_of(model, queues, unit)
        if harm < least:
            least = harm
            for unit in range(units):
                best.sizes[unit] = queues.sizes[unit]
                for position in range(queues.sizes[unit]):
                    best.stops[unit, position] = queues.stops[unit, position]
    return count


@inline
def _assign(
    model: Model, queues: Queues, scratch: tuple[Floats, Ints], rng: Rng, incident: int
) -> None:
    """Send the pinned units, then for each open need one of its least loaded units."""
    (loads, shortlist), target, spare = scratch, model.incidents[incident], queues.spare[incident]
    options = model.options[target["options_from"] : target["options_to"]]
    for need in range(target["needs"]):
        spare[need] = -model.demand[incident, need]
    for option in options:
        queues.visits[option["unit"], incident] = False
        if option["pinned"]:
            _enqueue(model, queues, loads, option["unit"], incident)
    for need in range(target["needs"]):
        while spare[need] < 0:
            count = 0
            for option in options:
                unit = option["unit"]
                if option["needs"] >> need & 1 and not queues.visits[unit, incident]:
                    rank, count = count, count + 1
                    while rank and _is_lighter(loads, unit, shortlist[rank - 1]):
                        shortlist[rank] = shortlist[rank - 1]
                        rank -= 1
                    shortlist[rank] = unit
            chosen = shortlist[below(rng, math.ceil(LEAST_LOADED * count))]
            _enqueue(model, queues, loads, chosen, incident)


@inline
def _is_lighter(loads: Floats, unit: int, other: int) -> bool:
    return bool(loads[unit] < loads[other] or (loads[unit] == loads[other] and unit < other))


@inline
def _enqueue(model: Model, queues: Queues, loads: Floats, unit: int, incident: int) -> None:
    """Queues are in descending order of severity over work, after the stops marked first."""
    stops, pair, new = queues.stops[unit], model.pairs[unit, incident], model.incidents[incident]
    position = queues.sizes[unit]
    while position:
        ahead, work = (
            model.incidents[stops[position - 1]],
            model.pairs[unit, stops[position - 1]]["work"],
        )
        stays_ahead = ahead["severity"] * pair["work"] >= new["severity"] * work
        if ahead["first"] if ahead["first"] != new["first"] else stays_ahead:
            break
        stops[position] = stops[position - 1]
        position -= 1
    stops[position] = incident
    queues.sizes[unit] += 1
    queues.visits[unit, incident] = True
    loads[unit] += pair["work"]
    for need in range(new["needs"]):
        queues.spare[incident, need] += pair["needs"] >> need & 1
