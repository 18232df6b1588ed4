"""A first plan for a long backlog: the unit that is free first takes what suits it best.

Insertion lets each incident choose among the units. Here each unit chooses among far more
incidents, which makes for much shorter drives.
"""

import numpy as np

from solvers.arrays import Floats
from solvers.rescue.problem import Tours
from solvers.rescue.published.constructions import Schedule
from solvers.response.problem import ResponseProblem

# Driving also holds up all later stops, so a minute of it counts as several.
TRAVEL_FACTOR = 10
# Few units can meet several different needs at once, so such an incident chooses early.
MIXED_NEEDS_FACTOR = 1.4


def has_long_backlog(problem: ResponseProblem) -> bool:
    units, incidents = problem.shape
    return incidents > max(100, 2 * units)


def construct(problem: ResponseProblem) -> Tours:
    """Leaves what has a deadline, a pin, a waiting unit or `first` to be inserted afterwards."""
    incidents, schedule = problem.incidents, Schedule(problem.by_visits(problem.incidents.severity))
    is_open = np.isinf(incidents.deadline) & ~incidents.first & ~problem.pinned.any(axis=0)
    is_open[list(problem.waiting)] = False
    values, is_done = _values(problem), np.zeros(len(schedule.tours), np.bool_)
    while is_open.any() and not is_done.all():
        unit = int(np.where(is_done, np.inf, schedule.free_at).argmin())
        efforts = problem.work[unit] + TRAVEL_FACTOR * schedule.legs[unit]
        rates = values[unit] * is_open / (efforts + 1e-9)
        incident = int(rates.argmax())
        finish = (
            schedule.free_at[unit] + schedule.legs[unit, incident] + problem.work[unit, incident]
        )
        if rates[incident] > 0 and finish <= problem.units.available_until[unit]:
            is_open[incident] = False
            send_crew(problem, schedule, incident, unit)
        else:
            is_done[unit] = True
    return schedule.tours


def send_crew(
    problem: ResponseProblem, schedule: Schedule, incident: int, leader: int | None = None
) -> None:
    """Append the incident for the `leader`, and then for the units that can be there soonest."""
    works = {unit: problem.waiting_work[unit] for unit in problem.waiting.get(incident, ())}
    arrivals = [problem.units.available_at[unit] for unit in works]
    starts = costs = schedule.start(incident) + problem.turnout
    if leader is not None:
        costs = schedule.finish(incident) + (TRAVEL_FACTOR - 1) * schedule.legs[:, incident]
        costs[leader] = -1
    while schedule.is_waiting(incident):
        offers = np.where(schedule.wanted(incident), costs, np.inf)
        if offers[unit := int(offers.argmin())] == np.inf:
            break
        schedule.append(unit, incident)
        works[unit] = problem.work_on_scene[unit, incident]
        arrivals.append(starts[unit])
    for unit, work in works.items() if problem.together[incident] else ():
        schedule.free_at[unit] = max(schedule.free_at[unit], max(arrivals) + work)


def _values(problem: ResponseProblem) -> Floats:
    """[unit, incident]: its share of the weight, and less where another unit is more efficient."""
    met = problem.needs_met * problem.eligible
    efficiency = met / (problem.work + 1e-9)
    fitness = efficiency / np.maximum(efficiency.max(axis=0), 1e-300)
    is_mixed = np.count_nonzero(problem.demand, axis=1) > 1
    weights = problem.weights * np.where(is_mixed, MIXED_NEEDS_FACTOR, 1)
    values: Floats = weights * met / np.maximum(problem.demand.sum(axis=1), 1) * fitness**2
    return values
