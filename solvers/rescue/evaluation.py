"""Scores routes and checks them against the rules. It shares no code with any method."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.errors import InvalidPlan
from solvers.rescue.problem import RescueProblem, Tours
from solvers.solution import Evaluation, Routes, Unserved, Visit


def evaluate(problem: RescueProblem, routes: Routes) -> Evaluation:
    """A plan may leave a need or a pin unmet only if no unit's route has a place for it."""
    tours = checked_tours(problem, routes)
    timetable = {
        name: _timetable(problem, unit, tours[unit]) for unit, name in enumerate(problem.units.ids)
    }
    units, incidents = _flattened(tours)
    finishes = np.array([visit.finish for visits in timetable.values() for visit in visits])
    harm = float(problem.incidents.severity[incidents] @ finishes)

    def has_place(unit: int, incident: int) -> bool:
        return bool(open_places(problem, unit, tours[unit], incident))

    return Evaluation(
        _objective(problem, units, incidents, finishes),
        timetable,
        unserved_by(problem, tours, has_place),
        harm=harm,
        total_harm=harm,
    )


def checked_tours(problem: RescueProblem, routes: Routes) -> Tours:
    tours = _numbered(problem, routes)
    for unit, tour in enumerate(tours):
        _check_tour(problem, unit, tour)
    return tours


def checked_legs(problem: RescueProblem, unit: int, tour: Sequence[int]) -> list[float]:
    places = _places(problem, unit, tour)
    legs: list[float] = problem.units.profiles[unit].times(places[:-1], places[1:]).tolist()
    if math.inf in legs:
        raise _fault(problem, unit, "has no road to {}", tour[legs.index(math.inf)])
    return legs


def _flattened(tours: Tours) -> tuple[Ints, Ints]:
    """The unit and the incident of each visit."""
    units = np.repeat(np.arange(len(tours)), [len(tour) for tour in tours])
    return units, np.array([incident for tour in tours for incident in tour], np.int64)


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
    legs, works = checked_legs(problem, unit, tour), problem.work[unit].take(tour).tolist()
    clock, visits = float(problem.units.available_at[unit]), []
    for incident, leg, work in zip(tour, legs, works, strict=True):
        arrive = clock + leg
        clock = arrive + work
        visits.append(Visit(problem.incidents.ids[incident], arrive + problem.turnout, clock))
    return visits


def _objective(problem: RescueProblem, units: Ints, incidents: Ints, finishes: Floats) -> float:
    """The arrays have an item for each visit."""
    late = np.maximum(finishes - problem.incidents.deadline[incidents], 0)
    overtime = np.maximum(finishes - problem.units.available_until[units], 0)
    waiting = problem.incidents.severity[incidents] * finishes
    return sum((waiting + problem.lateness_penalty * (late + overtime)).tolist(), 0.0)


def unserved_by(
    problem: RescueProblem, tours: Tours, has_place: Callable[[int, int], bool]
) -> list[Unserved]:
    """Raises InvalidPlan for a pin or a need that is left out although a unit `has_place`."""
    for unit, incident in np.argwhere(problem.pinned).tolist() if problem.pinned.any() else ():
        if incident not in tours[unit] and has_place(unit, incident):
            raise _fault(problem, unit, "is pinned to {} and does not visit it", incident)
    units, incidents = _flattened(tours)
    absent = problem.allowed.copy()
    absent[units, incidents] = False
    lacking = problem.incidents.requires.copy()
    np.subtract.at(lacking, incidents, problem.units.offers[units])
    unserved: list[Unserved] = []
    for incident in np.flatnonzero((lacking > 0).any(axis=1)).tolist():
        needs = np.flatnonzero(lacking[incident] > 0)
        helpers = absent[:, incident] & problem.units.offers[:, needs].any(axis=1)
        reason = "unreachable" if helpers.any() else "no_capable_unit"
        for unit in np.flatnonzero(helpers & problem.eligible[:, incident]).tolist():
            if has_place(unit, incident):
                raise _fault(problem, unit, "could meet a need of {} that is left unmet", incident)
            if open_places(problem, unit, tours[unit], incident):
                reason = "deadlock"
        unserved.append(
            {
                "id": problem.incidents.ids[incident],
                "reason": reason,
                "missing": {problem.capabilities[at]: int(lacking[incident, at]) for at in needs},
            }
        )
    return unserved


def open_places(problem: RescueProblem, unit: int, tour: Sequence[int], incident: int) -> list[int]:
    """The positions in the tour at which roads and `first` allow the incident."""
    places, there = _places(problem, unit, tour), problem.incidents.location[incident]
    profile = problem.units.profiles[unit]
    roads = np.isfinite(profile.times(places, there))
    roads[:-1] &= np.isfinite(profile.times(there, places[1:]))
    firsts = sum(problem.incidents.first[stop] for stop in tour)
    allowed = range(firsts + 1) if problem.incidents.first[incident] else range(firsts, len(roads))
    return [at for at in allowed if roads[at]]


def _places(problem: RescueProblem, unit: int, tour: Sequence[int]) -> Ints:
    start = problem.units.location[unit : unit + 1]
    return np.concatenate([start, problem.incidents.location.take(tour)])


def _fault(problem: RescueProblem, unit: int, cause: str, incident: int) -> InvalidPlan:
    name = repr(problem.incidents.ids[incident])
    return InvalidPlan(f"unit {problem.units.ids[unit]!r} {cause.format(name)}")
