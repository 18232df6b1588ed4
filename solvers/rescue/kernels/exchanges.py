"""The improvement heuristics of Wex et al. (2014): exchanges of incidents, and load balancing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Bools, Floats, Ints
from solvers.jit import helper, inline, kernel
from solvers.rescue.kernels.layout import Model

Seat = tuple[int, int]
"""A unit, and a position in its route."""


class Queues(NamedTuple):
    stops: Ints  # [unit, position]
    sizes: Ints
    harms: Floats
    visits: Bools  # [unit, incident]
    spare: Ints  # [incident, need]: how many more units meet it than it demands


@helper
def harm_of(model: Model, queues: Queues, unit: int) -> float:
    """Infinite if a leg has no road, or a stop marked first follows one that is not."""
    vehicle = model.units[unit]
    here, clock, harm = len(model.incidents) + unit, vehicle["available_at"], 0.0
    for position in range(queues.sizes[unit]):
        stop = queues.stops[unit, position]
        incident, leg = model.incidents[stop], model.times[vehicle["table"], here, stop]
        if leg == np.inf or (position and incident["first"] > model.incidents[here]["first"]):
            return np.inf
        here, clock = stop, clock + vehicle["scale"] * leg + model.pairs[unit, stop]["work"]
        late = max(0.0, clock - incident["deadline"]) + max(0.0, clock - vehicle["until"])
        harm += incident["severity"] * clock + model.lateness_penalty * late
    return harm


@kernel
def improve(
    model: Model, queues: Queues, nodes: int, across_units: bool, stop: NDArray[np.uint8]
) -> None:
    """Rotate 2 or 3 incidents until no rotation helps. With no nodes, balance the load."""
    for unit in range(len(queues.sizes)):
        queues.harms[unit] = harm_of(model, queues, unit)
    seats = np.empty((queues.sizes.sum(), 2), np.int64)
    improved = True
    while improved and not stop[0]:
        if nodes:
            improved = _sweep(model, queues, seats, nodes, across_units, stop)
        else:
            improved = _balance(model, queues)


@inline
def _sweep(
    model: Model, queues: Queues, seats: Ints, nodes: int, across: bool, stop: NDArray[np.uint8]
) -> bool:
    count, improved = 0, False
    for unit in range(len(queues.sizes)):
        for position in range(queues.sizes[unit]):
            seats[count, 0], seats[count, 1], count = unit, position, count + 1
    for one in range(count):
        first = seats[one, 0], seats[one, 1]
        for two in range(one + 1, count):
            second = seats[two, 0], seats[two, 1]
            if stop[0] or (first[0] != second[0] and not across):
                break
            if not _may_take(model, queues, first, second[0]):
                continue
            for three in range(one + 1, count) if nodes == 3 else range(two, two + 1):
                third = seats[three, 0], seats[three, 1]
                in_one_route = first[0] == second[0] == third[0]
                if in_one_route != across and (nodes == 2 or three != two):
                    improved |= _try_rotation(model, queues, (first, second, third))
    return improved


@inline
def _may_take(model: Model, queues: Queues, seat: Seat, taker: int) -> bool:
    """Whether the visit in a seat can pass to a unit, and leave no need unmet."""
    giver, incident = seat[0], queues.stops[seat]
    given, taken = model.pairs[giver, incident], model.pairs[taker, incident]
    if giver == taker:
        return True
    if not taken["needs"] or given["pinned"] or queues.visits[taker, incident]:
        return False
    for need in range(model.incidents[incident]["needs"]):
        if (given["needs"] & ~taken["needs"]) >> need & 1 and queues.spare[incident, need] <= 0:
            return False
    return True


@inline
def _try_rotation(model: Model, queues: Queues, seats: tuple[Seat, Seat, Seat]) -> bool:
    """Each seat's incident moves on to the next seat. The last two seats may be the same."""
    (one, two, three), stops = seats, queues.stops
    incidents, units = (stops[one], stops[two], stops[three]), (one[0], two[0], three[0])
    if incidents[0] in incidents[1:] or (two != three and incidents[1] == incidents[2]):
        return False
    for index in range(3):
        if not _may_take(model, queues, seats[index], units[(index + 1) % 3]):
            return False
    stops[three] = incidents[1]
    stops[two], stops[one] = incidents[0], incidents[2]
    before, after = 0.0, 0.0
    for index in range(3):
        if index == 0 or (units[index] != units[0] and units[index] != units[index - 1]):
            before += queues.harms[units[index]]
            after += harm_of(model, queues, units[index])
    if not after < before * (1 - 1e-12):
        stops[one], stops[two], stops[three] = incidents
        return False
    for index in range(3):
        _hand_over(model, queues, incidents[index], units[index], units[(index + 1) % 3])
    return True


@helper
def _hand_over(model: Model, queues: Queues, incident: int, giver: int, taker: int) -> None:
    given, taken = model.pairs[giver, incident]["needs"], model.pairs[taker, incident]["needs"]
    for need in range(model.incidents[incident]["needs"]):
        queues.spare[incident, need] += (taken >> need & 1) - (given >> need & 1)
    queues.visits[giver, incident] = False
    queues.visits[taker, incident] = True
    queues.harms[giver] = harm_of(model, queues, giver)
    queues.harms[taker] = harm_of(model, queues, taker)


@inline
def _balance(model: Model, queues: Queues) -> bool:
    """Move the last stop of the most harmful route to the end of another, if that helps."""
    giver, sizes = 0, queues.sizes
    for unit in range(len(sizes)):
        giver = unit if queues.harms[unit] > queues.harms[giver] else giver
    if sizes[giver] == 0:
        return False
    sizes[giver] -= 1
    seat, taker = (giver, sizes[giver]), giver
    least = queues.harms[giver] * (1 - 1e-12) - harm_of(model, queues, giver)
    for unit in range(len(sizes)):
        if unit != giver and _may_take(model, queues, seat, unit):
            queues.stops[unit, sizes[unit]] = queues.stops[seat]
            sizes[unit] += 1
            added = harm_of(model, queues, unit) - queues.harms[unit]
            sizes[unit] -= 1
            if added < least:
                taker, least = unit, added
    sizes[taker] += 1
    _hand_over(model, queues, queues.stops[seat], giver, taker)
    return taker != giver
