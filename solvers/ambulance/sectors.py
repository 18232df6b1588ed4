"""Lets several threads work on one large plan, each on the ambulances of one sector of the map.

The map is cut afresh every few milliseconds, so that any two routes soon share a sector.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from solvers.ambulance.kernels.anneal import anneal
from solvers.ambulance.kernels.cost import Steering
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State, new_state
from solvers.ambulance.problem import NONE
from solvers.ambulance.searcher import Schedule
from solvers.arrays import Ints
from solvers.budget import Budget
from solvers.rng import new_rng

TURN_SECONDS = 0.025
FEWEST_PATIENTS, FEWEST_AMBULANCES = 150, 10
"""For each sector."""


def sector_count(model: Model, threads: int) -> int:
    fit = min(len(model.patients) // FEWEST_PATIENTS, len(model.fleet) // FEWEST_AMBULANCES)
    return max(1, min(fit, threads))


class Sectors:
    """For a plan without shortfall: whoever is on no route stays there."""

    def __init__(self, model: Model, state: State, count: int, seed: int) -> None:
        self._model, self._state, self._count = model, state, count
        self._random = np.random.default_rng(seed)
        self._rounds_a_second = [20_000.0] * count  # until measured

    def follow(self, schedule: Schedule, budget: Budget, after_turn: Callable[[], None]) -> None:
        """Search on from the state's accepted plan until the budget ends."""
        with ThreadPoolExecutor(self._count - 1) as pool:
            while not budget.spent:
                steering = schedule(budget.elapsed / budget.seconds)
                search = partial(self._search, steering, min(TURN_SECONDS, budget.remaining))
                own, *others = zip(range(self._count), self._fleets(), self._beds(), strict=True)
                searches = [pool.submit(search, *sector) for sector in others]
                search(*own)
                for each in searches:
                    each.result()
                anneal(self._model, self._state, steering, 0)
                after_turn()

    def _fleets(self) -> list[Ints]:
        """Sorts the routes by how much nearer they lie to one random patient than to another."""
        model, ambulance = self._model, self._state.seats["ambulance"]
        one, other = model.travel[0, self._random.choice(model.patients["place"], 2, replace=False)]
        lean, served = one - other, ambulance != NONE
        leans = lean[model.fleet["place"]]
        np.add.at(leans, ambulance[served], lean[model.patients["place"][served]])
        order = np.argsort(leans / (self._state.routes["length"] + 1))
        return np.array_split(order, self._count)

    def _beds(self) -> Ints:
        """[sector, hospital]: the free beds, shared out at random."""
        free = self._model.hospitals["capacity"] - self._state.beds["taken"]
        return self._random.multinomial(free, [1 / self._count] * self._count).T

    def _search(
        self, steering: Steering, seconds: float, sector: int, fleet: Ints, free_beds: Ints
    ) -> None:
        patients = np.flatnonzero(np.isin(self._state.seats["ambulance"], fleet))
        if not len(patients):
            return
        # A patient of another sector gets a number that none here has. The last entry is NONE's.
        numbers = np.append(np.full(len(self._model.patients), len(patients)), NONE)
        numbers[patients] = np.arange(len(patients))
        share = len(fleet) / len(self._model.fleet)
        model = _part_of(self._model, fleet, patients, numbers, share)
        state = new_state(model, new_rng(int(self._random.integers(2**62)), sector))
        whole, part = np.asarray(self._state.kept), np.asarray(state.kept)
        lengths = self._state.routes["length"][fleet]
        stops = whole[fleet, : lengths.max() + 2]
        stops["patient"] = numbers[stops["patient"]]
        part[:, : stops.shape[1]] = stops
        seats = self._state.seats[patients]
        hospitals = whole["hospital"][seats["ambulance"], seats["position"]]
        taken = np.bincount(hospitals[hospitals != NONE], minlength=len(free_beds))
        model.hospitals["capacity"] = taken + free_beds

        steering = steering._replace(
            softness=steering.softness * share, thrift=steering.thrift / share
        )
        rounds, began = int(seconds * self._rounds_a_second[sector]) + 1, time.perf_counter()
        anneal(model, state, steering, rounds)
        self._rounds_a_second[sector] = rounds / (time.perf_counter() - began)

        stops = part[:, : state.routes["length"].max() + 2]
        stops["patient"] = np.append(patients, [NONE, NONE])[stops["patient"]]
        whole[fleet, : stops.shape[1]] = stops


def _part_of(model: Model, fleet: Ints, patients: Ints, numbers: Ints, share: float) -> Model:
    neighbours, itself = numbers[model.neighbours[patients]], np.arange(len(patients))[:, None]
    red, yellow, green = (weight * share for weight in model.weights)
    part = model._replace(
        patients=model.patients.take(patients).view(np.recarray),
        hospitals=model.hospitals.copy(),
        fleet=model.fleet.take(fleet).view(np.recarray),
        allowed=np.ascontiguousarray(model.allowed[patients][:, fleet]),
        choices=model.choices[patients],
        neighbours=np.where(neighbours < len(patients), neighbours, itself),
        weights=(red, yellow, green),
    )
    part.fleet["next_stop"] = numbers[part.fleet["next_stop"]]
    return part
