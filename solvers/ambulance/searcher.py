"""One line of search: a kernel state, and the cooling schedules that drive it."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.ambulance.kernels.anneal import TOLERANCE, anneal
from solvers.ambulance.kernels.cost import Steering
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import new_state, read_tours, write_tours
from solvers.ambulance.network import Tours
from solvers.budget import Budget
from solvers.rng import new_rng

SLICE_SECONDS = 0.01
STEPS = 25
LONG_ROUTE = 15

# From the start of a schedule to its end. Temperatures are in cost a patient, softness in the
# time that a stop takes.
TEMPERATURE = (1.0, 0.006)
TOTAL_TEMPERATURE = (0.3, 0.003)
SOFTNESS = (0.3, 0.02)
THRIFT = (0.15, 0.02)
TIE_WEIGHT = 1e-6


class Score(NamedTuple):
    shortfall: int
    cost: float
    """The objective, plus the change threshold for each changed next stop."""
    total: float

    def beats(self, other: "Score") -> bool:
        if self.shortfall != other.shortfall:
            return self.shortfall < other.shortfall
        if not math.isclose(self.cost, other.cost, rel_tol=TOLERANCE):
            return self.cost < other.cost
        return self.total < other.total * (1 - TOLERANCE)


class Candidate(NamedTuple):
    score: Score
    tours: Tours


Schedule = Callable[[float], Steering]
"""How to steer at each point of a run, from 0 to 1."""


class Searcher:
    def __init__(self, model: Model, seed: int, stream: int) -> None:
        self._model = model
        self.state = new_state(model, new_rng(seed, stream))
        self._slice = 20
        self._busy = min(len(model.patients), len(model.fleet))
        self._most_removed = 13 if len(model.patients) > LONG_ROUTE * self._busy else 8

    @property
    def score(self) -> Score:
        return Score(*self.state.tally.item(0)[-3:])

    @property
    def best(self) -> Candidate:
        return Candidate(self.score, read_tours(self.state.best))

    def start_from(self, tours: Tours) -> Score:
        """Go on from these tours, and forget any better ones."""
        write_tours(self.state.kept, tours)
        self.state.tally["best_shortfall"] = np.iinfo(np.int64).max
        anneal(self._model, self.state, Steering(0.0, 1.0, 0.0, 0.0, self._most_removed), 0)
        return self.score

    def follow(
        self, schedule: Schedule, budget: Budget, rounds: float, after_slice: Callable[[], None]
    ) -> int:
        """Search until the rounds or the budget end, and return the rounds done.

        Steering changes in steps that do not depend on how rounds are cut into slices, so without
        a time limit the result depends on the seed alone.
        """
        done, step, step_ends = 0, 0, 0.0
        while done < rounds and not budget.spent:
            progress = budget.elapsed / budget.seconds
            if done >= step_ends:
                step += 1
                step_ends = np.ceil(step * rounds / STEPS)
                steering = schedule(max(progress, (step - 1) / (STEPS - 1)))
            elif progress > (step - 1) / (STEPS - 1):
                steering = schedule(progress)
            count = int(min(self._slice, step_ends - done))
            began = time.perf_counter()
            anneal(self._model, self.state, steering, count)
            pace = count / (time.perf_counter() - began + 1e-9)
            self._slice = max(5, int(pace * min(SLICE_SECONDS, budget.seconds / STEPS)))
            done += count
            after_slice()
        return done

    def cooling(self, begin: float = 0.0) -> Schedule:
        """The usual schedule. A later `begin` keeps more of the plan from which it starts."""

        def steering(progress: float) -> Steering:
            point, patients = begin + (1 - begin) * progress, len(self._model.patients)
            if not self._model.by_latest:
                temperature = self.score.total / patients * _between(TOTAL_TEMPERATURE, point)
                return Steering(temperature, 1.0, 0.0, 1.0, self._most_removed)
            harm, latest = self._scale()
            return Steering(
                temperature=harm / patients * _between(TEMPERATURE, point),
                softness=latest * self._busy**1.5 / patients * _between(SOFTNESS, point),
                thrift=_between(THRIFT, point) / self._busy,
                total_weight=0.0,
                most_removed=self._most_removed,
            )

        return steering

    def tie_breaking(self) -> Schedule:
        """Hold the latest times, and shorten everyone else's."""

        def steering(progress: float) -> Steering:
            weight = TIE_WEIGHT / len(self._model.patients)
            typical = weight * self.score.total / len(self._model.patients)
            temperature = typical * _between(TOTAL_TEMPERATURE, 0.3 + 0.7 * progress)
            return Steering(temperature, self._scale()[1] * 1e-9, 0.0, weight, self._most_removed)

        return steering

    def _scale(self) -> tuple[float, float]:
        """The objective without penalties, roughly, and a typical latest time that is not 0."""
        routes, weights = np.asarray(self.state.routes), self._model.weights
        latest = [routes[name].max() for name in ("red", "yellow", "green")]
        harm = min(float(np.dot(weights, latest)), self.score.cost)
        return harm, max(harm / (sum(weights) or 1), max(latest) * 1e-3) or 1.0


def _between(ends: tuple[float, float], point: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** point)
