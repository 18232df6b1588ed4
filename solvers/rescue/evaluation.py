"""Scores routes and checks them against the rules. It shares no code with any method."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.errors import InvalidPlan
from solvers.rescue.problem import RescueProblem, Tours
from solvers.solution import Evaluation, Routes, Unserved, Visit


def evaluate(problem: RescueProblem, routes: Routes) -> Evaluation:
    """A plan may leave a need or a pin unmet only if no unit's route has a place for it."""
    tours = _numbered(problem, routes)
    timetable = {}
    for unit, tour in enumerate(tours):
        _check_tour(problem, unit, tour)
        timetable[problem.units.ids[unit]] = _timetable(problem, unit, tour)
    _check_pins(problem, tours)
    units = np.repeat(np.arange(len(tours)), [len(tour) for tour in tours])
    incidents = np.array([incident for tour in tours for incident in tour], np.int64)
    finishes = np.array([visit.finish for visits in timetable.values() for visit in visits])
    harm = _harm(problem, units, incidents, finishes)
    return Evaluation(harm, timetable, _unserved(problem, tours, units, incidents))


def _numbered(problem: RescueProblem, routes: Routes) -> Tours:
    units = {name: at for at, name in enumerate(problem.units.ids)}
    incidents = {name: at for at, name in enumerate(problem.incidents.ids)}
    tours: Tours = [[] for _ in units]
    for name, stops in routes.items():
        if name not in units:
            raise InvalidPlan(f"there is no unit {name!r}")
        for stop in stops:
            if stop not in incidents:
                raise InvalidPlan(f"unit {name!r} visits {stop!r}, which is no incident")
            tours[units[name]].append(incidents[stop])
    return tours


def _check_tour(problem: RescueProblem, unit: int, tour: Sequence[int]) -> None:
    first, seen = problem.incidents.first, set()
    for position, incident in enumerate(tour):
        if incident in seen:
            raise _fault(problem, unit, "visits {} twice", incident)
        if not problem.allowed[unit, incident]:
            raise _fault(problem, unit, "is forbidden at {} or has nothing it needs", incident)
        if position and first[incident] and not first[tour[position - 1]]:
            raise _fault(problem, unit, "must visit {} first", incident)
        seen.add(incident)


def _timetable(problem: RescueProblem, unit: int, tour: Sequence[int]) -> list[Visit]:
    places = _places(problem, unit, tour)
    legs = problem.units.profiles[unit].times(places[:-1], places[1:]).tolist()
    works = problem.work[unit].take(tour).tolist()
    clock, visits = float(problem.units.available_at[unit]), []
    for incident, leg, work in zip(tour, legs, works, strict=True):
        if math.isinf(leg):
            raise _fault(problem, unit, "has no road to {}", incident)
        arrive = clock + leg
        clock = arrive + work
        visits.append(Visit(problem.incidents.ids[incident], arrive + problem.turnout, clock))
    return visits


def _harm(problem: RescueProblem, units: Ints, incidents: Ints, finishes: Floats) -> float:
    """The arrays have an item for each visit."""
    late = np.maximum(finishes - problem.incidents.deadline[incidents], 0)
    overtime = np.maximum(finishes - problem.units.available_until[units], 0)
    waiting = problem.incidents.severity[incidents] * finishes
    return sum((waiting + problem.lateness_penalty * (late + overtime)).tolist(), 0.0)


def _check_pins(problem: RescueProblem, tours: Tours) -> None:
    for unit, incident in np.argwhere(problem.pinned).tolist() if problem.pinned.any() else ():
        if incident not in tours[unit] and _has_place(problem, unit, tours[unit], incident):
            raise _fault(problem, unit, "is pinned to {} and does not visit it", incident)


def _unserved(problem: RescueProblem, tours: Tours, units: Ints, incidents: Ints) -> list[Unserved]:
    absent = problem.allowed.copy()
    absent[units, incidents] = False
    lacking = problem.incidents.requires.copy()
    np.subtract.at(lacking, incidents, problem.units.offers[units])
    unserved: list[Unserved] = []
    for incident in np.flatnonzero((lacking > 0).any(axis=1)).tolist():
        needs = np.flatnonzero(lacking[incident] > 0)
        helpers = absent[:, incident] & problem.units.offers[:, needs].any(axis=1)
        for unit in np.flatnonzero(helpers & problem.eligible[:, incident]).tolist():
            if _has_place(problem, unit, tours[unit], incident):
                raise _fault(problem, unit, "could meet a need of {} that is left unmet", incident)
        unserved.append(
            {
                "id": problem.incidents.ids[incident],
                "reason": "unreachable" if helpers.any() else "no_capable_unit",
                "missing": {problem.capabilities[at]: int(lacking[incident, at]) for at in needs},
            }
        )
    return unserved


def _has_place(problem: RescueProblem, unit: int, tour: Sequence[int], incident: int) -> bool:
    places, there = _places(problem, unit, tour), problem.incidents.location[incident]
    profile = problem.units.profiles[unit]
    roads = np.isfinite(profile.times(places, there))
    roads[:-1] &= np.isfinite(profile.times(there, places[1:]))
    firsts = sum(problem.incidents.first[stop] for stop in tour)
    return bool(
        (roads[: firsts + 1] if problem.incidents.first[incident] else roads[firsts:]).any()
    )


def _places(problem: RescueProblem, unit: int, tour: Sequence[int]) -> Ints:
    start = problem.units.location[unit : unit + 1]
    return np.concatenate([start, problem.incidents.location.take(tour)])


def _fault(problem: RescueProblem, unit: int, cause: str, incident: int) -> InvalidPlan:
    name = repr(problem.incidents.ids[incident])
    return InvalidPlan(f"unit {problem.units.ids[unit]!r} {cause.format(name)}")
