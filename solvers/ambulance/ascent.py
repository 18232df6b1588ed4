"""A lower bound under `total`, by Lagrangian ascent on prices for patients and beds.

Each ambulance picks its route alone. It is paid for each patient and charged for each bed. What
the routes are then worth, plus the payments, less the charges, is a bound at any prices.
"""

import numpy as np

from solvers.ambulance.bound import Quota
from solvers.ambulance.network import Network, Tours
from solvers.ambulance.pricer import FleetType, Pricer, endings_of, fleet_types
from solvers.ambulance.problem import RED
from solvers.arrays import Floats
from solvers.budget import Budget

MOMENTUM = 0.7
SPAN = 1.5
"""The grid's length, as a multiple of the plan's. No price may make a later visit pay."""
COARSE_STEPS, FINE_STEPS = 100, 1500  # in the plan's length
MOST_CELLS = 2_000_000
"""Steps times patients."""
LEAST_SECONDS = 3e-6
"""Times patients squared and fleet types: with less time, the prices would not settle."""


def priced_bound(network: Network, quota: Quota, tours: Tours, budget: Budget) -> float | None:
    """No plan that meets the quota, as `tours` do, has a smaller objective. None if unknown.

    The prices are first found on a coarse grid, which is quick. Only a grid on which no time is
    rounded up gives a bound, and that must be fine to lose little.
    """
    ascent, patients = _Ascent(network, quota, tours), len(network.site)
    types = fleet_types(network, ascent.origin + ascent.span)
    if budget.remaining < LEAST_SECONDS * patients**2 * len(types) or not ascent.span:
        return None
    fleet = [FleetType(network, ascent.endings, *each) for each in types]
    length, longest_step = ascent.span / SPAN, min(each.quickest_stop for each in fleet)
    shortest_step = ascent.span * patients / MOST_CELLS
    if longest_step < max(shortest_step, length / FINE_STEPS / 4):
        return None
    coarse = budget.share(0.6)
    pricer = Pricer(fleet, ascent.span, length / COARSE_STEPS, rounding=0.5)
    _, rounds = ascent.climb(pricer, coarse, most_rounds=300, paces=(0.3, 0.015))
    affordable = COARSE_STEPS * rounds * budget.remaining / coarse.elapsed
    if affordable < 2 * length / longest_step:
        return None
    step = max(length / min(FINE_STEPS, affordable / 10), shortest_step)
    pricer = Pricer(fleet, ascent.span, min(step, longest_step), rounding=0.0)
    bound, _ = ascent.climb(pricer, budget, most_rounds=80, paces=(0.015, 0.002))
    return bound if bound > 0 else None


