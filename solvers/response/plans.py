"""Plans without search: an old one repaired, and dispatch by hand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.arrays import Bools
from solvers.budget import Run
from solvers.rescue.plans import named_plan, unsteered
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.published.constructions import Schedule
from solvers.rescue.repair import drivable_tours, drop_surplus
from solvers.rescue.tours import finishes_of, legs_of
from solvers.response.construction import construct, has_long_backlog, send_crew
from solvers.response.insertion import approximation, complete
from solvers.response.problem import ResponseProblem
from solvers.response.teams import untangle
from solvers.solution import Plan, Routes


def quick_plan(problem: ResponseProblem, warm_start: Routes | None) -> Plan:
    return to_plan(problem, salvage(problem, warm_start))


def salvage(problem: ResponseProblem, warm_start: Routes | None) -> Tours:
    """What can be kept of a plan, in its order, or else a first one. Needs may be left unmet."""
    tours = drivable_tours(problem, warm_start)
    if not any(tours) and has_long_backlog(problem):
        tours = construct(problem)
    _make_valid(problem, tours)
    _drop_surplus(problem, tours)
    return tours


def greedy(problem: ResponseProblem, run: Run) -> Plan:
    """The most severe incident first, by the units that can be there soonest."""
    incidents, schedule = problem.incidents, Schedule(problem.by_visits(problem.incidents.severity))
    has_waiting = np.isin(np.arange(len(incidents.ids)), problem.waits_at)
    for incident in np.lexsort((-incidents.severity, ~has_waiting, ~incidents.first)).tolist():
        send_crew(problem, schedule, incident)
    _make_valid(problem, schedule.tours)
    tours = complete(problem, schedule.tours)
    return named_plan(problem, tours, notes=unsteered(problem, run.method))


def to_plan(
    problem: ResponseProblem, tours: Tours, bound: float | None = None, notes: Sequence[str] = ()
) -> Plan:
    tours = complete(problem, tours)
    _drop_surplus(problem, tours)
    return named_plan(problem, complete(problem, tours), bound, notes)


def _make_valid(problem: ResponseProblem, tours: Tours) -> None:
    """Take out visits that deadlock, and then those to which no road is left."""
    sizes = [len(tour) for tour in tours]
    untangle(problem, tours)
    for unit, tour in enumerate(tours):
        while len(tour) < sizes[unit] and (blocked := np.isinf(legs_of(problem, unit, tour))).any():
            del tour[int(blocked.argmax())]


def _drop_surplus(problem: ResponseProblem, tours: Tours) -> None:
    """A unit that others make redundant still goes if it is the first to help."""
    needed = problem.incidents.requires > 0
    visits = problem.visits(tours)
    spare = problem.supply(visits | problem.pinned) > problem.incidents.requires
    crowded = (needed & spare).any(axis=1)
    if crowded.any():
        simple = approximation(problem)
        gains = crowded & (problem.start_weight > 0) & ~problem.together
        kept = problem.pinned | _first_to_help(problem, simple, tours, visits & gains)
        protected = replace(simple, pinned=kept)
        vars(protected).update(eligible=problem.eligible)
        drop_surplus(protected, tours)


def _first_to_help(
    problem: ResponseProblem, simple: RescueProblem, tours: Tours, among: Bools
) -> Bools:
    """[unit, incident]: of these visits, those that begin before any other help."""
    starts = defaultdict(list)
    for unit in np.flatnonzero(among.any(axis=1)).tolist():
        tour = tours[unit]
        times = finishes_of(simple, unit, tour) - problem.work_on_scene[unit, tour]
        for incident, start in zip(tour, times.tolist(), strict=True):
            if among[unit, incident]:
                starts[incident].append((start, unit))
    firsts = np.zeros_like(among)
    for incident, own in starts.items():
        (start, unit), (second, _), *_ = [*sorted(own), (np.inf, -1)]
        firsts[unit, incident] = start < min(second, problem.helped_at[incident])
    return firsts
