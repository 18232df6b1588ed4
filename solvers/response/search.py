"""One annealing search: its cooling schedule and its best plan."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Floats
from solvers.budget import Budget
from solvers.rescue.problem import Tours
from solvers.response.kernels.anneal import anneal
from solvers.response.kernels.layout import NOBODY, Mix
from solvers.response.kernels.rotation import rotate
from solvers.response.model import best_tours, empty_market, lay_out
from solvers.response.problem import ResponseProblem
from solvers.rng import new_rng

SLICE_SECONDS = 0.01
HOTTEST, COLDEST = 0.6, 0.005  # temperatures, in typical costs of a stop
# For each incident; a shorter run could not undo the damage. Rotations undo it sooner.
FULL_HEAT_ROUNDS, ROTATING_FULL_HEAT_ROUNDS = 200, 45
# The rounds between rotations, which then take about half of the time.
ROUNDS_A_UNIT, LEAST_PERIOD = 0.6, 10
SMALL_MIX = Mix(trade=0.3, whole=0.7, force=0.2, blink=0.03, ask=1.0, most_removed=8)
# A large problem has time for few rounds an incident, so they must be cheap and likely to gain.
LARGE_MIX = Mix(trade=0.88, whole=0.8, force=0.05, blink=0.01, ask=0.015, most_removed=4)
PLAIN_MIX = SMALL_MIX._replace(force=0.0, blink=0.0)
# Urgent stops hold up the most, so they settle while it is hot. A large problem begins with them.
FIRST_FOCUS, LAST_FOCUS = 6.0, 0.8
SMALL, LARGE = 30, 300  # incidents


class Search:
    def __init__(
        self, problem: ResponseProblem, tours: Tours, seed: int, rotates: bool = True
    ) -> None:
        """Starts from valid tours, and staffs what they leave unmet."""
        self.model, self.state = lay_out(problem, tours)
        self.rng = new_rng(seed)
        self.rounds_a_second = 5000.0  # until measured
        units, incidents = problem.shape
        self._largeness = _largeness(incidents)
        self.mix = _mix(incidents, self._largeness)
        self._market = empty_market(units) if rotates and incidents > SMALL and units > 2 else None
        self._rotation_period = max(LEAST_PERIOD, round(ROUNDS_A_UNIT * units))
        anneal(self.model, self.state, self.rng, PLAIN_MIX, np.array([np.inf]), np.ones(1))

    @property
    def score(self) -> tuple[float, float]:
        """Of the best plan: the weight of what is unmet, then the cost with that of changes."""
        unmet, cost = self.state.best_score.tolist()
        return round(unmet, 6), cost

    def tours(self) -> Tours:
        return best_tours(self.model, self.state)

    def cool(self, rounds: int, budget: Budget, pause: Callable[[], bool]) -> None:
        """Anneal for this many rounds, or faster if the budget is short.

        `pause` is called between slices, and ends the run by returning true. Without a time limit
        or rotations, the result does not depend on how the rounds are sliced.
        """
        played, began, seconds = 0, budget.elapsed, budget.remaining
        coldest, hottest = self._temperatures(min(rounds, seconds * self.rounds_a_second))
        while played < rounds and not budget.spent:
            count = int(self.rounds_a_second * min(SLICE_SECONDS, budget.remaining / 2)) + 1
            steps = np.arange(min(count, rounds - played))
            clock = budget.elapsed
            by_time = (clock - began + steps / self.rounds_a_second) / seconds
            progress = np.maximum((played + steps) / rounds, np.minimum(by_time, 1))
            temperatures = coldest**progress * hottest ** (1 - progress)
            focuses = (LAST_FOCUS**progress * FIRST_FOCUS ** (1 - progress)) ** self._largeness
            self._play(temperatures, focuses)
            played += len(steps)
            if len(steps) == count:
                self.rounds_a_second = count / max(budget.elapsed - clock, 1e-6)
            if pause():
                return

    def _play(self, temperatures: Floats, focuses: Floats) -> None:
        anneal(self.model, self.state, self.rng, self.mix, temperatures, focuses)
        if self._market:
            some = np.arange(0, len(temperatures), self._rotation_period)
            rotate(
                self.model, self.state, self._market, self.rng, temperatures[some], focuses[some]
            )

    def _temperatures(self, rounds: float) -> tuple[float, float]:
        """A move's typical effect is a stop's duration, times the severity that it holds up."""
        visits, incidents = self.state.visits, len(self.model.demand)
        stops = visits[(visits["unit"] != NOBODY) & (visits["place"] < incidents)]
        if not len(stops):
            return 0.0, 0.0
        durations = stops["finish"] - visits["finish"][stops["before"]]
        duration = np.minimum(durations, np.quantile(durations, 0.9)).mean()
        severity = self.model.incidents["severity"][stops["incident"]].mean()
        typical = severity * duration * np.sqrt(len(stops) / len(np.unique(stops["unit"])))
        harm = self.state.outcomes["cost"][:incidents].sum()
        penalties = self.state.counts[0]["cost"] / harm if harm else 1
        full_heat = ROTATING_FULL_HEAT_ROUNDS if self._market else FULL_HEAT_ROUNDS
        heat = HOTTEST * penalties * min(1, rounds / incidents / full_heat)
        return typical * COLDEST, typical * max(COLDEST, heat)


def _largeness(incidents: int) -> float:
    """From 0 for a small problem to 1 for a large one, by the logarithm of the size."""
    return float(np.interp(np.log(incidents), np.log([SMALL, LARGE]), [0, 1]))


def _mix(incidents: int, largeness: float) -> Mix:
    pairs = zip(SMALL_MIX, LARGE_MIX, strict=True)
    trade, whole, force, blink, ask, most_removed = (a + largeness * (b - a) for a, b in pairs)
    return Mix(trade if incidents > 1 else 0.0, whole, force, blink, ask, round(most_removed))
