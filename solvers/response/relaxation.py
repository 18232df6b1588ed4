"""A lower bound from the papers' problem, which branch-and-price can solve."""

from dataclasses import replace

import numpy as np

from solvers import rescue
from solvers.arrays import strips
from solvers.budget import Progress, Run
from solvers.response.bound import earliest_starts
from solvers.response.problem import ResponseProblem
from solvers.travel import tabulate


def relaxed_bound(problem: ResponseProblem, run: Run) -> float:
    """An incident is finished no sooner than the mean end of the visits that it cannot spare."""
    if _has_shortcuts(problem, run):
        return 0.0
    visited, severity = problem.most_visits > 0, problem.incidents.severity
    has_waiting = np.isin(np.arange(len(severity)), problem.waits_at)
    # Where one unit does it all, help begins as long before the end as that unit works.
    is_lone = (problem.most_visits == 1) & np.isinf(problem.helped_at) & ~has_waiting
    longest = problem.work_on_scene.max(axis=0, where=problem.eligible, initial=0)
    helped = np.minimum(earliest_starts(problem).min(axis=0), problem.helped_at)
    offsets = np.where(is_lone, -longest, np.where(visited & ~has_waiting, helped, 0))
    weights = (severity + problem.start_weight * is_lone) / np.maximum(problem.most_visits, 1)
    relaxed = rescue.solve(problem.by_visits(weights), replace(run, progress=Progress()))
    if relaxed.lower_bound is None:
        return 0.0
    return relaxed.lower_bound + float(problem.start_weight @ offsets)


def _has_shortcuts(problem: ResponseProblem, run: Run) -> bool:
    """Whether a visit could pay as a way to the next, or time ran out before that was known."""
    units, incidents = problem.units, problem.shape[1]
    if not any(profile.is_matrix for profile in units.profiles):
        return False
    tables = tabulate(units.profiles, np.append(problem.incidents.location, units.location))
    for number, table in enumerate(tables.times[:, :, :incidents]):
        users = tables.table == number
        pauses = np.where(problem.eligible, problem.work, np.inf)[users] / tables.scale[users, None]
        onward = pauses.min(axis=0)[:, None] + table[:incidents]
        for rows in strips(len(table)):
            if run.budget.spent or (table[rows, :, None] + onward < table[rows, None]).any():
                return True
    return False
