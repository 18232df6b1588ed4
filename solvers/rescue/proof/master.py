"""The restricted master problem: a linear programme over the routes found so far."""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.budget import Budget
from solvers.highs import new_highs
from solvers.rescue.proof.pricer import Column
from solvers.rescue.proof.rows import Rows, visit_rows

Decisions = tuple[tuple[int, int, bool], ...]
"""Branching so far: a unit, an incident, and whether the unit must or must not visit it."""

TYPICAL_OBJECTIVE = 1e4
PRIMAL, DUAL = 4, 1  # HiGHS's simplex strategies
DEVEX = 1
SPARE = -1
COLUMNS_A_ROW = 6


class Relaxed(NamedTuple):
    value: float
    shares: Floats  # [column]
    duals: Floats  # [row]
    unit_duals: Floats
    reduced_costs: Floats


class Master:
    """HiGHS's first rows allow each unit one route. Every later row has a spare column that
    meets it for more than the best plan costs, so that the programme is always feasible."""

    def __init__(self, rows: Rows, shape: tuple[int, int], ceiling: float) -> None:
        self.units, incidents = shape
        self.scale = TYPICAL_OBJECTIVE / ceiling
        self.highs = new_highs(
            presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=DEVEX
        )
        self.highs.addRows(
            self.units, np.full(self.units, -np.inf), np.ones(self.units), 0, [], [], []
        )
        self.rows = Rows(rows.incident[:0], rows.weights[:0], rows.least[:0])
        self.columns: list[Column] = []
        self.unit = np.zeros(0, np.int64)
        self.stops = np.zeros((0, incidents), np.bool_)
        self.barred = np.zeros(shape, np.bool_)
        self._known: set[tuple[int, tuple[int, ...]]] = set()
        self._open = np.zeros(0, np.bool_)
        self._visit_row: dict[tuple[int, int], int] = {}
        self._strategy = DUAL
        self.add_rows(rows)

    def add_rows(self, rows: Rows) -> None:
        count, first = len(rows.least), self.units + len(self.rows.least)
        matrix = self.stops.T[rows.incident] * rows.weights[:, self.unit]
        self.highs.addRows(count, rows.least, np.full(count, np.inf), *_sparse(matrix))
        each = np.arange(count, dtype=np.int32)
        costs = np.full(count, 1.01 * TYPICAL_OBJECTIVE)
        bounds = np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(count, costs, *bounds, count, each, each + first, np.ones(count))
        self.rows = self.rows.joined(rows)
        self._register([Column(SPARE, (), np.inf)] * count)
        self._strategy = DUAL

    def add_columns(self, columns: Sequence[Column]) -> int:
        """Returns how many were new."""
        new = list({col[:2]: col for col in columns if col[:2] not in self._known}.values())
        if new:
            self._known.update(column[:2] for column in new)
            unit, stops = self._register(new)
            own = unit[:, None] == np.arange(self.units)
            matrix = np.hstack([own, stops[:, self.rows.incident] * self.rows.weights.T[unit]])
            costs = np.array([column.harm for column in new]) * self.scale
            bounds = np.zeros(len(new)), np.full(len(new), np.inf)
            self.highs.addCols(len(new), costs, *bounds, *_sparse(matrix))
            self._strategy = PRIMAL
        return len(new)

    def thin_out(self, relaxed: Relaxed) -> None:
        """Once there are too many columns, drop those furthest from being used."""
        most = COLUMNS_A_ROW * (len(relaxed.duals) + self.units)
        if len(relaxed.shares) <= most:
            return
        costs = np.abs(relaxed.reduced_costs)
        dropped = (costs > np.sort(costs)[most * 2 // 3]) & (relaxed.shares <= 0)
        dropped &= self.unit != SPARE
        self.highs.deleteCols(dropped.sum(), np.flatnonzero(dropped).astype(np.int32))
        self.columns = [self.columns[index] for index in np.flatnonzero(~dropped)]
        self.unit, self.stops = self.unit[~dropped], self.stops[~dropped]
        self._open = self._open[~dropped]
        self._known = {column[:2] for column in self.columns}

    def restrict(self, decisions: Decisions) -> None:
        """Replace the branching decisions in force."""
        self.barred[:] = False
        usable = np.ones(len(self.unit), np.bool_)
        for unit, incident, visits in decisions:
            if not visits:
                self.barred[unit, incident] = True
                usable &= (self.unit != unit) | ~self.stops[:, incident]
        changed = np.flatnonzero(usable != self._open).astype(np.int32)
        upper = np.where(usable[changed], np.inf, 0.0)
        self.highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), upper)
        self._open = usable
        forced = {(unit, incident) for unit, incident, visits in decisions if visits}
        for unit, incident in sorted(forced - self._visit_row.keys()):
            self._visit_row[unit, incident] = len(self.rows.least)
            self.add_rows(visit_rows(np.array([unit]), np.array([incident]), self.units))
        for pair, row in self._visit_row.items():
            if self.rows.least[row] != (pair in forced):
                self.rows.least[row] = pair in forced
                self.highs.changeRowBounds(
                    self.units + row, 1 if pair in forced else -np.inf, np.inf
                )
        self._strategy = DUAL

    def solve(self, budget: Budget) -> Relaxed | None:
        """None if time runs out or HiGHS fails."""
        highs = self.highs
        highs.setOptionValue("simplex_strategy", self._strategy)
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        duals = np.array(solution.row_dual) / self.scale
        return Relaxed(
            value=highs.getObjectiveValue() / self.scale,
            shares=np.array(solution.col_value),
            duals=np.maximum(duals[self.units :], 0),
            unit_duals=np.minimum(duals[: self.units], 0),
            reduced_costs=np.array(solution.col_dual) / self.scale,
        )

    def prizes(self, duals: Floats) -> Floats:
        prizes = self.rows.prizes(duals, self.barred.shape[1])
        prizes[self.barred] = -np.inf
        return prizes

    def visits(self, shares: Floats) -> Floats:
        """[unit, incident]: how much of a visit the shares of the columns add up to."""
        used = np.flatnonzero(shares > 1e-9)
        visits = np.zeros(self.barred.shape)
        np.add.at(visits, self.unit[used], self.stops[used] * shares[used, None])
        return visits

    def _register(self, columns: Sequence[Column]) -> tuple[Ints, Bools]:
        unit = np.array([column.unit for column in columns], np.int64)
        stops = np.zeros((len(columns), self.stops.shape[1]), np.bool_)
        owners = np.repeat(np.arange(len(columns)), [len(column.tour) for column in columns])
        stops[owners, [stop for column in columns for stop in column.tour]] = True
        self.columns += columns
        self.unit, self.stops = np.append(self.unit, unit), np.vstack([self.stops, stops])
        self._open = np.append(self._open, np.ones(len(columns), np.bool_))
        return unit, stops


def _sparse(matrix: Floats) -> tuple[int, Ints, Ints, Floats]:
    """A dense matrix as HiGHS takes it, vector by vector."""
    vector, index = np.nonzero(matrix)
    return len(index), np.searchsorted(vector, np.arange(len(matrix))), index, matrix[vector, index]
