"""The two randomised constructions (Talarico et al. 2015, Algorithms 2 and 3).

They know times and beds. Whatever else a problem demands is put right by `repair` afterwards.
"""

import random
from functools import cached_property

import numpy as np

from solvers.ambulance.beds import Beds
from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import NONE
from solvers.ambulance.published.tsp import round_trip
from solvers.ambulance.repair import repair
from solvers.arrays import Bools, Floats, Ints
from solvers.budget import Budget, Run
from solvers.solution import Plan


def insertion(network: Network, run: Run) -> Plan:
    return network.plan_of(Builder(network, run.seed, run.budget).by_insertion())


def constructive(network: Network, run: Run) -> Plan:
    return network.plan_of(Builder(network, run.seed, run.budget).by_construction())


class Builder:
    def __init__(self, network: Network, seed: int, budget: Budget) -> None:
        self.rng = random.Random(seed)
        self.draw_alpha()
        self._network, self._budget = network, budget
        self._times = np.minimum(network.times, network.horizon / network.scale.min() + 1)
        self._carried = network.problem.patients.carried
        self._giant_routes: dict[tuple[int, int], list[int]] = {}

    def draw_alpha(self) -> None:
        """Choose how many of the best candidates each random choice is among."""
        self._alpha = self.rng.randint(2, 5)

    def by_insertion(self) -> Tours:
        """One route through all green patients, split wherever a red one is inserted."""
        network, beds = self._network, Beds(self._network)
        trips: list[list[list[Stop]]] = [[] for _ in network.start]
        ambulance = self.rng.randrange(len(trips))
        trips[ambulance].append([Stop(patient) for patient in self._giant_route(ambulance)])
        free_at = network.problem.fleet.available_at.copy()
        reds = np.flatnonzero(self._carried & network.servable).tolist()
        for patient in self.rng.sample(reds, len(reds)):
            if self._budget.spent:  # The other construction finishes much sooner.
                return self.by_construction([_joined(own) for own in trips])
            hospitals = np.flatnonzero(beds.options(patient))
            if not len(hospitals):
                continue
            ambulance, number, cut = self._insertion_point(trips, patient)
            rides = self._travel(ambulance, network.site[patient], network.clinic[hospitals])
            stop = Stop(patient, int(hospitals[rides.argmin()]))
            beds.take(*stop)
            trip = trips[ambulance][number]
            trips[ambulance][number] = [*trip[:cut], stop]
            free_at[ambulance] = self._end_of(ambulance, _joined(trips[ambulance]))[0]
            if trip[cut:]:
                idlest = int(free_at.argmin())
                trips[idlest].append(trip[cut:])
                free_at[idlest] = self._end_of(idlest, _joined(trips[idlest]))[0]
        return self._valid([_joined(own) for own in trips])

    def by_construction(self, partial: Tours | None = None) -> Tours:
        """Give the idlest ambulance a trip of nearby patients, until nobody is left."""
        network = self._network
        tours = [list(tour) for tour in partial or [[] for _ in network.start]]
        stops = [stop for tour in tours for stop in tour]
        beds, waiting = Beds(network, dict(stops)), network.servable.copy()
        for stop in stops:
            waiting[stop.patient] = False
            if stop.hospital != NONE:
                beds.take(*stop)
        if not network.problem.overflow:
            waiting &= ~self._carried | np.isin(np.arange(len(waiting)), list(beds.held))
        ends = [self._end_of(*numbered) for numbered in enumerate(tours)]
        free_at, place = np.array([end[0] for end in ends]), np.array([end[1] for end in ends])
        while waiting.any():
            ambulance = int(free_at.argmin())
            tours[ambulance] += self._next_trip(ambulance, free_at, place, waiting, beds)
        return self._valid(tours)

    def _next_trip(
        self, ambulance: int, free_at: Floats, place: Ints, waiting: Bools, beds: Beds
    ) -> list[Stop]:
        """Updates the ambulance's time and place, who is waiting, and the beds."""
        network = self._network
        rival = int(np.where(np.arange(len(place)) == ambulance, np.inf, free_at).argmin())
        clock, here = float(free_at[ambulance]), int(place[ambulance])
        trip: list[Stop] = []
        while waiting.any() and not (trip and trip[-1].hospital != NONE):
            patient = self._near(ambulance, here, np.flatnonzero(waiting), network.site)
            site, stop = network.site[patient], Stop(patient)
            if self._carried[patient]:
                hospitals = np.flatnonzero(beds.options(patient))
                stop = Stop(patient, self._near(ambulance, site, hospitals, network.clinic))
                beds.take(*stop)
            elif trip and rival != ambulance:
                theirs = free_at[rival] + self._travel(rival, place[rival], site)
                if theirs < clock + self._travel(ambulance, here, site):
                    break
            trip.append(stop)
            waiting[patient] = False
            clock, here = self._after(ambulance, clock, here, stop)
        if trip[-1].hospital == NONE and len(network.clinic):
            hospital = self._near(ambulance, here, np.arange(len(network.clinic)), network.clinic)
            clock += float(self._travel(ambulance, here, network.clinic[hospital]))
            here = network.clinic[hospital]
        free_at[ambulance], place[ambulance] = clock, here
        return trip

    def _giant_route(self, ambulance: int) -> list[int]:
        network = self._network
        table, start = key = network.table[ambulance], network.start[ambulance]
        if key not in self._giant_routes:
            greens = np.flatnonzero(network.servable & ~self._carried)
            places = np.append(start, network.site[greens])
            order = round_trip(self._times[table, places[:, None], places], self._budget.share(0.5))
            self._giant_routes[key] = [int(greens[place - 1]) for place in order]
        return self._giant_routes[key]

    def _insertion_point(self, trips: list[list[list[Stop]]], patient: int) -> tuple[int, int, int]:
        """An ambulance, a trip of it and a cut, among those with the shortest detours."""
        site, clinic = self._network.site.tolist(), self._network.clinic.tolist()
        points = []
        for ambulance, here in enumerate(self._network.start.tolist()):
            for number, trip in enumerate(trips[ambulance]):
                base = here
                for cut, (other, hospital) in enumerate(trip):
                    points.append((ambulance, number, cut, here, site[other]))
                    here = site[other] if hospital == NONE else clinic[hospital]
                if not trip or trip[-1].hospital == NONE:
                    points.append((ambulance, number, len(trip), here, base))
        owner, _, _, before, after = np.array(points).T
        via = self._travel(owner, before, site[patient]) + self._travel(owner, site[patient], after)
        return points[self._among_best(via - self._travel(owner, before, after))][:3]

    def _near(self, ambulance: int, origin: int, candidates: Ints, places: Ints) -> int:
        times = self._travel(ambulance, origin, places[candidates])
        return int(candidates[self._among_best(times)])

    def _among_best(self, costs: Floats) -> int:
        return int(costs.argsort(kind="stable")[self.rng.randrange(min(self._alpha, len(costs)))])

    def _travel(self, ambulance: int | Ints, origin: int | Ints, target: int | Ints) -> Floats:
        """As in the network, but a missing road is only very long."""
        table, scale = self._network.table[ambulance], self._network.scale[ambulance]
        times: Floats = scale * self._times[table, origin, target]
        return times

    def _after(self, ambulance: int, clock: float, here: int, stop: Stop) -> tuple[float, int]:
        done = self._network.finish(ambulance, here, clock, stop)
        return min(done, clock + self._network.horizon), self._network.exit_of(stop)

    def _end_of(self, ambulance: int, tour: list[Stop]) -> tuple[float, int]:
        clock = float(self._network.problem.fleet.available_at[ambulance])
        here = int(self._network.start[ambulance])
        for stop in tour:
            clock, here = self._after(ambulance, clock, here, stop)
        return clock, here

    def _valid(self, tours: Tours) -> Tours:
        everyone = sum(map(len, tours)) == len(self._carried)
        return tours if everyone and self._is_plain else repair(self._network, tours)

    @cached_property
    def _is_plain(self) -> bool:
        patients = self._network.problem.patients
        all_roads = np.isfinite(self._network.times).all()
        return bool(all_roads and patients.allowed.all() and not patients.first.any())


def _joined(trips: list[list[Stop]]) -> list[Stop]:
    return [stop for trip in trips for stop in trip]
