"""A lower bound in plain NumPy, from each patient's earliest time and from the work to be done.

It assumes nothing about the matrices: wherever a detour could be shorter, it takes shortest paths.
"""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from solvers.ambulance.beds import Beds
from solvers.ambulance.network import OVER_CAPACITY, RED_OVER_CAPACITY, Network
from solvers.ambulance.problem import RED
from solvers.arrays import Bools, Floats, Ints
from solvers.budget import Budget


class Quota(NamedTuple):
    """The best that the beds allow, if roads do not get in the way."""

    shortfall: int
    served: Ints
    """How many of each class every plan with that shortfall serves."""


def quota_of(network: Network) -> Quota:
    problem, triage = network.problem, network.problem.patients.triage
    bedless = network.servable & problem.patients.carried
    bedless[list(Beds(network).held)] = False
    cost = (
        OVER_CAPACITY + RED_OVER_CAPACITY * (triage == RED) if problem.overflow else network.stake
    )
    served = network.servable if problem.overflow else network.servable & ~bedless
    return Quota(int(cost[bedless].sum()), np.bincount(triage[served], minlength=3))


def lower_bound(network: Network, quota: Quota, budget: Budget) -> float | None:
    """No plan that meets the quota has a smaller objective. None if time ran out."""
    weights = network.problem.weights
    present = sorted(np.flatnonzero(quota.served).tolist(), key=lambda triage: -weights[triage])
    groups = [tuple(present[:size]) for size in range(1, len(present) + 1)]
    if network.problem.objective == "latest":
        groups = [g for n in (1, 2, 3) for g in itertools.combinations(present, n)]
    relaxation, loads = _Relaxation(network, quota.served), {}
    for group in groups:
        if budget.spent:
            return None
        loads[frozenset(group)] = relaxation.load(group)
    if network.problem.objective == "total":
        # The weighted sum is a sum over nested groups, each counted by the step down to the next.
        steps = -np.diff([*weights[present], 0])
        return float(steps @ [load.least_sum() for load in loads.values()])
    latest = {group: load.least_latest() for group, load in loads.items()}
    return min(_in_order(order, latest, weights) for order in itertools.permutations(present))


def _in_order(
    order: tuple[int, ...], latest: dict[frozenset[int], float], weights: Floats
) -> float:
    """If the classes finish in this order, each ends no sooner than all up to it can."""
    ends = [latest[frozenset(order[: place + 1])] for place in range(len(order))]
    return float(weights[list(order)] @ np.maximum.accumulate(ends))


class _Load(NamedTuple):
    """A group of patients as jobs on parallel machines. All arrays ascend."""

    earliest: Floats
    work: Floats
    free_from: Floats

    def least_latest(self) -> float:
        machines = np.arange(1, len(self.free_from) + 1)
        level = ((self.work.sum() + self.free_from.cumsum()) / machines)[: len(self.work)].min()
        return float(max(level, self.earliest[-1]))

    def least_sum(self) -> float:
        """Shortest work first is optimal for any number of the jobs; the rest take `earliest`."""
        machines, done = self.free_from.tolist(), [0.0]
        for work in self.work.tolist():
            done.append(machines[0] + work)
            heapq.heapreplace(machines, done[-1])
        rest = np.append(self.earliest[::-1].cumsum()[::-1], 0)
        return float((np.cumsum(done) + rest).max())


class _Relaxation:
    """Every ambulance is as fast as the fastest, and every usable hospital has room."""

    def __init__(self, network: Network, served: Ints) -> None:
        problem, site = network.problem, network.site
        self._triage = np.where(network.servable, problem.patients.triage, -1)
        self._served = served
        fastest = np.full_like(network.times[0], np.inf)
        for table, times in enumerate(network.times):
            np.minimum(fastest, times * network.scale[network.table == table].min(), out=fastest)
        rides = fastest[site[:, None], network.clinic] + problem.hospitals.handover
        rides[~network.usable] = np.inf
        carried, ride = problem.patients.carried, rides.min(axis=1, initial=np.inf)
        self._duration = problem.patients.service + np.where(carried, ride, 0)
        # From being done with one patient to arriving at another.
        self._onward = fastest[site[:, None], site]
        self._onward[carried] = fastest[network.clinic[:, None], site].min(axis=0, initial=np.inf)
        np.fill_diagonal(self._onward, np.inf)

        everyone, free = np.arange(len(problem.fleet))[:, None], problem.fleet.available_at[:, None]
        direct = free + network.travel(everyone, network.start[:, None], site)
        direct[~problem.patients.allowed.T] = np.inf
        ready_at = problem.patients.ready_at
        begun = self._spread(direct.min(axis=0), network.servable, ready_at)
        self._earliest = begun + self._duration
        indirect = (self._earliest[:, None] + self._onward).min(axis=0)
        indirect = np.maximum(indirect, direct.min(axis=1, keepdims=True))
        self._begun = np.maximum(np.minimum(direct, indirect), ready_at)

    def load(self, group: tuple[int, ...]) -> _Load:
        members = np.isin(self._triage, group)
        others = (self._triage >= 0) & ~members
        approach = self._spread(self._onward[members].min(axis=0), others, np.zeros(len(members)))
        approach[np.isinf(approach)] = 0
        # An ambulance's first patient is approached from its start instead.
        free_from = (self._begun[:, members] - approach[members]).min(axis=1)
        return _Load(
            self._smallest(self._earliest, group),
            self._smallest(approach + self._duration, group),
            np.sort(free_from),
        )

    def _smallest(self, values: Floats, group: tuple[int, ...]) -> Floats:
        """The smallest values of each class, as many as it has patients served."""
        kept = [np.sort(values[self._triage == triage])[: self._served[triage]] for triage in group]
        return np.sort(np.concatenate(kept))

    def _spread(self, arrival: Floats, through: Bools, ready_at: Floats) -> Floats:
        """Bellman-Ford: the soonest start at each patient, if those in `through` may precede."""
        begun, sooner = np.maximum(arrival, ready_at), through
        while sooner.any():
            onward = (begun + self._duration)[sooner, None] + self._onward[sooner]
            offered = np.maximum(onward.min(axis=0), ready_at)
            begun, sooner = np.minimum(begun, offered), through & (offered < begun)
        return begun