class _Ascent:
    """Its duals are the prices of the patients, of any bed, and of a bed for a red patient."""

    def __init__(self, network: Network, quota: Quota, tours: Tours) -> None:
        problem = network.problem
        self._network, self._quota, self.endings = network, quota, endings_of(network)
        self._weights = problem.weights[problem.patients.triage]
        self._is_red = problem.patients.triage[self.endings.patient] == RED
        self.origin = float(problem.fleet.available_at.min())
        own, delay, end = _marginal_costs(network, tours)
        self.span = SPAN * (end - self.origin)
        beds = 2 * len(problem.hospitals)
        self._duals = np.append(0.95 * (own + delay), np.zeros(beds))
        triage = problem.patients.triage
        typical = np.bincount(triage, delay)[triage] / np.bincount(triage)[triage]
        self._scale = np.append((delay + typical) / 2, np.full(beds, delay.mean()))
        self._direction = np.zeros(len(self._duals))
        self._excess = _excess_over_beds(network, tours)

    def climb(
        self, pricer: Pricer, budget: Budget, most_rounds: int, paces: tuple[float, float]
    ) -> tuple[float, int]:
        """Slow from one pace to the other. Returns the best value and the number of rounds."""
        best, rounds, began, seconds = -np.inf, 0, budget.elapsed, budget.remaining
        while rounds < most_rounds:
            used = budget.elapsed - began
            if budget.remaining <= used / max(rounds, 1):  # another round would not fit
                break
            progress = max(rounds / most_rounds, used / seconds)
            value, slope = self._evaluate(pricer)
            best, rounds = max(best, value), rounds + 1
            slope /= np.sqrt(slope @ slope / len(self._weights)) + 1e-9
            self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * slope
            pace = paces[0] ** (1 - progress) * paces[1] ** progress
            self._duals = np.maximum(self._duals + pace * self._scale * self._direction, 0)
        return best, rounds

    def _evaluate(self, pricer: Pricer) -> tuple[float, Floats]:
        """The Lagrangian at the present duals, and the way in which it rises."""
        (patient, hospital), patients = self.endings, len(self._weights)
        paid, charges = self._duals[:patients], self._duals[patients:].reshape(2, -1)
        any_bed, red_bed = np.pad(charges, ((0, 0), (0, 1)))  # hospital NONE costs nothing
        charged, weights = any_bed[hospital] + red_bed[hospital] * self._is_red, self._weights
        np.minimum.at(paid, patient, charged + weights[patient] * (self.origin + self.span))
        prices = paid[patient] - charged
        last_paying = (prices / np.maximum(weights[patient], 1e-100)).max() - self.origin
        value, visits = pricer.price(prices, min(max(last_paying, 0), self.span))
        served = self._cheapest_to_serve(paid)
        slopes = [served - np.bincount(patient, visits, patients)]
        value += float(paid @ served)
        for kind, takers in enumerate([visits, visits * self._is_red]):
            beds = self._network.problem.hospitals.capacity.astype(np.float64)
            if len(beds):
                beds[charges[kind].argmax()] += self._excess[kind]
            value -= charges[kind] @ beds
            over = np.bincount(hospital + 1, takers, len(beds) + 1)[1:] - beds
            over[(charges[kind] == 0) & (over < 0)] = 0
            slopes.append(over / np.sqrt(np.maximum(beds, 1)))
        if not self._excess[0]:
            slopes[-1][:] = 0  # beds for all leave beds for the red
        return float(value), np.concatenate(slopes)

    def _cheapest_to_serve(self, paid: Floats) -> Floats:
        """1 for as many patients of each class as the quota has, and 0 for the dearest others."""
        network, served = self._network, np.zeros(len(paid))
        for triage, count in enumerate(self._quota.served):
            members = np.flatnonzero(network.servable & (network.problem.patients.triage == triage))
            served[members[paid[members].argsort()[:count]]] = 1
        return served


def _marginal_costs(network: Network, tours: Tours) -> tuple[Floats, Floats, float]:
    """By patient, the harm until its stop begins and what the stop adds; and when all is done.

    A patient who is left out gets the highest figures of its class.
    """
    problem, triage = network.problem, network.problem.patients.triage
    weights, end = problem.weights[triage], float(problem.fleet.available_at.min())
    costs = np.full((2, len(triage)), np.nan)
    for ambulance, tour in enumerate(tours):
        clock, place = float(problem.fleet.available_at[ambulance]), int(network.start[ambulance])
        waiting = sum(weights[stop.patient] for stop in tour)
        for stop in tour:
            done, weight = network.finish(ambulance, place, clock, stop), weights[stop.patient]
            busy = network.travel(ambulance, place, network.site[stop.patient])
            busy += network.duration(ambulance, stop)
            costs[:, stop.patient] = weight * (done - busy), waiting * busy
            clock, place, waiting, end = (
                done,
                network.exit_of(stop),
                waiting - weight,
                max(end, done),
            )
    for patient in np.flatnonzero(np.isnan(costs[0])):
        costs[:, patient] = np.fmax.reduce(costs[:, triage == triage[patient]], axis=1, initial=0)
    return costs[0], costs[1], end


def _excess_over_beds(network: Network, tours: Tours) -> tuple[int, int]:
    """How many patients get no bed, and how many red ones: the same in all plans of the quota."""
    problem, stops = network.problem, [stop for tour in tours for stop in tour]
    taken = np.zeros((2, len(problem.hospitals) + 1), np.int64)
    for patient, hospital in stops:
        taken[:, hospital] += 1, problem.patients.triage[patient] == RED
    anyone, red = np.maximum(taken[:, :-1] - problem.hospitals.capacity, 0).sum(axis=1).tolist()
    return anyone, red
