"""Lays a problem out on a grid of times for the pricing kernel."""

import math
from typing import NamedTuple

import numpy as np

from solvers.ambulance.kernels.model import blank_records, records
from solvers.ambulance.kernels.pricing import CHOICE, Grid, Values, price_routes
from solvers.ambulance.network import Network
from solvers.ambulance.problem import NONE
from solvers.arrays import Floats, Ints

NEVER = 2**30
"""In steps: the length of a leg that cannot be driven."""


class Endings(NamedTuple):
    """Each way to finish with a patient, in order of the patients. On the spot is hospital NONE."""

    patient: Ints
    hospital: Ints


def endings_of(network: Network) -> Endings:
    on_the_spot = ~network.problem.patients.carried
    ways = np.column_stack([on_the_spot, network.usable]) & network.servable[:, None]
    patient, column = np.nonzero(ways)
    return Endings(patient, column - 1)


class FleetType:
    """Ambulances that are equally fast, may take the same patients and end their shift together."""

    def __init__(self, network: Network, endings: Endings, ambulances: Ints, until: float) -> None:
        problem, patients, one = network.problem, network.problem.patients, int(ambulances[0])
        self._problem, self._endings, self._until = problem, endings, until
        self._origin = float(problem.fleet.available_at.min())
        patient, hospital = endings
        carried = hospital != NONE
        places = network.site[patient]
        places[carried] = network.clinic[hospital[carried]]
        self._spans = patients.service[patient]
        rides = network.travel(one, network.site[patient[carried]], places[carried])
        self._spans[carried] += rides + problem.hospitals.handover[hospital[carried]]

        # A hospital is two exits, since only a patient marked first may be followed by another.
        was_first = patients.first[patient]
        keys = np.where(carried, -1 - 2 * hospital - was_first, patient)
        keys, sample, self._exit = np.unique(keys, return_index=True, return_inverse=True)
        self._greens = np.maximum(keys, NONE)
        origins = np.append(places[sample], network.start[ambulances])
        legs = network.travel(one, origins[:, None], network.site)
        legs[len(keys) :] += problem.fleet.available_at[ambulances, None] - self._origin
        legs[np.ix_(np.flatnonzero(~was_first[sample]), patients.first)] = np.inf
        legs[:, ~(patients.allowed[:, one] & network.servable)] = np.inf
        legs[self._exit[~carried], patient[~carried]] = np.inf
        self._targets = legs.argsort(axis=1).astype(np.int32)
        self._legs = np.take_along_axis(legs, self._targets, axis=1)

    @property
    def quickest_stop(self) -> float:
        """The longest step for which `grid` rounds no time up."""
        onward = np.where(self._endings.hospital == NONE, self._legs[self._exit, 0], 0)
        return float((self._spans + onward).min())

    def grid(self, step: float, rounding: float) -> Grid:
        """Times are rounded down after adding `rounding` steps. Every stop takes at least one."""
        problem, patients = self._problem, self._problem.patients
        on_the_spot = self._endings.hospital == NONE
        steps = np.clip(np.floor(self._spans / step + rounding), 1, NEVER)
        # What rounding takes from a green patient's service is added to the legs that follow.
        left_over = np.zeros(len(self._legs))
        left_over[self._exit[on_the_spot]] = (self._spans / step - steps)[on_the_spot]
        legs = np.clip(self._legs / step + (left_over[:, None] + rounding), 0, NEVER)
        limits = np.searchsorted(self._endings.patient, np.arange(len(patients) + 1))
        ready_step = np.clip((patients.ready_at - self._origin) / step + rounding, 0, NEVER)
        return Grid(
            records(
                weight=problem.weights[patients.triage],
                ready_at=patients.ready_at,
                ready_step=ready_step.astype(np.int64),
                endings_from=limits[:-1],
                endings_to=limits[1:],
            ),
            records(span=self._spans, steps=steps.astype(np.int64), exit=self._exit),
            self._greens,
            self._targets,
            legs.astype(np.int32),
            self._origin,
            step,
            self._until,
            problem.lateness_penalty,
        )


def fleet_types(network: Network, horizon: float) -> list[tuple[Ints, float]]:
    """The ambulances of each type, and the end of their shift if it comes before the horizon."""
    problem = network.problem
    until = np.where(problem.fleet.available_until < horizon, problem.fleet.available_until, np.inf)
    types: dict[tuple[int, float, bytes, float], list[int]] = {}
    for ambulance, allowed in enumerate(problem.patients.allowed.T):
        key = (network.table[ambulance], network.scale[ambulance], allowed.tobytes())
        types.setdefault((*key, float(until[ambulance])), []).append(ambulance)
    return [(np.array(ambulances), key[-1]) for key, ambulances in types.items()]


class Pricer:
    """Prices the whole fleet on one grid, which reaches `span` beyond its origin."""

    def __init__(self, fleet: list[FleetType], span: float, step: float, rounding: float) -> None:
        self._grids = [each.grid(step, rounding) for each in fleet]
        self._step, steps = step, math.ceil(span / step) + 1
        self._values = Values(
            blank_records((steps, len(self._grids[0].patients)), **CHOICE),
            blank_records((steps, max(len(grid.legs) for grid in self._grids)), **CHOICE),
            np.zeros(steps),
        )

    def price(self, prices: Floats, span: float) -> tuple[float, Floats]:
        """The fleet's value and its visits by ending. No visit may pay after `span`."""
        steps = math.ceil(span / self._step) + 1
        values = Values._make(table[:steps] for table in self._values)
        visits = np.zeros(len(prices))
        return sum(price_routes(grid, values, prices, visits) for grid in self._grids), visits
