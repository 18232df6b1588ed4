"""The large neighbourhood search of Talarico et al. 2015 (Algorithms 1 and 4, section 4.3)."""

import math
import random
from functools import partial
from itertools import accumulate

import numpy as np

from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.kernels.neighbourhoods import NEIGHBOURHOODS, improve_stops
from solvers.ambulance.kernels.state import read_tours
from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import NONE, TRIAGE
from solvers.ambulance.published.constructions import Builder
from solvers.ambulance.repair import complete
from solvers.ambulance.searcher import Candidate, Searcher
from solvers.budget import Budget, Run
from solvers.solution import Plan

ITERATIONS, PATIENCE, REPEATS = 200, 20, 50
"""The paper's I and L, and how often it repeats the whole search."""
SLICE = 200_000
"""About how many stops may be retimed between two looks at the clock."""

Critical = list[tuple[int, int]]
"""For each class, the ambulance that serves its last patient, and that patient's position."""


def lns(network: Network, run: Run) -> Plan:
    builder, descent = Builder(network, run.seed, run.budget), Descent(network, run.budget)
    best = _search(builder, descent, run)
    # A handful of patients has too few plans to be worth all the repeats.
    for _ in range(min(REPEATS, math.factorial(min(len(network.site), 5)) // 2) - 1):
        if run.budget.spent:
            break
        best = min(best, _search(builder, descent, run), key=lambda found: found.score[:2])
    return descent.plan_of(best)


def _search(builder: Builder, descent: "Descent", run: Run) -> Candidate:
    best, stale, current = None, PATIENCE, None
    for _ in range(ITERATIONS):
        if current is None or stale == PATIENCE:
            builder.draw_alpha()
            stale = 0
            tours = (
                builder.by_insertion() if builder.rng.random() < 0.5 else builder.by_construction()
            )
        else:
            destroy = builder.rng.choice([remove_two, remove_some, remove_all])
            tours = builder.by_construction(destroy(current.tours, descent.critical(), builder.rng))
        current = descent.improve(tours)
        if best is None or current.score[:2] < best.score[:2]:
            best, stale = current, 0
            run.progress.offer(best.score.cost, partial(descent.plan_of, best))
        else:
            stale += 1
        if run.budget.spent:
            break
    assert best is not None
    return best


class Descent:
    """Variable neighbourhood descent on the routes of the critical ambulances."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self._network, self._budget = network, budget
        self._model = build_model(network)._replace(change_threshold=0.0)
        self._scorer = Searcher(self._model, 0, 0)
        self._routes = np.asarray(self._scorer.state.routes)

    def improve(self, tours: Tours) -> Candidate:
        self._scorer.start_from(tours)
        neighbourhood = 0
        while neighbourhood < NEIGHBOURHOODS and not self._budget.spent:
            neighbourhood = 0 if self._improves(neighbourhood) else neighbourhood + 1
        tours = read_tours(self._scorer.state.kept)
        return Candidate(self._scorer.start_from(tours), tours)

    def critical(self) -> Critical:
        found = []
        for triage in TRIAGE:
            last = self._routes[f"last_{triage}"]
            ambulance = int(np.where(last > 0, self._routes[triage], -1).argmax())
            found += [(ambulance, int(last[ambulance]) - 1)] if last[ambulance] else []
        return found

    def plan_of(self, candidate: Candidate) -> Plan:
        return self._network.plan_of(complete(self._network, candidate.tours))

    def _improves(self, neighbourhood: int) -> bool:
        """Under `total` every patient's time counts, so every ambulance is critical."""
        ambulances = sorted({ambulance for ambulance, _ in self.critical()})
        for ambulance in ambulances if self._model.by_latest else range(len(self._routes)):
            end = int(self._routes["length"][ambulance]) + 1
            step = max(1, SLICE // (len(self._model.patients) * (2 * end + len(self._routes) // 4)))
            for begin in range(1, end, step):
                stops = (ambulance, begin, min(begin + step, end))
                if self._budget.spent:
                    return False
                if improve_stops(self._model, self._scorer.state, neighbourhood, stops):
                    return True
        return False


def remove_two(tours: Tours, critical: Critical, rng: random.Random) -> Tours:
    """Remove the trips on which the last patient of each class is."""
    doomed = {(ambulance, _trip_numbers(tours[ambulance])[at]) for ambulance, at in critical}
    return _without(tours, doomed)


def remove_some(tours: Tours, critical: Critical, rng: random.Random) -> Tours:
    """Remove a random number of the trips of each critical ambulance."""
    doomed = set()
    for ambulance, _ in critical:
        trips = _trip_numbers(tours[ambulance])[-1] + 1
        doomed |= {(ambulance, trip) for trip in rng.sample(range(trips), rng.randint(1, trips))}
    return _without(tours, doomed)


def remove_all(tours: Tours, critical: Critical, rng: random.Random) -> Tours:
    """Remove every trip of the critical ambulances."""
    cleared = {ambulance for ambulance, _ in critical}
    return [[] if ambulance in cleared else tour for ambulance, tour in enumerate(tours)]


def _trip_numbers(tour: list[Stop]) -> list[int]:
    return [*accumulate((stop.hospital != NONE for stop in tour), initial=0)][:-1]


def _without(tours: Tours, doomed: set[tuple[int, int]]) -> Tours:
    return [
        [
            stop
            for stop, trip in zip(tour, _trip_numbers(tour), strict=True)
            if (ambulance, trip) not in doomed
        ]
        for ambulance, tour in enumerate(tours)
    ]
