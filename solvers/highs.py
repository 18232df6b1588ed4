"""Builds mixed-integer models and runs HiGHS on them within a budget."""

import math
import threading
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from solvers.arrays import Floats
from solvers.budget import Budget

LOOK_EVERY = 0.02


def new_highs(**options: Any) -> Any:
    """A silent HiGHS. All instances of a process share one scheduler, so all use one thread."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


class MipResult(NamedTuple):
    values: Floats | None
    lower_bound: float | None


class Mip:
    """A minimisation model, built a variable and a constraint at a time."""

    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float, bool]] = []
        self._row_bounds: list[tuple[float, float]] = []
        self._starts: list[int] = []
        self._indices: list[int] = []
        self._values: list[float] = []

    def variable(
        self, cost: float = 0, lower: float = 0, upper: float = math.inf, integer: bool = False
    ) -> int:
        self._columns.append((cost, lower, upper, integer))
        return len(self._columns) - 1

    def binary(self, cost: float = 0) -> int:
        return self.variable(cost, 0, 1, integer=True)

    def constrain(
        self, terms: Sequence[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        """Bound a sum of (variable, coefficient) terms, which names each variable once."""
        self._row_bounds.append((lower, upper))
        self._starts.append(len(self._indices))
        self._indices.extend(variable for variable, _ in terms)
        self._values.extend(coefficient for _, coefficient in terms)

    def solve(
        self, budget: Budget, seed: int = 0, start: Mapping[int, float] | None = None
    ) -> MipResult:
        """The best values and bound within the budget. HiGHS completes a partial `start`."""
        if budget.spent or not self._columns:
            return MipResult(None, None)
        highs = self._build(seed)
        if start:
            variables = np.array(list(start), np.int32)
            highs.setSolution(len(start), variables, np.array(list(start.values()), np.float64))
        highs.setOptionValue("time_limit", budget.remaining)
        return _run(highs, budget)

    def _build(self, seed: int) -> Any:
        highs = new_highs(random_seed=seed % 2**31, mip_rel_gap=0.0, mip_abs_gap=0.0)
        cost, lower, upper, integer = np.array(self._columns, np.float64).T.copy()
        count = len(cost)
        every = np.arange(count, dtype=np.int32)
        highs.addVars(count, lower, upper)
        highs.changeColsCost(count, every, cost)
        highs.changeColsIntegrality(count, every, integer.astype(np.uint8))
        highs.addRows(
            len(self._starts),
            *np.array(self._row_bounds, np.float64).reshape(-1, 2).T.copy(),
            len(self._indices),
            np.array(self._starts, np.int32),
            np.array(self._indices, np.int32),
            np.array(self._values, np.float64),
        )
        return highs


def _run(highs: Any, budget: Budget) -> MipResult:
    """HiGHS cannot be interrupted everywhere, so it runs in a thread, left to wind up if late."""
    latest = MipResult(None, None)

    def on_solution(event: Any) -> None:
        nonlocal latest
        latest = latest._replace(values=np.array(event.data_out.mip_solution))

    def on_pause(event: Any) -> None:
        nonlocal latest
        latest = latest._replace(lower_bound=_if_finite(event.data_out.mip_dual_bound))
        if budget.spent:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_pause)
    runner = threading.Thread(target=highs.run, name="highs")
    runner.start()
    try:
        while runner.is_alive() and not budget.spent:
            runner.join(LOOK_EVERY)
        runner.join(LOOK_EVERY)
    finally:
        if is_running := runner.is_alive():
            highs.setOptionValue("time_limit", 0.0)  # presolve looks at nothing else
    if is_running:
        return latest
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    return MipResult(values, _if_finite(info.mip_dual_bound))


def _if_finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
