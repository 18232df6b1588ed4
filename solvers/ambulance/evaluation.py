"""Scores routes straight from the problem. It shares no code with the methods that it judges."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solvers.ambulance.problem import GREEN, NONE, AmbulanceProblem
from solvers.arrays import Bools, Ints
from solvers.errors import InvalidPlan
from solvers.solution import Evaluation, Routes, Unserved, Visit


class _Case(NamedTuple):
    """A patient who was served. Cases sort by their claim to a bed."""

    triage: int
    done: float
    patient: int
    hospital: int
    late: float


def evaluate(problem: AmbulanceProblem, routes: Routes) -> Evaluation:
    """Raises InvalidPlan, also for a patient left out who could simply be added."""
    for name in routes.keys() - set(problem.fleet.ids):
        raise InvalidPlan(f"there is no ambulance {name!r}")
    stop_index = {name: at for at, name in enumerate(problem.patients.ids + problem.hospitals.ids)}
    locations = np.concatenate([problem.patients.location, problem.hospitals.location])
    visits, cases, paths = {}, [], []
    for ambulance, name in enumerate(problem.fleet.ids):
        stops = _numbered(name, routes.get(name, ()), stop_index)
        _check_order(problem, ambulance, stops)
        paths.append(np.append(problem.fleet.location[ambulance], locations[stops]))
        visits[name], served = _drive(problem, ambulance, stops, paths[-1])
        cases += served
    times_served = np.bincount([case.patient for case in cases], minlength=len(problem.patients))
    for patient in np.flatnonzero(times_served > 1):
        raise InvalidPlan(f"{problem.patients.ids[patient]} is visited more than once")
    beds_left, over_capacity = _fill_beds(problem, cases)
    unserved = _explain(problem, np.flatnonzero(times_served == 0), paths, beds_left)
    total = _harm(problem, cases, math.fsum)
    harm = _harm(problem, cases, max) if problem.objective == "latest" else total
    objective = harm + problem.lateness_penalty * math.fsum(case.late for case in cases)
    return Evaluation(objective, visits, unserved, over_capacity, harm, total)


def _numbered(ambulance: str, stops: Sequence[str], index: dict[str, int]) -> list[int]:
    """Patients keep their numbers, and hospitals follow them."""
    for stop in stops:
        if stop not in index:
            raise InvalidPlan(f"{ambulance} visits {stop!r}, which is no patient or hospital")
    return [index[stop] for stop in stops]


def _check_order(problem: AmbulanceProblem, ambulance: int, stops: list[int]) -> None:
    patients, name = problem.patients, problem.fleet.ids[ambulance]
    aboard, only_firsts = NONE, True
    for stop in stops:
        if stop >= len(patients):
            hospital = problem.hospitals.ids[stop - len(patients)]
            if aboard == NONE:
                raise InvalidPlan(f"{name} goes to {hospital} with nobody aboard")
            if not patients.suitable[aboard, stop - len(patients)]:
                raise InvalidPlan(f"{hospital} lacks what {patients.ids[aboard]} requires")
            aboard = NONE
            continue
        if aboard != NONE:
            break
        if not patients.allowed[stop, ambulance]:
            raise InvalidPlan(f"{patients.ids[stop]} is forbidden to {name} or pinned elsewhere")
        if patients.first[stop] and not only_firsts:
            raise InvalidPlan(f"{patients.ids[stop]} must come first on {name}")
        only_firsts = bool(patients.first[stop])
        aboard = NONE if patients.triage[stop] == GREEN else stop
    if aboard != NONE:
        raise InvalidPlan(f"{name} does not take {patients.ids[aboard]} straight to a hospital")


def _drive(
    problem: AmbulanceProblem, ambulance: int, stops: list[int], path: Ints
) -> tuple[list[Visit], list[_Case]]:
    patients, hospitals, fleet = problem.patients, problem.hospitals, problem.fleet
    legs = fleet.profiles[ambulance].times(path[:-1], path[1:]).tolist()
    clock, patient = float(fleet.available_at[ambulance]), NONE
    visits, cases = [], []
    for stop, leg in zip(stops, legs, strict=True):
        arrive = clock + leg
        if stop < len(patients):
            patient, hospital, name = stop, NONE, patients.ids[stop]
            clock = float(max(arrive, patients.ready_at[stop]) + patients.service[stop])
            arrive += problem.turnout
        else:
            hospital = stop - len(patients)
            clock, name = float(arrive + hospitals.handover[hospital]), hospitals.ids[hospital]
        if math.isinf(leg):
            raise InvalidPlan(f"{fleet.ids[ambulance]} has no road to {name}")
        visits.append(Visit(name, arrive, clock))
        triage = int(patients.triage[patient])
        if hospital != NONE or triage == GREEN:
            late = max(0.0, clock - float(fleet.available_until[ambulance]))
            cases.append(_Case(triage, clock, patient, hospital, late))
    return visits, cases


def _fill_beds(problem: AmbulanceProblem, cases: list[_Case]) -> tuple[Ints, list[str]]:
    """The beds left, and who gets none: at each hospital the least urgent and last to arrive."""
    left, over_capacity = problem.hospitals.capacity.copy(), []
    for case in sorted(case for case in cases if case.hospital != NONE):
        left[case.hospital] -= 1
        if left[case.hospital] < 0:
            if not problem.overflow:
                raise InvalidPlan(f"{problem.hospitals.ids[case.hospital]} is over capacity")
            over_capacity.append(problem.patients.ids[case.patient])
    return left, over_capacity


def _harm(
    problem: AmbulanceProblem, cases: list[_Case], combine: Callable[[list[float]], float]
) -> float:
    harm = sum(
        weight * combine([0.0, *(case.done for case in cases if case.triage == triage)])
        for triage, weight in enumerate(problem.weights.tolist())
    )
    return float(harm)


def _explain(
    problem: AmbulanceProblem, missing: Ints, paths: list[Ints], beds_left: Ints
) -> list[Unserved]:
    if not len(missing):
        return []
    patients = problem.patients
    roads = np.zeros((len(missing), len(problem.hospitals) + 1), bool)
    for ambulance, path in enumerate(paths):
        roads |= _ways_to_add(problem, missing, ambulance, path)
    has_room = np.append((beds_left > 0) | problem.overflow, True)
    unserved: list[Unserved] = []
    for patient, ways in zip(missing, roads, strict=True):
        if (ways & has_room).any():
            raise InvalidPlan(f"{patients.ids[patient]} is left out, but can be served")
        if patients.triage[patient] != GREEN and not patients.suitable[patient].any():
            reason = "no_hospital"
        elif not patients.allowed[patient].any():
            reason = "no_capable_unit"
        else:
            reason = "no_bed" if ways.any() else "unreachable"
        unserved.append({"id": patients.ids[patient], "reason": reason})
    return unserved


def _ways_to_add(problem: AmbulanceProblem, missing: Ints, ambulance: int, path: Ints) -> Bools:
    """Where each patient could be left if added to a route: each hospital, then on the spot.

    A `first` patient is tried at the front of the route, any other at its end.
    """
    patients, times = problem.patients, problem.fleet.profiles[ambulance].times
    site, first = patients.location[missing], patients.first[missing]
    clinics = problem.hospitals.location
    ways = np.column_stack(
        [
            patients.suitable[missing] & np.isfinite(times(site[:, None], clinics)),
            patients.triage[missing] == GREEN,
        ]
    )
    if len(path) > 1:
        ways[first, :-1] &= np.isfinite(times(clinics, path[1]))
        ways[first, -1] &= np.isfinite(times(site[first], path[1]))
    reached = np.isfinite(times(np.where(first, path[0], path[-1]), site))
    ways[~(reached & patients.allowed[missing, ambulance])] = False
    return ways
