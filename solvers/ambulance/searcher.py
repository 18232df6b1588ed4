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
from solvers.ambulance.problem import NONE, TRIAGE
from solvers.budget import Budget
from solvers.rng import new_rng

SLICE_SECONDS = 0.01
STEPS = 25
LONG_ROUTE, VERY_LONG_ROUTE = 15, 60
MANY_PATIENTS, MOST_SHARING_THRIFT = 100, 10
"""In a large problem, the thrift is not spread over more ambulances than this."""

# Values at the start of a schedule, where the final quench begins, and at the end. Temperatures
# are in cost a patient, softness in the time that a stop takes.
POINTS = (0, 0.85, 1)
TEMPERATURE = (1.0, 0.03, 0.004)
LONG_ROUTE_TEMPERATURE = (3.0, 0.1, 0.01)
TOTAL_TEMPERATURE = (0.3, 0.008, 0.002)
SOFTNESS = (0.3, 0.03, 0.015)
# Very long routes first settle into short tours, and are evened out late.
VERY_LONG_ROUTE_TEMPERATURE = (3.0, 0.2, 0.02)
VERY_LONG_ROUTE_SOFTNESS = (20.0, 3.0, 0.1)
THRIFT = (0.15, 0.06, 0.015)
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
        # Scales are reckoned from when work can start, whatever the clock reads then.
        self._origin = float(model.fleet["available_at"].min())
        long_routes = len(model.patients) > LONG_ROUTE * self._busy
        self._most_removed = 13 if long_routes else 8
        self._temperature = LONG_ROUTE_TEMPERATURE if long_routes else TEMPERATURE
        self._softness = SOFTNESS
        if model.by_latest and len(model.patients) > VERY_LONG_ROUTE * self._busy:
            self._most_removed = 25
            self._temperature, self._softness = (
                VERY_LONG_ROUTE_TEMPERATURE,
                VERY_LONG_ROUTE_SOFTNESS,
            )
        is_large = len(model.patients) > MANY_PATIENTS
        self._sharing_thrift = min(self._busy, MOST_SHARING_THRIFT) if is_large else self._busy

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
                temperature = self._typical_harm() * _at(point, TOTAL_TEMPERATURE)
                return Steering(temperature, 1.0, 0.0, 1.0, self._most_removed)
            harm, latest = self._scale()
            return Steering(
                temperature=harm / patients * _at(point, self._temperature),
                softness=latest * self._busy**1.5 / patients * _at(point, self._softness),
                thrift=_at(point, THRIFT) / self._sharing_thrift,
                total_weight=0.0,
                most_removed=self._most_removed,
            )

        return steering

    def tie_breaking(self) -> Schedule:
        """Hold the latest times, and shorten everyone else's."""

        def steering(progress: float) -> Steering:
            weight = TIE_WEIGHT / len(self._model.patients)
            typical = weight * self._typical_harm()
            temperature = typical * _at(0.3 + 0.7 * progress, TOTAL_TEMPERATURE)
            return Steering(temperature, self._scale()[1] * 1e-9, 0.0, weight, self._most_removed)

        return steering

    def _typical_harm(self) -> float:
        """The mean of weight times time over the patients."""
        served = self._model.patients["weight"][self.state.seats["ambulance"] != NONE]
        return max(0.0, self.score.total - self._origin * float(served.sum())) / max(1, len(served))

    def _scale(self) -> tuple[float, float]:
        """The objective `latest` without penalties, and a typical latest time that is not 0."""
        routes, weights = np.asarray(self.state.routes), self._model.weights
        latest = [max(0.0, routes[name].max() - self._origin) for name in TRIAGE]
        harm = min(float(np.dot(weights, latest)), self.score.cost)
        return harm, max(harm / (sum(weights) or 1), max(latest) * 1e-3) or 1.0


def _at(point: float, values: tuple[float, float, float]) -> float:
    return math.exp(np.interp(point, POINTS, np.log(values)))
