"""GREEDY and SCHED1 to SCHED7, with collaborating units, and GRASP's random versions of them.

All of them only append to routes. So incidents marked first get a pass of their own, and
pinned units count as sent from the outset.
"""

from collections.abc import Callable, Iterator

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.budget import Budget, Run
from solvers.notes import Note
from solvers.rescue.plans import to_plan, unsteered
from solvers.rescue.problem import RescueProblem, Tours
from solvers.solution import Plan

CUT_SHORT = Note("out_of_time", "Time ran out, and greedy finished the construction.")

Choose = Callable[[Floats], int]
"""Picks the index of a candidate from their keys: small is good, and infinite is not on offer."""


class Schedule:
    """Routes under construction."""

    def __init__(self, problem: RescueProblem) -> None:
        self.problem = problem
        self.tours: Tours = [[] for _ in problem.units.ids]
        self.free_at = problem.units.available_at.copy()
        self.legs = problem.first_legs.copy()  # [unit, incident], from the unit's last stop
        self.pinned = problem.pinned & problem.eligible
        self.lacking = problem.demand - problem.supply(self.pinned)
        self.absent = problem.eligible.copy()
        self._holders = list(problem.units.offers.T.copy())
        self._with_pins = set(np.flatnonzero(self.pinned.any(axis=0)).tolist())
        self._firsts = np.flatnonzero(problem.incidents.first)

    def is_waiting(self, incident: int) -> bool:
        """Whether any unit could be `wanted`, which takes longer to find out."""
        return incident in self._with_pins or max(self.lacking[incident].tolist(), default=0) > 0

    def wanted(self, incident: int) -> Bools:
        """The units that the incident still has a use for."""
        useful = self.pinned[:, incident]
        for holders, count in zip(self._holders, self.lacking[incident].tolist(), strict=True):
            if count > 0:
                useful = useful | holders
        wanted: Bools = useful & self.absent[:, incident]
        return wanted

    def append(self, unit: int, incident: int) -> None:
        problem, location = self.problem, self.problem.incidents.location
        self.tours[unit].append(incident)
        self.absent[unit, incident] = False
        if not self.pinned[unit, incident]:
            self.lacking[incident] -= problem.units.offers[unit]
        self.free_at[unit] += self.legs[unit, incident] + problem.work[unit, incident]
        self.legs[unit] = problem.units.profiles[unit].times(location[incident], location)
        if len(self._firsts) and not problem.incidents.first[incident]:
            self.legs[unit, self._firsts] = np.inf

    def start(self, incident: int) -> Floats:
        return self.free_at + self.legs[:, incident]

    def work(self, incident: int) -> Floats:
        return self.problem.work[:, incident]

    def finish(self, incident: int) -> Floats:
        return self.start(incident) + self.work(incident)

    def travel_and_work(self, incident: int) -> Floats:
        return self.legs[:, incident] + self.work(incident)


def by_severity(problem: RescueProblem) -> Floats:
    return -problem.incidents.severity


def by_mean_work(problem: RescueProblem) -> Floats:
    mean: Floats = problem.work.sum(axis=0) / np.maximum(problem.allowed.sum(axis=0), 1)
    return mean / problem.incidents.severity


def by_least_work(problem: RescueProblem) -> Floats:
    least: Floats = problem.work.min(axis=0, where=problem.allowed, initial=np.inf)
    return least / problem.incidents.severity


# How each list rule orders the incidents, and what it minimises to choose a unit.
LIST_RULES = {
    "greedy": (by_severity, Schedule.start),
    "sched1": (by_mean_work, Schedule.finish),
    "sched2": (by_mean_work, Schedule.work),
    "sched3": (by_mean_work, Schedule.travel_and_work),
    "sched4": (by_least_work, Schedule.finish),
    "sched5": (by_least_work, Schedule.work),
    "sched6": (by_least_work, Schedule.travel_and_work),
}


def smallest(keys: Floats) -> int:
    return int(keys.argmin())


def among_the_best(rng: np.random.Generator, alpha: float) -> Choose:
    """GRASP's choice: any candidate whose key is in the best `alpha` of the keys' range."""

    def choose(keys: Floats) -> int:
        least = keys.min()
        if least == np.inf:
            return 0
        most = keys.max(where=keys < np.inf, initial=least)
        shortlist = np.flatnonzero(keys <= least + alpha * (most - least))
        return int(shortlist[rng.integers(len(shortlist))])

    return choose


def construction(problem: RescueProblem, run: Run) -> Plan:
    tours, on_time = construct(problem, run.method, run.budget)
    notes = unsteered(problem, run.method)
    return to_plan(problem, tours, notes=notes if on_time else [*notes, CUT_SHORT])


def construct(
    problem: RescueProblem, rule: str, budget: Budget, choose: Choose = smallest
) -> tuple[Tours, bool]:
    """The tours, and whether the rule made them all: once the budget is spent, greedy finishes."""
    schedule, on_time = Schedule(problem), True
    for stage in (problem.incidents.first, ~problem.incidents.first):
        if not problem.eligible[:, stage].any():
            continue
        if rule in LIST_RULES:
            steps = _follow_list(schedule, rule, stage, choose)
        else:
            steps = _follow_ratio(schedule, stage, choose)
        if any(rule != "greedy" and budget.spent for _ in steps):
            on_time = False
            list(_follow_list(schedule, "greedy", stage, smallest))
    return schedule.tours, on_time


def _follow_list(schedule: Schedule, rule: str, stage: Bools, choose: Choose) -> Iterator[None]:
    order, criterion = LIST_RULES[rule]
    keys = np.where(stage, order(schedule.problem), np.inf)
    while keys[incident := choose(keys)] < np.inf:
        keys[incident] = np.inf
        # Sending one unit changes nothing for the others.
        costs = np.where(schedule.legs[:, incident] < np.inf, criterion(schedule, incident), np.inf)
        while schedule.is_waiting(incident):
            offers = np.where(schedule.wanted(incident), costs, np.inf)
            if offers[unit := smallest(offers)] == np.inf:
                break
            schedule.append(unit, incident)
        yield


def _follow_ratio(schedule: Schedule, stage: Bools, choose: Choose) -> Iterator[None]:
    """SCHED7: the pair of incident and unit with the least finish time over severity."""
    problem = schedule.problem
    severity, (units, incidents) = problem.incidents.severity, problem.shape
    ratios = np.full((incidents, units), np.inf)
    wanted = np.zeros((incidents, units), np.bool_)
    for incident in np.flatnonzero(stage).tolist():
        wanted[incident] = schedule.wanted(incident)
        ratios[incident] = schedule.finish(incident) / severity[incident]
    ratios[~wanted] = np.inf
    while ratios.flat[pair := choose(ratios.ravel())] < np.inf:
        incident, unit = divmod(pair, units)
        schedule.append(unit, incident)
        wanted[incident] = schedule.wanted(incident)
        ratios[incident, ~wanted[incident]] = np.inf
        finishes = schedule.free_at[unit] + schedule.legs[unit] + problem.work[unit]
        ratios[:, unit] = np.where(wanted[:, unit], finishes / severity, np.inf)
        yield
