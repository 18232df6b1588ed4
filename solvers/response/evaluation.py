"""Scores routes under `response` and checks them. It shares no code with any method."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from solvers.errors import InvalidPlan
from solvers.rescue.evaluation import checked_legs, checked_tours, open_places, unserved_by
from solvers.rescue.problem import Tours
from solvers.response.problem import ResponseProblem
from solvers.solution import Evaluation, Routes, Visit


class _Call(NamedTuple):
    incident: int
    arrive: float
    start: float
    finish: float


def evaluate(problem: ResponseProblem, routes: Routes) -> Evaluation:
    tours, ids = checked_tours(problem, routes), problem.incidents.ids
    calls = _play(problem, tours)
    if stuck := _stuck(problem, tours, calls):
        names = ", ".join(repr(problem.units.ids[unit]) for unit in stuck)
        raise InvalidPlan(f"these units would wait for each other for ever: {names}")

    def has_place(unit: int, incident: int) -> bool:
        places = open_places(problem, unit, tours[unit], incident)
        return any(not _deadlocks(problem, tours, unit, incident, at) for at in places)

    harm, visits = _harm(problem, calls), {}
    for name, tour, own in zip(problem.units.ids, tours, calls, strict=True):
        planned = own[len(own) - len(tour) :]
        visits[name] = [Visit(ids[call.incident], call.arrive, call.finish) for call in planned]
    charges = sum(_charges(problem, unit, own) for unit, own in enumerate(calls) if own)
    charges += sum(problem.first_stop_costs[at, tour[0]] for at, tour in enumerate(tours) if tour)
    teams = (call for own in calls for call in own if problem.together[call.incident])
    return Evaluation(
        harm + float(charges),
        visits,
        unserved_by(problem, tours, has_place),
        harm=harm,
        total_harm=harm,
        team_starts={ids[call.incident]: call.start for call in teams},
    )


def _play(problem: ResponseProblem, tours: Tours) -> list[list[_Call]]:
    """Each unit's calls, beginning with the one that it waits at, as far as it ever gets."""
    agendas = [_agenda(problem, unit, tour) for unit, tour in enumerate(tours)]
    sizes = Counter(incident for agenda in agendas for incident, _, _ in agenda)
    together, clocks = problem.together.tolist(), problem.units.available_at.tolist()
    calls: list[list[_Call]] = [[] for _ in tours]
    on_scene: defaultdict[int, dict[int, float]] = defaultdict(dict)
    moving = [unit for unit, agenda in enumerate(agendas) if agenda]
    while moving:
        unit = moving.pop()
        incident, leg, _ = agendas[unit][len(calls[unit])]
        arrivals = on_scene[incident] if together[incident] else {}
        arrivals[unit] = clocks[unit] + leg
        if together[incident] and len(arrivals) < sizes[incident]:
            continue
        start = max(arrivals.values())
        for member, arrive in arrivals.items():
            clocks[member] = start + agendas[member][len(calls[member])][2]
            calls[member].append(_Call(incident, arrive, start, clocks[member]))
            if len(calls[member]) < len(agendas[member]):
                moving.append(member)
    return calls


def _agenda(problem: ResponseProblem, unit: int, tour: list[int]) -> list[tuple[int, float, float]]:
    """The incident, the travel time and the work of each call."""
    legs = [problem.turnout + leg for leg in checked_legs(problem, unit, tour)] if tour else []
    agenda = list(zip(tour, legs, problem.work_on_scene[unit].take(tour).tolist(), strict=True))
    if problem.waits_at[unit] < 0:
        return agenda
    return [(int(problem.waits_at[unit]), 0.0, float(problem.waiting_work[unit])), *agenda]


def _stuck(problem: ResponseProblem, tours: Tours, calls: list[list[_Call]]) -> list[int]:
    due = (problem.waits_at >= 0) + np.array([len(tour) for tour in tours], np.int64)
    return [unit for unit, own in enumerate(calls) if len(own) < due[unit]]


def _deadlocks(problem: ResponseProblem, tours: Tours, unit: int, incident: int, at: int) -> bool:
    longer = [*tours[unit][:at], incident, *tours[unit][at:]]
    trial = [*tours[:unit], longer, *tours[unit + 1 :]]
    return bool(_stuck(problem, trial, _play(problem, trial)))


def _harm(problem: ResponseProblem, calls: list[list[_Call]]) -> float:
    helped, finished = problem.helped_at.tolist(), problem.busy_until.tolist()
    visited = set()
    for incident, _, start, finish in (call for own in calls for call in own):
        helped[incident] = min(helped[incident], start)
        finished[incident] = max(finished[incident], finish)
        visited.add(incident)
    severity, start_weight = problem.incidents.severity.tolist(), problem.start_weight.tolist()
    return math.fsum(severity[at] * finished[at] + start_weight[at] * helped[at] for at in visited)


def _charges(problem: ResponseProblem, unit: int, calls: list[_Call]) -> float:
    """For lateness, and for the unit's time."""
    deadline, until = problem.incidents.deadline, float(problem.units.available_until[unit])
    late = sum(
        max(0, call.finish - deadline[call.incident]) + max(0, call.finish - until)
        for call in calls
    )
    busy = calls[-1].finish - problem.units.available_at[unit]
    return float(problem.lateness_penalty * late + problem.rent[unit] * busy)
