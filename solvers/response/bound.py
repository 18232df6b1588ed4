"""A lower bound in which no incident has to compete with another for a unit."""

import numpy as np

from solvers.arrays import Floats
from solvers.response.problem import ResponseProblem


def uncontested_bound(problem: ResponseProblem) -> float:
    """For plans that meet all demand. It is exact when enough units are free."""
    starts = earliest_starts(problem)
    finishes = starts + problem.work_on_scene
    helped = starts.min(axis=0, initial=np.inf)
    gathered, finished = _last_needed(problem, starts), _last_needed(problem, finishes)
    for incident, units in problem.waiting.items():
        arrivals = problem.units.available_at[units]
        helped[incident] = min(helped[incident], arrivals.min())
        gathered[incident] = max(gathered[incident], arrivals.max())
        begins = gathered[incident] if problem.together[incident] else arrivals
        finished[incident] = max(finished[incident], (begins + problem.waiting_work[units]).max())
    works = np.where(problem.eligible, problem.work_on_scene, np.inf)
    team_finish = gathered + _last_needed(problem, works)
    finished = np.where(problem.together, np.maximum(finished, team_finish), finished)
    visited = np.isfinite(helped)
    helped = np.minimum(np.where(problem.together, gathered, helped), problem.helped_at)
    costs = problem.incidents.severity * np.maximum(finished, problem.busy_until)
    costs += problem.start_weight * np.where(visited, helped, 0)
    costs += problem.lateness_penalty * np.maximum(finished - problem.incidents.deadline, 0)
    lone = (problem.most_visits == 1) & ~np.isin(np.arange(len(costs)), problem.waits_at)
    return float(np.where(lone, _lone_visit_costs(problem), costs)[visited].sum())


def _lone_visit_costs(problem: ResponseProblem) -> Floats:
    """By incident, the least that one unit costs there: as its first stop, or as a later one."""
    least = np.full(problem.shape[1], np.inf)
    legs = np.where(problem.eligible, problem.first_legs, np.inf)
    free_at = (problem.units.available_at + problem.waiting_work + problem.turnout)[:, None]
    as_first = legs, legs, problem.first_stop_costs
    as_later = _first_stop_done(problem), 0.0, 0.0
    for before, rented, charge in (as_first, as_later):
        possible = problem.eligible & np.isfinite(before)
        start = np.where(possible, free_at + before, 0)
        finish = start + problem.work_on_scene
        costs = problem.incidents.severity * np.maximum(finish, problem.busy_until)
        costs += problem.start_weight * np.minimum(start, problem.helped_at)
        late = np.maximum(finish - problem.incidents.deadline, 0)
        late += np.maximum(finish - problem.units.available_until[:, None], 0)
        costs += problem.lateness_penalty * late + charge
        costs += problem.rent[:, None] * (np.where(possible, rented, 0) + problem.work)
        least = np.minimum(least, costs.min(axis=0, where=possible, initial=np.inf))
    return least


def _first_stop_done(problem: ResponseProblem) -> Floats:
    """[unit, 1]: the least time in which it can finish a stop."""
    durations = problem.first_legs + problem.work
    least: Floats = durations.min(axis=1, where=problem.eligible, initial=np.inf, keepdims=True)
    return least


def earliest_starts(problem: ResponseProblem) -> Floats:
    """[unit, incident]. Going there through another stop may be quicker than the direct road."""
    legs = np.minimum(problem.first_legs, _first_stop_done(problem))
    free_at = problem.units.available_at + problem.waiting_work + problem.turnout
    return np.where(problem.eligible, free_at[:, None] + legs, np.inf)


def _last_needed(problem: ResponseProblem, times: Floats) -> Floats:
    """By incident, the least time by which its needs and pins can have their units."""
    last: Floats = times.max(axis=0, where=problem.pinned & problem.eligible, initial=0)
    for holders, counts in zip(problem.units.offers.T, problem.demand.T, strict=True):
        needy = np.flatnonzero(counts)
        ranked = np.sort(times[holders][:, needy], axis=0)
        last[needy] = np.maximum(last[needy], ranked[counts[needy] - 1, np.arange(len(needy))])
    return last
