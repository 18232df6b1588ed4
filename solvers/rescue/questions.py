"""Where else a visit could go."""

from collections.abc import Sequence

import numpy as np

from solvers.rescue.insertion import Inserter
from solvers.rescue.problem import RescueProblem
from solvers.rescue.repair import drivable_tours
from solvers.solution import Routes


def errands(problem: RescueProblem, route: Sequence[str]) -> list[list[str]]:
    return [[stop] for stop in route]


def best_places(
    problem: RescueProblem, routes: Routes, vehicle: str, errand: Sequence[str]
) -> list[tuple[str, int]]:
    return places_by(Inserter(problem, drivable_tours(problem, routes)), vehicle, errand[0])


def places_by(inserter: Inserter, vehicle: str, stop: str) -> list[tuple[str, int]]:
    """Of the units that have all that the incident would lack without this one."""
    problem = inserter.problem
    incident, offers = problem.incidents.ids.index(stop), problem.units.offers
    lacking = inserter.lacking[incident] + offers[problem.units.ids.index(vehicle)] > 0
    lacking &= problem.demand[incident] > 0
    able = inserter.absent[:, incident] & offers[:, lacking].all(axis=1) & lacking.any()
    units = np.flatnonzero(able)
    costs = inserter.costs(units, incident)
    ranked = [row for row in np.argsort(costs.min(axis=1)) if costs[row].min() < np.inf]
    return [(problem.units.ids[units[row]], int(costs[row].argmin())) for row in ranked]
