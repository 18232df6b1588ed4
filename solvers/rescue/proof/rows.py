"""The constraints of the covering model. Each is about the visits to one incident."""

import functools
from itertools import combinations
from typing import NamedTuple

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.rescue.problem import RescueProblem

MOST_CUT_NEEDS = 8
LEAST_VIOLATION = 0.02


class Rows(NamedTuple):
    """Row r: the `weights[r]` of the units that visit `incident[r]` sum to `least[r]` or more."""

    incident: Ints
    weights: Floats  # [row, unit]
    least: Floats

    def joined(self, more: "Rows") -> "Rows":
        return Rows(
            np.append(self.incident, more.incident),
            np.vstack([self.weights, more.weights]),
            np.append(self.least, more.least),
        )

    def prizes(self, duals: Floats, incidents: int) -> Floats:
        """[unit, incident]: what a visit earns at these prices of the rows."""
        units = self.weights.shape[1]
        pairs = np.arange(units) * incidents + self.incident[:, None]
        earnings = (self.weights * duals[:, None]).ravel()
        prizes = np.bincount(pairs.ravel(), earnings, minlength=units * incidents)
        return prizes.reshape(units, incidents).astype(np.float64, copy=False)


def need_rows(problem: RescueProblem) -> Rows:
    """A row for each need and each pin."""
    incident, capability = np.nonzero(problem.demand)
    weights = problem.units.offers.T[capability] & problem.eligible.T[incident]
    needs = Rows(
        incident, weights.astype(float), problem.demand[incident, capability].astype(float)
    )
    unit, incident = np.nonzero(problem.pinned & problem.eligible)
    return needs.joined(visit_rows(unit, incident, problem.shape[0]))


def visit_rows(unit: Ints, incident: Ints, units: int) -> Rows:
    """Rows that make these units visit these incidents."""
    return Rows(incident, (unit[:, None] == np.arange(units)) * 1.0, np.ones(len(unit)))


class Cuts:
    """Chvátal-Gomory cuts on each incident's cover.

    Summing some of its needs, dividing and rounding up rules out, for example, meeting three
    needs with half each of three units that have two of them.
    """

    def __init__(self, needs: Rows) -> None:
        incidents, weights, least = [], [], []
        for incident in np.flatnonzero(np.bincount(needs.incident) > 1):
            own = np.flatnonzero(needs.incident == incident)[:MOST_CUT_NEEDS]
            multipliers = _multipliers(len(own))
            weights.append(np.ceil(multipliers @ needs.weights[own] - 1e-9))
            least.append(np.ceil(multipliers @ needs.least[own] - 1e-9))
            incidents.append(np.full(len(multipliers), incident))
        self.pool = Rows(
            np.concatenate([needs.incident[:0], *incidents]),
            np.concatenate([needs.weights[:0], *weights]),
            np.concatenate([needs.least[:0], *least]),
        )

    def violated(self, visits: Floats) -> Rows:
        """For each incident, the cut that fractional visits [unit, incident] violate most."""
        pool = self.pool
        violation = 1 - (pool.weights * visits.T[pool.incident]).sum(axis=1) / pool.least
        order = np.argsort(-violation, kind="stable")[: np.sum(violation > LEAST_VIOLATION)]
        chosen = order[np.unique(pool.incident[order], return_index=True)[1]]
        return Rows(pool.incident[chosen], pool.weights[chosen], pool.least[chosen])


@functools.cache
def _multipliers(needs: int) -> Floats:
    rows = [
        [(need in subset) / divisor for need in range(needs)]
        for size in range(3, needs + 1)
        for subset in combinations(range(needs), size)
        for divisor in range(2, size)
    ]
    return np.array(rows).reshape(-1, needs)
