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
    return float(costs[visited].sum())


def earliest_starts(problem: ResponseProblem) -> Floats:
    """[unit, incident]. Going there through another stop may be quicker than the direct road."""
    legs = np.where(problem.eligible, problem.first_legs, np.inf)
    first_stop_done = (legs + problem.work).min(axis=1, initial=np.inf, keepdims=True)
    free_at = problem.units.available_at + problem.waiting_work + problem.turnout
    return np.where(problem.eligible, free_at[:, None] + np.minimum(legs, first_stop_done), np.inf)


def _last_needed(problem: ResponseProblem, times: Floats) -> Floats:
    """By incident, the least time by which its needs and pins can have their units."""
    last: Floats = times.max(axis=0, where=problem.pinned & problem.eligible, initial=0)
    for holders, counts in zip(problem.units.offers.T, problem.demand.T, strict=True):
        needy = np.flatnonzero(counts)
        ranked = np.sort(times[holders][:, needy], axis=0)
        last[needy] = np.maximum(last[needy], ranked[counts[needy] - 1, np.arange(len(needy))])
    return last
