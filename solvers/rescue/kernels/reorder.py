"""Improves the order of one long route: a random kick, then descent around what it changed.

There is one kind of move: the stretch from `head` to `tail` (backwards if head > tail) is put
after position `gap`. Or-opt moves a short stretch, and 2-opt reverses one where it is.
"""

import numpy as np

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model, Reordering, State
from solvers.rescue.kernels.routes import refresh, touch
from solvers.rescue.kernels.stretches import Move, estimate, survey
from solvers.rng import Rng, below, uniform

SHORT_STRETCH = 3


@helper
def reorder(model: Model, state: State, scratch: Reordering, rng: Rng, unit: int) -> None:
    if unit < 0:
        return
    route = state.routes[unit]
    free = route["size"] - route["firsts"]
    if free < 3:
        return
    touch(state, unit)
    survey(model, state, scratch, unit)
    for _ in range(1 + below(rng, 2)):
        span = min(free, int(3 * (free / 2) ** uniform(rng)))
        start = route["firsts"] + 1 + below(rng, free - span + 1)
        head, tail = start + 1 + below(rng, span - 1), start + span - 1
        move = (tail, head, start - 1) if uniform(rng) < 0.3 else (head, tail, start - 1)
        _try(model, state, scratch, unit, move, np.inf)
    while scratch.active[0]:
        place = scratch.active[scratch.active[0]]
        scratch.active[0] -= 1
        scratch.is_active[place] = False
        gain, move = _best_move(model, state, scratch, rng, unit, scratch.position[place])
        least_gain = 1e-10 * route["cost"]
        if gain > least_gain:
            _try(model, state, scratch, unit, move, route["cost"] - least_gain)


@inline
def _best_move(
    model: Model, state: State, scratch: Reordering, rng: Rng, unit: int, here: int
) -> tuple[float, Move]:
    """The best move that makes the stop at `here` adjacent to one of its nearest."""
    lowest, highest = state.routes[unit]["firsts"] + 1, state.routes[unit]["size"]
    best_gain, best = 0.0, (0, 0, 0)
    for rank in range(_find_near(model, state, scratch, unit, here)):
        there, reach = scratch.near[rank], SHORT_STRETCH + int(uniform(rng) ** 2 * highest / 2)
        low, high = min(here, there), max(here, there)
        for variant in range(4 * SHORT_STRETCH + 4):
            step = variant // 4 - 1 if variant < 4 * SHORT_STRETCH else reach
            end = here + (step + 1 if variant & 1 else -step - 1)
            if variant < 2:
                move = (high, low + 1, low) if variant else (high - 1, low, low - 1)
            elif variant < 4:
                move = (here, here, there - variant % 2)
            else:
                move = (here, end, there) if variant & 2 else (end, here, there - 1)
            first, last, gap = min(move[0], move[1]), max(move[0], move[1]), move[2]
            if first < lowest or last > highest or gap < lowest - 1 or first <= gap <= last:
                continue
            gain = -estimate(model, state, scratch, unit, move)
            if gain > best_gain:
                best_gain, best = gain, move
    return best_gain, best


@inline
def _find_near(model: Model, state: State, scratch: Reordering, unit: int, here: int) -> int:
    slots, near, distance = state.slots[unit], scratch.near, scratch.distance
    times = model.times_into[model.units[unit]["table"], slots[here]["place"]]
    count = 0
    for there in range(state.routes[unit]["firsts"], state.routes[unit]["size"] + 1):
        time = times[slots[there]["place"]]
        if there == here or (count == len(near) and time >= distance[count - 1]):
            continue
        count = min(count + 1, len(near))
        rank = count - 1
        while rank > 0 and distance[rank - 1] > time:
            near[rank], distance[rank] = near[rank - 1], distance[rank - 1]
            rank -= 1
        near[rank], distance[rank] = there, time
    return count


@helper
def _try(
    model: Model, state: State, scratch: Reordering, unit: int, move: Move, limit: float
) -> None:
    """Make the move if the true cost, which estimates may miss, stays below the limit."""
    (head, tail, gap), slots, before = move, state.slots[unit], scratch.before
    first, last = min(head, tail), max(head, tail)
    start, end, length = min(first, gap + 1), max(last, gap), last - first + 1
    for position in range(start, end + 1):
        before[position] = slots[position]["place"]
    target = start if gap < first else end - length + 1
    for position in range(start, end + 1):
        if target <= position < target + length:
            source = head + (position - target) * (1 if head <= tail else -1)
        else:
            source = position - length if gap < first else position + length
        slots[position]["place"] = before[source]
    refresh(model, state, unit)
    if not state.routes[unit]["cost"] < limit:
        for position in range(start, end + 1):
            slots[position]["place"] = before[position]
        refresh(model, state, unit)
        return
    survey(model, state, scratch, unit)
    for joint in (start, target + length if gap < first else target, end + 1):
        for position in range(joint - 1, min(joint, state.routes[unit]["size"]) + 1):
            place = slots[position]["place"]
            if position > state.routes[unit]["firsts"] and not scratch.is_active[place]:
                scratch.is_active[place] = True
                scratch.active[0] += 1
                scratch.active[scratch.active[0]] = place
