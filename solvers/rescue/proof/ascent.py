"""A lower bound without a linear programme, for any size: Lagrangian ascent on the rows' prices."""

from collections import deque

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.rescue.alarm import Flag
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.proof.pricer import Column, Pricer
from solvers.rescue.proof.rows import Cuts, Rows
from solvers.rescue.tours import finishes_of, harm_of

MOMENTUM = 0.6
FIRST_PRICE = 0.8
"""Of the marginal cost. Too high a price harms the bound far more than too low."""
ROUTES_KEPT = 8  # for each unit


class Ascent:
    """Each price moves by a share of itself, up if its row is short and down if not."""

    def __init__(self, problem: RescueProblem, rows: Rows, pricer: Pricer, tours: Tours) -> None:
        self.rows, self.pricer, self.shape = rows, pricer, problem.shape
        marginal = _marginal_prices(problem, rows, tours)
        self.duals = FIRST_PRICE * marginal
        self.bound, self.best_duals = 0.0, self.duals
        self._nudge = 0.1 * marginal
        self._direction = np.zeros(len(marginal))
        self._usual_visits = np.zeros(problem.shape)
        self._recent = [
            deque([Column(unit, tuple(tour), harm_of(problem, unit, tour))], ROUTES_KEPT)
            for unit, tour in enumerate(tours)
        ]

    def step(self, stop: Flag, labels: int, pace: float, exact: bool = True) -> list[Column]:
        """Price with at most `labels` a unit, and move. With none, travel is relaxed."""
        rows = self.rows
        prizes = rows.prizes(self.duals, self.shape[1])
        targets, visits = self._best_known(prizes)
        priced = self.pricer.price(prizes, targets, stop, exact, labels)
        if stop[0]:
            return []
        if (value := float(self.duals @ rows.least + priced.least.sum())) > self.bound:
            self.bound, self.best_duals = value, self.duals
        for column in reversed(priced.columns):  # each unit's best comes last
            self._recent[column.unit].append(column)
            visits[column.unit] = False
            visits[column.unit, list(column.tour)] = True
        visits = visits if labels else priced.visits
        self._usual_visits += 0.2 * (visits - self._usual_visits)
        shortfall = rows.least - (rows.weights * visits.T[rows.incident]).sum(axis=1)
        # Similar units all rush to the same overpriced stop, so large surpluses are damped.
        damped = np.sign(shortfall) * np.log2(1 + np.abs(shortfall))
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * damped
        change = pace * self._direction * (self.duals + self._nudge)
        self.duals = np.maximum(self.duals + change, 0)
        return priced.columns

    def add_cuts(self, cuts: Cuts) -> None:
        """Put a price on the cuts that the visits of the last steps violate."""
        new = cuts.violated(self._usual_visits)
        at_stake = np.bincount(self.rows.incident, self.duals * self.rows.least)
        self._nudge = np.append(self._nudge, 0.3 * at_stake[new.incident] / new.least)
        self.duals = np.pad(self.duals, (0, len(new.least)))
        self._direction = np.pad(self._direction, (0, len(new.least)))
        self.rows = self.rows.joined(new)

    def _best_known(self, prizes: Floats) -> tuple[Floats, Bools]:
        """The value and visits of each unit's best recent route. Pricing has only that to beat."""
        values, visits = np.zeros(self.shape[0]), np.zeros(self.shape, np.bool_)
        for unit, columns in enumerate(self._recent):
            earned, best = prizes[unit].item, Column(unit, (), 0.0)
            for column in columns:
                if (value := column.harm - sum(map(earned, column.tour))) < values[unit]:
                    values[unit], best = value, column
            if best.tour:
                columns.remove(best)
                columns.append(best)
                visits[unit, list(best.tour)] = True
        return values, visits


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
