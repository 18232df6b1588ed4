"""A short round trip, for the giant route of the insertion heuristic."""

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.budget import Budget


def round_trip(times: Floats, budget: Budget) -> list[int]:
    """The order of places 1 and up from place 0: nearest neighbour, then 2-opt and relocation."""
    tour, unvisited = [0], np.arange(1, len(times))
    while len(unvisited):
        nearest = times[tour[-1], unvisited].argmin()
        tour.append(int(unvisited[nearest]))
        unvisited = np.delete(unvisited, nearest)
    closed = np.array([*tour, 0])
    tolerance, improved = 1e-9 * times.max(), True
    while improved:
        improved = False
        for position in range(1, len(tour)):
            if budget.spent:
                break
            improved |= _reverse_from(times, closed, position, tolerance)
            improved |= _relocate(times, closed, position, tolerance)
    order: list[int] = closed[1:-1].tolist()
    return order


def _reverse_from(times: Floats, tour: Ints, begin: int, tolerance: float) -> bool:
    before, stretch, after = tour[begin - 1], tour[begin:-1], tour[begin + 1 :]
    turned = times[stretch[1:], stretch[:-1]] - times[stretch[:-1], stretch[1:]]
    change = times[before, stretch] + times[stretch[0], after] + np.append(0, turned.cumsum())
    change -= times[before, stretch[0]] + times[stretch, after]
    if change.min() >= -tolerance:
        return False
    end = begin + change.argmin() + 1
    tour[begin:end] = tour[begin:end][::-1]
    return True


def _relocate(times: Floats, tour: Ints, position: int, tolerance: float) -> bool:
    place, rest = tour[position], np.delete(tour, position)
    detours = times[rest[:-1], place] + times[place, rest[1:]] - times[rest[:-1], rest[1:]]
    if detours.min() >= detours[position - 1] - tolerance:
        return False
    tour[:] = np.insert(rest, detours.argmin() + 1, place)
    return True
