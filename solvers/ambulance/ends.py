"""Sends ambulances that have finished to end locations (Talarico et al. 2015, section 3.5).

No patient's time depends on these last trips, so they are planned after the routes.
"""

from collections.abc import Sequence

import numpy as np

from solvers.ambulance.problem import AmbulanceProblem
from solvers.arrays import Floats
from solvers.errors import SolverError
from solvers.solution import Routes

END_RULES = ("home", "even", "stations")


def assign_ends(
    times: Floats, rule: str, *, homes: Sequence[int | None] = (), counts: Sequence[int] = ()
) -> list[int | None]:
    """The place for each ambulance, given `times[ambulance, place]` with infinity for no road.

    `home` sends each to its entry in `homes`. `even` spreads them so that the numbers differ by
    at most one, roads permitting. `stations` sends `counts[place]` to each place, sharing a
    shortage evenly. The last two minimise total travel. None means: stay where you are.
    """
    ambulances, places = times.shape
    if rule not in END_RULES:
        raise SolverError(f"the end rule must be one of {', '.join(END_RULES)}, not {rule!r}")
    if rule == "home":
        return [
            home if home is not None and np.isfinite(row[home]) else None
            for row, home in zip(times, homes, strict=True)
        ]
    return _fill_slots(times, [ambulances] * places if rule == "even" else counts)


def ends_of(problem: AmbulanceProblem, routes: Routes) -> dict[str, str] | None:
    """The id of the station or hospital at which each ambulance ends, if the problem asks."""
    ends, fleet = problem.ends, problem.fleet
    if ends is None:
        return None
    location = dict(zip(problem.patients.ids, problem.patients.location, strict=True))
    location.update(zip(problem.hospitals.ids, problem.hospitals.location, strict=True))
    times = np.empty((len(fleet), len(ends.ids)))
    for ambulance, name in enumerate(fleet.ids):
        last = location[routes[name][-1]] if routes.get(name) else fleet.location[ambulance]
        times[ambulance] = fleet.profiles[ambulance].times(last, ends.location)
    places = assign_ends(times, ends.rule, homes=ends.homes, counts=ends.counts)
    return {
        name: ends.ids[place]
        for name, place in zip(fleet.ids, places, strict=True)
        if place is not None
    }


def _fill_slots(times: Floats, counts: Sequence[int]) -> list[int | None]:
    """Match ambulances to slots. Every place's first slot fills before any second, and so on."""
    from scipy.optimize import linear_sum_assignment

    ambulances = len(times)
    chosen: list[int | None] = [None] * ambulances
    slots = [
        (place, rank)
        for place, count in enumerate(counts)
        for rank in range(min(count, ambulances))
    ]
    if not slots:
        return chosen
    places, ranks = np.array(slots).T
    has_road = np.isfinite(times)
    step = times[has_road].max(initial=0) * ambulances + 1
    no_road = step * (ambulances**2 + 1)
    cost = np.where(has_road[:, places], times[:, places] + step * ranks, no_road)
    for ambulance, slot in zip(*linear_sum_assignment(cost), strict=True):
        if has_road[ambulance, places[slot]]:
            chosen[ambulance] = int(places[slot])
    return chosen
