"""Where else a patient could go."""

from collections.abc import Sequence

import numpy as np

from solvers.ambulance.evaluation import evaluate
from solvers.ambulance.problem import AmbulanceProblem
from solvers.solution import Routes


def errands(problem: AmbulanceProblem, route: Sequence[str]) -> list[list[str]]:
    """Each patient, with the hospital that follows."""
    hospitals = set(problem.hospitals.ids)
    found: list[list[str]] = []
    for stop in route:
        if stop in hospitals:
            found[-1].append(stop)
        else:
            found.append([stop])
    return found


def best_places(
    problem: AmbulanceProblem, routes: Routes, vehicle: str, errand: Sequence[str]
) -> list[tuple[str, int]]:
    """By weighted minutes, whatever the objective: the evaluator has the last word."""
    patients, fleet, timetable = problem.patients, problem.fleet, evaluate(problem, routes).visits
    names = patients.ids + problem.hospitals.ids
    places = dict(zip(names, np.append(patients.location, problem.hospitals.location), strict=True))
    number = {name: at for at, name in enumerate(patients.ids)}
    patient, start, end = number[errand[0]], places[errand[0]], places[errand[-1]]
    own = {visit.id: visit for visit in timetable[vehicle]}[errand[0]]
    rest = timetable[vehicle][timetable[vehicle].index(own) + len(errand) - 1].finish - own.finish
    weights, found = problem.weights[patients.triage], []
    for ambulance in np.flatnonzero(patients.allowed[patient]).tolist():
        name, times = fleet.ids[ambulance], fleet.profiles[ambulance].times
        theirs, visits = errands(problem, routes.get(name, ())), timetable[name]
        last = np.cumsum([len(each) for each in theirs], dtype=np.int64) - 1
        heads = [number[each[0]] for each in theirs]
        origins = [fleet.location[ambulance], *(places[each[-1]] for each in theirs)]
        leave = np.array([fleet.available_at[ambulance], *(visits[at].finish for at in last)])
        begin = np.maximum(leave + times(origins, start), patients.ready_at[patient])
        finish, onward = begin + patients.service[patient] + rest, patients.location[heads]
        delay = finish[:-1] + times(end, onward) - leave[:-1] - times(origins[:-1], onward)
        costs = weights[patient] * finish
        costs[:-1] += np.cumsum(weights[heads][::-1])[::-1] * delay
        firsts = int(patients.first[heads].sum())
        costs[slice(firsts + 1, None) if patients.first[patient] else slice(firsts)] = np.inf
        if name != vehicle and costs.min() < np.inf:
            found.append((costs.min(), name, int(costs.argmin())))
    return [(name, position) for _, name, position in sorted(found)]
