"""A lower bound without a linear programme, for any size: Lagrangian ascent on the rows' prices."""

import numpy as np

from solvers.arrays import Floats
from solvers.rescue.alarm import Flag
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.proof.pricer import Column, Pricer
from solvers.rescue.proof.rows import Rows
from solvers.rescue.tours import finishes_of

MOMENTUM = 0.6


class Ascent:
    """Each price moves by a share of itself, up if its row is short and down if not."""

    def __init__(self, problem: RescueProblem, rows: Rows, pricer: Pricer, tours: Tours) -> None:
        self.rows, self.pricer, self.shape = rows, pricer, problem.shape
        marginal = _marginal_prices(problem, rows, tours)
        self.duals = 0.6 * marginal  # too high a price harms the bound far more than too low
        self.bound = 0.0
        self._nudge = 0.1 * marginal
        self._direction = np.zeros(len(marginal))

    def step(self, stop: Flag, labels: int, pace: float) -> list[Column]:
        """Price with at most `labels` a unit, and move. With none, travel is relaxed."""
        rows, (units, incidents) = self.rows, self.shape
        prizes = rows.prizes(self.duals, incidents)
        priced = self.pricer.price(prizes, np.zeros(units), stop, exact=True, labels=labels)
        if stop[0]:
            return []
        self.bound = max(self.bound, float(self.duals @ rows.least + priced.least.sum()))
        shortfall = rows.least - (rows.weights * priced.visits.T[rows.incident]).sum(axis=1)
        # Similar units all rush to the same overpriced stop, so large surpluses are damped.
        damped = np.sign(shortfall) * np.log2(1 + np.abs(shortfall))
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * damped
        change = pace * self._direction * (self.duals + self._nudge)
        self.duals = np.maximum(self.duals + change, 0)
        return priced.columns


def _marginal_prices(problem: RescueProblem, rows: Rows, tours: Tours) -> Floats:
    """What each visit of a good plan costs itself and those behind it, shared among its rows."""
    costs, severity = np.zeros(problem.shape), problem.incidents.severity
    for unit, tour in enumerate(tours):
        finishes = finishes_of(problem, unit, tour)
        durations = np.diff(finishes, prepend=problem.units.available_at[unit])
        behind = severity[tour].sum() - np.cumsum(severity[tour])
        costs[unit, tour] = severity[tour] * finishes + durations * behind
    rows_met = rows.prizes(np.ones(len(rows.least)), problem.shape[1])
    shares = (costs / np.maximum(rows_met, 1)).T[rows.incident] * rows.weights
    prices: Floats = shares.sum(axis=1) / np.maximum(np.count_nonzero(shares, axis=1), 1)
    return prices
