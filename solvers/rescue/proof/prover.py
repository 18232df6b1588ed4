"""Raises the lower bound in turns: first by ascent, then by branch-and-price."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solvers.arrays import Floats
from solvers.budget import Budget
from solvers.rescue.alarm import Alarm
from solvers.rescue.incumbent import Incumbent
from solvers.rescue.kernels.layout import Model
from solvers.rescue.problem import RescueProblem
from solvers.rescue.proof.ascent import Ascent
from solvers.rescue.proof.master import Master
from solvers.rescue.proof.pricer import MOST_LABELS, Column, Pricer
from solvers.rescue.proof.rows import Cuts, need_rows
from solvers.rescue.proof.tree import PRECISION, Tree
from solvers.rescue.tours import harm_of

SMALL = 60
"""Up to this many incidents, a proof usually takes a second or less."""

MOST_TREE_ROWS = 600


class Phase(NamedTuple):
    """Some steps of the ascent."""

    labels: int  # that a unit may make
    paces: Floats
    exact_every: int = 1  # the other steps are quicker, and their bounds weaker
    cuts: bool = False  # whether to begin by adding some


SHORT_ASCENT = [Phase(0, np.geomspace(0.15, 0.1, 4)), Phase(10_000, np.geomspace(0.12, 0.07, 10))]
LONG_ASCENT = [
    Phase(0, np.full(4, 0.1)),
    Phase(30_000, np.geomspace(0.2, 0.09, 12), exact_every=4),
    Phase(30_000, np.geomspace(0.085, 0.05, 8), exact_every=4, cuts=True),
    Phase(30_000, np.geomspace(0.05, 0.02, 20), exact_every=4, cuts=True),
]
LAST_PHASES = [
    Phase(100_000, np.geomspace(0.03, 0.01, 40), exact_every=4, cuts=True),
    Phase(MOST_LABELS, np.geomspace(0.01, 0.002, 60), exact_every=2, cuts=True),
]


class Prover:
    """The incumbent must meet all demand before the first turn."""

    def __init__(
        self, problem: RescueProblem, model: Model, best: Incumbent, depth_first: bool = False
    ) -> None:
        self.problem, self.model, self.best = problem, model, best
        self.finished = False
        self.tree: Tree | None = None
        self._ascent_bound = 0.0
        self._alarm = Alarm()
        self._steps = self._work(depth_first)

    @property
    def bound(self) -> float:
        return max(self._ascent_bound, self.tree.bound if self.tree else 0)

    @property
    def proven(self) -> bool:
        return self.bound >= self.best.least_harm * (1 - PRECISION)

    def advance(self, budget: Budget, pause: Callable[[], bool]) -> None:
        """Work until the budget is spent, nothing is left to do, or `pause` returns true."""
        with self._alarm.watching(budget):
            while not (self.finished or budget.spent or pause()):
                self.finished = self.proven or next(self._steps, True) is True

    def _work(self, depth_first: bool) -> Iterator[None]:
        problem, stop = self.problem, self._alarm.flag
        pricer = Pricer(problem, self.model, self.best.tours, stop)
        while stop[0]:  # it was cut short, and would prune nothing
            yield
            pricer = Pricer(problem, self.model, self.best.tours, stop)
        rows = need_rows(problem)
        ascent = Ascent(problem, rows, pricer, self.best.tours)
        columns: list[Column] = []
        phases = SHORT_ASCENT if problem.shape[1] <= SMALL else LONG_ASCENT
        is_too_large = len(rows.least) > MOST_TREE_ROWS
        cuts = Cuts(rows)
        for phase in [*phases, *LAST_PHASES] if is_too_large else phases:
            if phase.cuts:
                ascent.add_cuts(cuts)
            for number, pace in enumerate(phase.paces, 1):
                yield
                columns += ascent.step(stop, phase.labels, pace, number % phase.exact_every == 0)
                self._ascent_bound = ascent.bound
        if is_too_large:
            return
        yield
        master = Master(ascent.rows, problem.shape, self.best.least_harm)
        for unit, tour in enumerate(self.best.tours):
            if tour:
                columns.append(Column(unit, tuple(tour), harm_of(problem, unit, tour)))
        master.add_columns(columns[-4 * len(rows.least) - master.units :])
        self.tree = Tree(problem, master, pricer, self.best, self._alarm, cuts)
        self.tree.centre = ascent.best_duals
        yield from self.tree.explore(depth_first)
