"""Cheapest insertion without compiled code. It prices each visit on its own, and aligns teams."""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.rescue.insertion import Inserter
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.questions import places_by
from solvers.rescue.repair import drivable_tours
from solvers.rescue.tours import finishes_of
from solvers.response.problem import ResponseProblem
from solvers.response.teams import earlier_and_later
from solvers.solution import Routes


def complete(problem: ResponseProblem, tours: Tours) -> Tours:
    """Add a visit for every unmet pin and need that has a place, keeping the tours' order."""
    if problem.serves_all(tours):
        return tours
    inserter = _TeamInserter(problem, tours)
    # Where roads are missing, one insertion can open the way to another.
    while inserter.add_pins() + inserter.add_needs():
        pass
    return inserter.tours


def best_places(
    problem: ResponseProblem, routes: Routes, vehicle: str, errand: Sequence[str]
) -> list[tuple[str, int]]:
    return places_by(_TeamInserter(problem, drivable_tours(problem, routes)), vehicle, errand[0])


def approximation(problem: ResponseProblem) -> RescueProblem:
    """The visits to an incident share its weights evenly."""
    return problem.by_visits(problem.weights / np.maximum(problem.most_visits, 1))


class _TeamInserter(Inserter):
    def __init__(self, problem: ResponseProblem, tours: Tours) -> None:
        self.response = problem
        self._first_costs = np.zeros(len(tours))
        # An incident ends with its last visit, so each counts for more than its even share.
        shares = np.maximum(problem.needs_met, 1) / np.maximum(problem.demand.sum(axis=1), 1)
        super().__init__(approximation(problem), tours, problem.weights * np.sqrt(shares))
        # The gravest choose first, or short jobs would take the few units that can do it all.
        self.order = np.lexsort((-problem.weights, ~problem.incidents.first))

    def _survey(self, unit: int) -> None:
        super()._survey(unit)
        if tour := self.tours[unit]:
            self._first_costs[unit] = self.response.first_stop_costs[unit, tour[0]]

    def _cover(self, incident: int, most: float = np.inf) -> int:
        """A team gets one unit at a time, since each changes when and where the next can join."""
        if not self.response.together[incident]:
            return super()._cover(incident)
        added = 0
        while (self.lacking[incident] > 0).any() and super()._cover(incident, most=1):
            added += 1
        return added

    def costs(self, units: Ints, incident: int) -> Floats:
        problem, costs = self.response, super().costs(units, incident)
        costs += (problem.rent[units] * problem.work[units, incident])[:, None]
        costs[:, 0] += problem.first_stop_costs[units, incident] - self._first_costs[units]
        if problem.together[incident] and (arrivals := self._arrivals(incident)):
            gaps = self.gaps[units]
            there = self._legs(units, gaps["before"], incident, gaps["after"])[0]
            there = np.where(costs < np.inf, there, 0) + problem.turnout
            apart = np.abs(gaps["leave"] + there - max(arrivals))
            costs += apart * (self.problem.incidents.severity[incident] + gaps["weight"])
            self._forbid_circles(costs, units, incident)
        return costs

    def _arrivals(self, team: int) -> list[float]:
        """Of the units that it has so far, if none of them waited on the way."""
        problem = self.response
        arrivals = problem.units.available_at[problem.waiting.get(team, [])].tolist()
        for unit in np.flatnonzero(problem.eligible[:, team] & ~self.absent[:, team]).tolist():
            finish = finishes_of(self.problem, unit, self.tours[unit])[self.tours[unit].index(team)]
            arrivals.append(finish - problem.work_on_scene[unit, team])
        return list(arrivals)

    def _forbid_circles(self, costs: Floats, units: Ints, team: int) -> None:
        earlier, later = earlier_and_later(self.response, self.tours, team)
        for row, unit in zip(costs, units.tolist(), strict=True) if earlier or later else ():
            for gap, stop in enumerate([self.response.waits_at[unit], *self.tours[unit]]):
                if stop in earlier:
                    row[:gap] = np.inf
                elif stop in later:
                    row[gap:] = np.inf
