"""Makes valid tours out of an outdated plan, by taking out what no longer fits."""

import numpy as np

from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.tours import finishes_of, harm_of, legs_of
from solvers.solution import Routes


def salvage(problem: RescueProblem, warm_start: Routes | None) -> Tours:
    """What can be kept of a plan, in its order. Needs may be left unmet."""
    tours = drivable_tours(problem, warm_start)
    drop_surplus(problem, tours)
    return tours


def drivable_tours(problem: RescueProblem, warm_start: Routes | None) -> Tours:
    index = {name: at for at, name in enumerate(problem.incidents.ids)}
    tours: Tours = []
    for unit, name in enumerate(problem.units.ids):
        stops = [index[stop] for stop in (warm_start or {}).get(name, ()) if stop in index]
        if not stops and problem.change_threshold and problem.units.next_stop[unit] >= 0:
            stops = [int(problem.units.next_stop[unit])]
        tours.append(_drivable(problem, unit, stops))
    return tours


def drop_surplus(problem: RescueProblem, tours: Tours) -> None:
    """Remove visits that bring nothing, latest first, unless they are the way to a later stop."""
    pinned, offers = problem.pinned & problem.eligible, problem.units.offers
    visits = problem.visits(tours)
    needed = problem.incidents.requires > 0
    spare = problem.supply(visits | pinned) - problem.incidents.requires

    def is_surplus(unit: int, incident: int) -> bool:
        return bool((spare[incident, needed[incident] & offers[unit]] > 0).all())

    for incident in np.flatnonzero((needed & (spare > 0)).any(axis=1)).tolist():
        crew = np.flatnonzero(visits[:, incident] & ~pinned[:, incident]).tolist()
        finish = {
            unit: finishes_of(problem, unit, tours[unit])[tours[unit].index(incident)]
            for unit in crew
            if is_surplus(unit, incident)
        }
        for unit in sorted(finish, key=finish.__getitem__, reverse=True):
            shorter = [stop for stop in tours[unit] if stop != incident]
            saves = harm_of(problem, unit, shorter) <= harm_of(problem, unit, tours[unit])
            if saves and is_surplus(unit, incident):
                tours[unit] = shorter
                spare[incident] -= offers[unit]


def _drivable(problem: RescueProblem, unit: int, stops: list[int]) -> list[int]:
    tour = [stop for stop in dict.fromkeys(stops) if problem.eligible[unit, stop]]
    tour.sort(key=lambda stop: not problem.incidents.first[stop])
    while tour and (blocked := np.isinf(legs_of(problem, unit, tour))).any():
        del tour[int(blocked.argmax())]
    return tour
