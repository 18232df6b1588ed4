"""Branch-and-price. Its steps are generators that yield often, so that it can be paused."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from solvers.arrays import Floats
from solvers.rescue.alarm import Alarm
from solvers.rescue.incumbent import Incumbent
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.proof.master import Decisions, Master, Relaxed
from solvers.rescue.proof.pricer import Pricer
from solvers.rescue.proof.rows import Cuts
from solvers.rescue.tours import total_harm

Result = TypeVar("Result")
Steps = Generator[None, None, Result]

PRECISION = 1e-7
WHOLE = 1e-6
BRANCHES_TRIED = 8
SMOOTHING, PLAIN_ROUNDS = 0.8, 6


@dataclass(eq=False)
class Node:
    bound: float
    decisions: Decisions = ()


class Tree:
    def __init__(
        self,
        problem: RescueProblem,
        master: Master,
        pricer: Pricer,
        best: Incumbent,
        alarm: Alarm,
        cuts: Cuts | None = None,
    ) -> None:
        self.problem, self.master, self.pricer = problem, master, pricer
        self.best, self.alarm = best, alarm
        self.cuts = cuts or Cuts(master.rows)
        self.centre = np.zeros(0)
        """The prices with the best bound in the node at hand, or in the one before."""
        self._centre_value = -math.inf
        self.whole_harms = _has_whole_harms(problem, pricer)
        self.open = [Node(0.0)]
        self.abandoned = math.inf  # the least bound of the nodes that could not be solved
        self.found_integer = False

    @property
    def bound(self) -> float:
        bound = min([self.abandoned, *(node.bound for node in self.open)])
        return self.best.least_harm if self._is_closed(bound) else self._rounded(bound)

    def explore(self, depth_first: bool) -> Iterator[None]:
        while self.open:
            node = self.open[-1] if depth_first else min(self.open, key=lambda node: node.bound)
            children = yield from self._branch(node)
            if not children and not self._is_closed(node.bound):
                self.abandoned = min(self.abandoned, node.bound)
            self.open.remove(node)
            self.open += children

    def _branch(self, node: Node) -> Steps[list[Node]]:
        self.master.restrict(node.decisions)
        while True:
            relaxed = yield from self._generate_columns(node)
            if relaxed is None:
                return []
            visits = self.master.visits(relaxed.shares)
            cuts = self.cuts.violated(visits)
            if not len(cuts.least):
                break
            self.master.add_rows(cuts)
        if np.abs(visits - visits.round()).max() < WHOLE:
            self._accept(relaxed)
            return []
        if self._is_closed(node.bound):
            return []
        self.master.thin_out(relaxed)
        pair = yield from self._choose_pair(node, relaxed, visits)
        return [Node(node.bound, (*node.decisions, (*pair, visit))) for visit in (False, True)]

    def _generate_columns(self, node: Node) -> Steps[Relaxed | None]:
        """Solve the node's relaxation. None if the node is closed first, or is too hard."""
        master, stop = self.master, self.alarm.flag
        rounds, self._centre_value = 0, -math.inf
        while not self._is_closed(node.bound):
            yield
            relaxed = master.solve(self.alarm.budget)
            if relaxed is None:
                if self.alarm.budget.spent:
                    continue
                return None
            rounds += 1
            if rounds > PLAIN_ROUNDS and self._price_near_centre(node, relaxed):
                continue
            tolerance = PRECISION * relaxed.value / master.units / 10
            prizes, targets = master.prizes(relaxed.duals), relaxed.unit_duals - tolerance
            if master.add_columns(self.pricer.price(prizes, targets, stop, exact=False).columns):
                continue
            priced = self.pricer.price(prizes, targets, stop, exact=True)
            lagrangian = relaxed.duals @ master.rows.least + priced.least.sum()
            node.bound = max(node.bound, float(lagrangian))
            if not master.add_columns(priced.columns) and not stop[0]:
                return relaxed if priced.settled.all() else None
        return None

    def _price_near_centre(self, node: Node, relaxed: Relaxed) -> bool:
        """Dual smoothing: with long routes the programme's own prices swing too far to settle.

        Returns whether a route was added that helps the programme.
        """
        master = self.master
        centre = np.pad(self.centre, (0, len(relaxed.duals) - len(self.centre)))
        centre[master.rows.least == 0] = 0  # rows of branches that are not in force
        duals = SMOOTHING * centre + (1 - SMOOTHING) * relaxed.duals
        prizes = master.prizes(duals)
        priced = self.pricer.price(prizes, np.zeros(master.units), self.alarm.flag, exact=False)
        value = float(duals @ master.rows.least + priced.least.sum())
        node.bound = max(node.bound, value)
        if value > self._centre_value:
            self.centre, self._centre_value = duals, value
        earned, least = master.prizes(relaxed.duals), relaxed.unit_duals - PRECISION * relaxed.value
        helpful = [
            c for c in priced.columns if c.harm - earned[c.unit, c.tour].sum() < least[c.unit]
        ]
        return master.add_columns(helpful) > 0

    def _choose_pair(self, node: Node, relaxed: Relaxed, visits: Floats) -> Steps[tuple[int, int]]:
        """Strong branching: try the most promising visits both ways, on the columns at hand."""
        units, incidents = np.nonzero(np.abs(visits - visits.round()) >= WHOLE)
        shares = visits[units, incidents]
        promise = shares * (1 - shares) * self.master.prizes(relaxed.duals)[units, incidents]
        gap = max(self.best.least_harm - relaxed.value, PRECISION)
        scores: dict[tuple[int, int], float] = {}
        for index in np.argsort(-promise)[:BRANCHES_TRIED]:
            pair = int(units[index]), int(incidents[index])
            scores[pair] = 1.0
            for visit in (False, True):
                yield
                self.master.restrict((*node.decisions, (*pair, visit)))
                trial = self.master.solve(self.alarm.budget) or relaxed
                scores[pair] *= np.clip((trial.value - relaxed.value) / gap, 1e-3, 1)
        return max(scores, key=scores.__getitem__)

    def _accept(self, relaxed: Relaxed) -> None:
        """With whole visits, all routes that share a unit have the same stops."""
        tours: Tours = [[] for _ in range(self.master.units)]
        used = [self.master.columns[index] for index in np.flatnonzero(relaxed.shares > WHOLE)]
        for column in sorted(used, key=lambda column: -column.harm):
            if column.tour:
                tours[column.unit] = list(column.tour)
        if self.problem.serves_all(tours):
            self.found_integer = True
            self.best.offer_complete(total_harm(self.problem, tours), tours)

    def _rounded(self, bound: float) -> float:
        rounds_up = self.whole_harms and bound < 0.1 / PRECISION
        return math.ceil(bound * (1 - PRECISION)) if rounds_up else bound

    def _is_closed(self, bound: float) -> bool:
        return self._rounded(bound) >= self.best.least_harm * (1 - PRECISION)


def _has_whole_harms(problem: RescueProblem, pricer: Pricer) -> bool:
    incidents, units, model = problem.incidents, problem.units, pricer.model
    numbers = (
        *(incidents.severity, incidents.deadline, units.available_at, units.available_until),
        *(problem.work, problem.lateness_penalty, model.units["scale"], model.times),
    )
    return all(np.all(values == np.floor(values)) for values in numbers)
