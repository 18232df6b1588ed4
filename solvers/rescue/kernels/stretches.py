"""Estimates in O(1) what moving a stretch of a route costs.

The estimate is exact unless a stop crosses its deadline or the unit's next stop changes.
"""

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model, Records, Reordering, State

Move = tuple[int, int, int]

NO_ROAD = 1e9
"""Stands in for infinity in prefix sums, whose differences must stay finite."""


@helper
def survey(model: Model, state: State, scratch: Reordering, unit: int) -> None:
    """Sum up the route's weighted finish times, and those on a clock that runs backwards."""
    vehicle, slots, sums = model.units[unit], state.slots[unit], scratch.sums
    times = model.times[vehicle["table"]]
    harm, back, back_harm = 0.0, 0.0, 0.0
    for position in range(1, state.routes[unit]["size"] + 1):
        slot, previous = slots[position], slots[position - 1]
        if position > 1:
            back += min(vehicle["scale"] * times[slot["place"], previous["place"]], NO_ROAD)
            back += previous["finish"] - previous["leg"] - slots[position - 2]["finish"]
        weight = slot["weight"] - slots[position + 1]["weight"]
        harm += weight * slot["finish"]
        back_harm += weight * back
        sums[position]["harm"], sums[position]["back"] = harm, back
        sums[position]["back_harm"] = back_harm
        scratch.position[slot["place"]] = position


@inline
def estimate(model: Model, state: State, scratch: Reordering, unit: int, move: Move) -> float:
    (head, tail, gap), slots, size = move, state.slots[unit], state.routes[unit]["size"]
    times, scale = model.times[model.units[unit]["table"]], model.units[unit]["scale"]
    first, last = min(head, tail), max(head, tail)
    if gap < first:
        at, pieces = gap, ((head, tail), (gap + 1, first - 1), (last + 1, size))
        used = (True, gap + 1 < first, last < size)
    else:
        at, pieces = first - 1, ((last + 1, gap), (head, tail), (gap + 1, size))
        used = (True, True, gap < size)
    clock, change = slots[at]["finish"], 0.0
    for index in range(3):
        if used[index]:
            start, end = pieces[index]
            clock += scale * times[slots[at]["place"], slots[start]["place"]]
            clock, added = _drive(slots, scratch.sums, start, end, clock)
            at, change = end, change + added
    return change


@inline
def _drive(
    slots: Records, sums: Records, start: int, end: int, arrive: float
) -> tuple[float, float]:
    """When a stretch ends if the unit arrives at this time, and the change in its cost."""
    delay = arrive - slots[start - 1]["finish"] - slots[start]["leg"]
    if start <= end:
        weight = slots[start]["weight"] - slots[end + 1]["weight"]
        return slots[end]["finish"] + delay, weight * delay
    weight = slots[end]["weight"] - slots[start + 1]["weight"]
    origin = slots[start]["finish"] + delay + sums[start]["back"]
    cost = weight * origin - (sums[start]["back_harm"] - sums[end - 1]["back_harm"])
    return origin - sums[end]["back"], cost - (sums[start]["harm"] - sums[end - 1]["harm"])
