"""Proves a plan optimal, or finds the one that is, when there are few patients."""

from typing import NamedTuple

import numpy as np

from solvers.ambulance.bound import Quota
from solvers.ambulance.kernels.labels import CURSOR, LABEL, Small, Table, extend_labels
from solvers.ambulance.kernels.model import Model, blank_records, records
from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import NONE
from solvers.arrays import Floats
from solvers.budget import Budget

MOST_PATIENTS = 15
MOST_HOSPITALS = 40
MOST_LABELS = 1_000_000
SLICE = 50_000


class Known(NamedTuple):
    shortfall: int
    objective: float


class Proof(NamedTuple):
    objective: float
    tours: Tours | None
    """The optimal plan, or None if the known one is."""


def is_small(network: Network) -> bool:
    return len(network.site) <= MOST_PATIENTS and len(network.clinic) <= MOST_HOSPITALS


def prove(
    network: Network, model: Model, quota: Quota, known: Known, budget: Budget
) -> Proof | None:
    """None if time or memory ran out first."""
    small = _small(network, model, quota, prune=known.shortfall == quota.shortfall)
    table = _table(network, known)
    cursor = table.cursor[0]
    while cursor["ambulance"] < len(network.start):
        if budget.spent or not extend_labels(small, table, SLICE):
            return None
    if not cursor["best"]:
        return Proof(known.objective, None)
    return Proof(float(cursor["best_cost"]), _trace(table))


def _table(network: Network, known: Known) -> Table:
    problem, patients, hospitals = network.problem, len(network.site), len(network.clinic)
    table = Table(
        blank_records(MOST_LABELS, **LABEL),
        np.zeros((MOST_LABELS, 2 * hospitals), np.int8),
        np.zeros((2, 2**patients, patients + hospitals + 1), np.int32),
        blank_records(1, **CURSOR),
    )
    root = table.labels[1]
    root["patient"], root["clock"], root["takes_first"] = NONE, problem.fleet.available_at[0], True
    table.free[1] = np.tile(problem.hospitals.capacity, 2)
    table.lists[0, 0, -1] = 1
    table.cursor[0] = (0, 0, 2, 0, known.shortfall, known.objective * (1 - 1e-9))
    return table


def _trace(table: Table) -> Tours:
    tours: Tours = [[]]
    label = table.labels[table.labels[table.cursor[0]["best"]]["parent"]]
    while label["parent"]:
        if label["patient"] == NONE:
            tours.insert(0, [])
        else:
            tours[0].insert(0, Stop(int(label["patient"]), int(label["hospital"])))
        label = table.labels[label["parent"]]
    return tours


def _small(network: Network, model: Model, quota: Quota, prune: bool) -> Small:
    problem, patients, fleet = network.problem, network.problem.patients, network.problem.fleet
    legs, spans = _legs_and_spans(network)
    soonest, least_span = _soonest(legs, spans), spans.min(axis=(0, 2))
    earliest = patients.ready_at + least_span
    from_start = np.maximum(fleet.available_at[:, None] + soonest[:, -1], earliest)
    by_later = np.minimum.accumulate(np.vstack([np.full_like(earliest, np.inf), from_start[:0:-1]]))
    all_served = np.bincount(patients.triage[network.servable], minlength=3) == quota.served
    return Small(
        legs,
        spans,
        soonest,
        by_later[::-1].copy(),
        records(
            triage=patients.triage,
            stake=model.patients["stake"],
            ready_at=patients.ready_at,
            earliest=earliest,
            work=legs.min(axis=(0, 1)) + least_span,
            first=patients.first,
            certain=network.servable & all_served[patients.triage] & prune,
        ),
        records(available_at=fleet.available_at, until=fleet.available_until),
        model.weights,
        model.by_latest,
        problem.overflow,
        problem.lateness_penalty,
        prune,
    )


def _legs_and_spans(network: Network) -> tuple[Floats, Floats]:
    patients, site = network.problem.patients, network.site
    everyone = np.arange(len(network.start))[:, None, None]
    places = np.array([[*site, *network.clinic, start] for start in network.start])
    legs = network.travel(everyone, places[:, :, None], site)
    legs[:, np.flatnonzero(patients.carried)] = np.inf
    legs[:, range(len(site)), range(len(site))] = np.inf
    legs = np.where((patients.allowed.T & network.servable)[:, None], legs, np.inf)
    rides = network.travel(everyone, site[:, None], network.clinic)
    rides = np.where(network.usable, rides + network.problem.hospitals.handover, np.inf)
    on_the_spot = np.broadcast_to(np.where(patients.carried, np.inf, 0), rides.shape[:2])
    return np.ascontiguousarray(legs), np.dstack([rides, on_the_spot]) + patients.service[:, None]


def _soonest(legs: Floats, spans: Floats) -> Floats:
    """Shortest chains of stops between places (Floyd and Warshall), and then one last stop."""
    fleet, places, patients = legs.shape
    between = np.full((fleet, places, places), np.inf)
    between[:, :, :patients] = legs + spans[:, None, :, -1]
    between[:, :, patients:-1] = (legs[..., None] + spans[:, None, :, :-1]).min(axis=2)
    between[:, range(places), range(places)] = 0
    for via in range(places):
        np.minimum(between, between[:, :, via, None] + between[:, None, via], out=between)
    last = legs + spans.min(axis=2)[:, None]
    return np.ascontiguousarray((between[..., None] + last[:, None]).min(axis=2))
