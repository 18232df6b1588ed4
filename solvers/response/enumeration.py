"""A lower bound for a handful of incidents, from every order on every unit.

Each incident is given just one of its visits. So the bound is exact if none needs more.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.response.bound import earliest_starts
from solvers.response.problem import ResponseProblem

MOST_INCIDENTS, MOST_UNITS = 6, 60


def enumerated_bound(problem: ResponseProblem) -> float:
    """For plans that meet all demand; 0 for a problem that is too large."""
    stops = np.flatnonzero(problem.eligible.any(axis=0))
    units = np.flatnonzero(problem.eligible.any(axis=1))
    if not 0 < len(stops) <= MOST_INCIDENTS or len(units) > MOST_UNITS:
        return 0.0
    # A set of stops is the bits of a number.
    costs = np.full((2 ** len(stops), len(units)), np.inf)
    for sets, route_costs in _routes(problem, units, stops):
        np.minimum.at(costs, sets, route_costs)
    sets = np.arange(len(costs))
    least = np.where(sets == 0, 0, np.inf)
    is_part = (sets[:, None] & sets) == sets
    for own in costs.T:
        shared = np.where(is_part, least[sets[:, None] ^ sets] + own, np.inf)
        least = np.minimum(least, shared.min(axis=1))
    return float(least[-1]) if least[-1] < np.inf else 0.0


def _routes(problem: ResponseProblem, units: Ints, stops: Ints) -> Iterator[tuple[Ints, Floats]]:
    """For each length of route: the set of stops [order], and the cost [order, unit]."""
    incidents, fleet, legs = problem.incidents, problem.units, _legs(problem, units, stops)
    orders = np.array(list(permutations(range(len(stops)))))
    may_go, work = _candidates(problem)[units].T, problem.work_on_scene[units].T
    # Where other units come too, one of them may be the first to help.
    is_alone = (problem.most_visits == 1) & ~np.isin(np.arange(len(work)), problem.waits_at)
    soonest = np.minimum(earliest_starts(problem).min(axis=0), problem.helped_at)
    soonest[list(problem.waiting)] = 0
    helped_at = np.where(is_alone, problem.helped_at, soonest)
    clock = (fleet.available_at + problem.waiting_work)[units]
    cost = _first_stop_costs(problem, units, stops, legs)[orders[:, 0]]
    is_valid = np.ones((len(orders), len(units)), bool)
    for length in range(len(stops)):
        stop, last = stops[orders[:, length]], orders[:, length - 1] if length else len(stops)
        leg = legs[last, orders[:, length]]
        is_valid &= may_go[stop] & (leg < np.inf)
        if length:
            is_valid &= (incidents.first[stops[last]] | ~incidents.first[stop])[:, None]
        start = clock + problem.turnout + np.where(is_valid, leg, 0)
        clock = start + work[stop]
        late = np.maximum(clock - incidents.deadline[stop, None], 0)
        late += np.maximum(clock - fleet.available_until[units], 0)
        cost += incidents.severity[stop, None] * np.maximum(clock, problem.busy_until[stop, None])
        cost += problem.start_weight[stop, None] * np.minimum(start, helped_at[stop, None])
        cost += problem.lateness_penalty * late
        rent = problem.rent[units] * (clock - fleet.available_at[units])
        yield (1 << orders[:, : length + 1]).sum(axis=1), np.where(is_valid, cost + rent, np.inf)


def _first_stop_costs(problem: ResponseProblem, units: Ints, stops: Ints, legs: Floats) -> Floats:
    """[stop, unit]. A route may really begin with a visit that is left out here, and be later."""
    own = problem.first_stop_costs[units][:, stops].T
    severity = problem.incidents.severity[stops] * (problem.busy_until[stops] == 0)
    a_minute = problem.rent[units] + severity[:, None]
    with np.errstate(invalid="ignore"):  # NaN where there is no road, which `fmin` passes over
        delays = (legs[-1] + _pauses(problem, units, stops))[:, None] + legs[:-1] - legs[-1]
        by_another = np.fmin.reduce(own[:, None] + a_minute * delays, initial=np.inf)
    least: Floats = np.fmin(own, by_another)
    return least


def _pauses(problem: ResponseProblem, units: Ints, stops: Ints) -> Floats:
    """[stop, unit]: how long a visit holds the unit up on its way to another."""
    return np.where(problem.eligible, problem.work, np.inf)[units][:, stops].T


def _candidates(problem: ResponseProblem) -> Bools:
    """[unit, incident]: one of these must visit. They are the pinned ones, if there are any."""
    pinned = problem.pinned & problem.eligible
    return np.where(pinned.any(axis=0), pinned, problem.eligible)


def _legs(problem: ResponseProblem, units: Ints, stops: Ints) -> Floats:
    """[from, to, unit], with the unit's start last: the quickest way, also through other stops."""
    places, starts = problem.incidents.location[stops], problem.units.location
    origins = (np.append(places, starts[unit])[:, None] for unit in units)
    profiles = (problem.units.profiles[unit] for unit in units)
    legs = np.stack([it.times(at, places) for it, at in zip(profiles, origins, strict=True)], 2)
    for via, pause in enumerate(_pauses(problem, units, stops)):
        legs = np.minimum(legs, legs[:, via, None] + pause + legs[via])
    return legs
