"""Times and costs of single tours, in plain NumPy."""

from collections.abc import Sequence

import numpy as np

from solvers.arrays import Floats
from solvers.rescue.problem import RescueProblem, Tours


def legs_of(problem: RescueProblem, unit: int, tour: Sequence[int]) -> Floats:
    """The travel time to each stop."""
    start = problem.units.location[unit : unit + 1]
    places = np.concatenate([start, problem.incidents.location.take(tour)])
    return problem.units.profiles[unit].times(places[:-1], places[1:])


def finishes_of(problem: RescueProblem, unit: int, tour: Sequence[int]) -> Floats:
    durations = legs_of(problem, unit, tour) + problem.work[unit, list(tour)]
    finishes: Floats = problem.units.available_at[unit] + np.cumsum(durations)
    return finishes


def harm_of(problem: RescueProblem, unit: int, tour: Sequence[int]) -> float:
    """The tour's part of the objective; infinite if a leg has no road."""
    stops, finishes = list(tour), finishes_of(problem, unit, tour)
    if not np.isfinite(finishes).all():
        return np.inf
    late = np.maximum(finishes - problem.incidents.deadline[stops], 0)
    late += np.maximum(finishes - problem.units.available_until[unit], 0)
    harms = problem.incidents.severity[stops] * finishes + problem.lateness_penalty * late
    return float(harms.sum())


def total_harm(problem: RescueProblem, tours: Tours) -> float:
    return sum(harm_of(problem, unit, tour) for unit, tour in enumerate(tours) if tour)
