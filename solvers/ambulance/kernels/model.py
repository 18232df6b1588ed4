"""A problem as the kernels read it. Record arrays keep the number of arguments small."""

from typing import Any, NamedTuple

import numpy as np

from solvers.ambulance.network import Network
from solvers.ambulance.problem import NONE
from solvers.arrays import Bools, Floats, Ints

Records = np.recarray[Any, Any]
NEIGHBOURS = 40


class Model(NamedTuple):
    travel: Floats
    """By table, origin and target, with `no_road` for infinity."""
    inbound: Floats
    """The same by table, target and origin, so that the trips to one place lie side by side."""
    patients: Records
    hospitals: Records
    fleet: Records
    allowed: Bools
    choices: Ints
    """Each patient's usable hospitals, nearest first, padded with NONE."""
    neighbours: Ints
    weights: tuple[float, float, float]
    by_latest: bool
    overflow: bool
    lateness_penalty: float
    change_threshold: float
    no_road: float
    """Later than any plan can end, whichever ambulance drives it."""


def records(**columns: Any) -> Records:
    layout = np.dtype([(name, column.dtype) for name, column in columns.items()], align=True)
    return np.rec.fromarrays(list(columns.values()), dtype=layout)


def blank_records(shape: int | tuple[int, int], **types: Any) -> Records:
    return np.zeros(shape, np.dtype(list(types.items()), align=True)).view(np.recarray)


def build_model(network: Network) -> Model:
    """For a problem with at least one patient and one ambulance."""
    problem, fleet = network.problem, network.problem.fleet
    no_road = 4 * network.horizon + 1
    travel = np.minimum(network.times, no_road / network.scale.min())
    inbound = travel.transpose(0, 2, 1)
    rides = np.where(network.usable, travel[0][network.site[:, None], network.clinic], np.inf)
    choices = np.where(np.isfinite(np.sort(rides)), rides.argsort(kind="stable"), NONE)
    present = np.bincount(problem.patients.triage[network.servable], minlength=3) > 0
    red, yellow, green = (problem.weights * present).tolist()
    return Model(
        travel,
        travel if np.array_equal(travel, inbound) else np.ascontiguousarray(inbound),
        _patients(network, travel[0]),
        records(
            place=network.clinic.astype(np.uint32),
            capacity=problem.hospitals.capacity,
            handover=problem.hospitals.handover,
        ),
        records(
            place=network.start.astype(np.uint32),
            table=network.table.astype(np.uint32),
            scale=network.scale,
            available_at=fleet.available_at,
            available_until=fleet.available_until,
            next_stop=network.next_stop,
        ),
        problem.patients.allowed,
        choices,
        _neighbours(travel[0][network.site[:, None], network.site]),
        (red, yellow, green),
        problem.objective == "latest",
        problem.overflow,
        problem.lateness_penalty,
        problem.change_threshold,
        no_road,
    )


def _patients(network: Network, times: Floats) -> Records:
    patients, base = network.problem.patients, np.append(network.clinic, network.start)
    round_trips = times[network.site[:, None], base] + times[base, network.site[:, None]]
    return records(
        place=network.site.astype(np.uint32),
        first=patients.first,
        triage=patients.triage,
        stake=network.stake * network.servable,
        weight=network.problem.weights[patients.triage],
        service=patients.service,
        ready_at=patients.ready_at,
        remoteness=round_trips[:, : len(network.clinic) or None].min(axis=1),
    )


def _neighbours(between: Floats) -> Ints:
    """The nearest patients to each, itself first."""
    apart = np.minimum(between, between.T)
    np.fill_diagonal(apart, -1)
    count = min(NEIGHBOURS, len(apart))
    nearest = np.argpartition(apart, count - 1)[:, :count]
    order = np.take_along_axis(apart, nearest, axis=1).argsort(kind="stable")
    return np.take_along_axis(nearest, order, axis=1)
