"""Tours that grow by cheapest insertion, with all places priced at once in NumPy."""

import numpy as np

from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import NONE, TRIAGE
from solvers.arrays import Floats, Ints

TIE_BREAK = 1e-3
"""Under the objective `latest`, how much the sum of all times counts, a patient."""


class Draft:
    """Keeps arrays by gap. Gap p follows patient p; the gaps after those begin each tour."""

    def __init__(self, network: Network, tours: Tours) -> None:
        self.tours = [list(tour) for tour in tours]
        self._network = network
        self._patients = len(network.problem.patients)
        gaps = self._patients + len(tours)
        self._ambulance = np.full(gaps, NONE)
        self._position = np.zeros(gaps, np.int64)
        self._exit = np.concatenate([network.site, network.start])
        self._duration = np.zeros(gaps)
        self._done = np.zeros(gaps)
        self._following = np.full(gaps, NONE)
        self._weight_behind = np.zeros(gaps)
        self._latest_behind = np.full((len(TRIAGE), gaps), -np.inf)
        self._takes_first = np.append(network.problem.patients.first, np.ones(len(tours), bool))
        for ambulance, tour in enumerate(tours):
            for stop in tour:
                self._record(ambulance, stop)
            self._retime(ambulance)

    def insert(self, patient: int, hospitals: Ints) -> Stop | None:
        """Put a patient in its cheapest gap, with one of `hospitals` ([NONE] for a green one)."""
        gaps = self._open_gaps(patient) if len(hospitals) else hospitals
        if not len(gaps):
            return None
        with np.errstate(invalid="ignore"):
            cost = self._price(patient, hospitals, gaps)
        cost[np.isnan(cost)] = np.inf
        choice, gap = np.unravel_index(cost.argmin(), cost.shape)
        if cost[choice, gap] == np.inf:
            return None
        ambulance, stop = int(self._ambulance[gaps[gap]]), Stop(patient, int(hospitals[choice]))
        self.tours[ambulance].insert(self._position[gaps[gap]], stop)
        self._record(ambulance, stop)
        self._retime(ambulance)
        return stop

    def _open_gaps(self, patient: int) -> Ints:
        patients = self._network.problem.patients
        gaps = np.flatnonzero(self._ambulance != NONE)
        fits = patients.allowed[patient, self._ambulance[gaps]]
        if patients.first[patient]:
            fits &= self._takes_first[gaps]
        else:
            following = self._following[gaps]
            fits &= (following == NONE) | ~patients.first[following]
        open_gaps: Ints = gaps[fits]
        return open_gaps

    def _price(self, patient: int, hospitals: Ints, gaps: Ints) -> Floats:
        """By hospital and gap. Waits further down a tour are not credited."""
        network, problem = self._network, self._network.problem
        done, push = self._timing(patient, hospitals, gaps)
        triage, ambulance = problem.patients.triage[patient], self._ambulance[gaps]
        cost: Floats = problem.weights[triage] * done + push * self._weight_behind[gaps]
        behind = self._latest_behind[:, gaps]
        if problem.objective == "latest":
            cost *= TIE_BREAK / self._patients
            for group, latest in enumerate(self._latest_behind.max(axis=1, initial=0)):
                moved = np.maximum(behind[group] + push, done if group == triage else 0)
                cost += problem.weights[group] * np.maximum(moved - latest, 0)
        if np.isfinite(problem.fleet.available_until).any():
            until = problem.fleet.available_until[ambulance]
            over = behind.max(axis=0) - until
            late = np.maximum(done - until, 0) + np.maximum(over + push, 0) - np.maximum(over, 0)
            cost += problem.lateness_penalty * late
        announced = np.where(gaps >= self._patients, network.next_stop[ambulance], NONE)
        displaced = (announced != NONE) & (announced == self._following[gaps])
        cost += problem.change_threshold * (1.0 * displaced - (announced == patient))
        return cost

    def _timing(self, patient: int, hospitals: Ints, gaps: Ints) -> tuple[Floats, Floats]:
        """When the patient would be done, and how much later the following one would be."""
        network, patients = self._network, self._network.problem.patients
        ambulance, site = self._ambulance[gaps], network.site[patient]
        arrive = self._done[gaps] + network.travel(ambulance, self._exit[gaps], site)
        done = np.maximum(arrive, patients.ready_at[patient])[None] + patients.service[patient]
        exits = np.array([[site]])
        if hospitals[0] != NONE:
            exits = network.clinic[hospitals, None]
            handover = network.problem.hospitals.handover[hospitals, None]
            done = done + network.travel(ambulance, site, exits) + handover
        following = self._following[gaps]
        onward = done + network.travel(ambulance, exits, network.site[following])
        begun = self._done[following] - self._duration[following]
        push = np.maximum(onward, patients.ready_at[following]) - begun
        return done, np.where(following == NONE, 0.0, push)

    def _record(self, ambulance: int, stop: Stop) -> None:
        self._exit[stop.patient] = self._network.exit_of(stop)
        self._duration[stop.patient] = self._network.duration(ambulance, stop)

    def _retime(self, ambulance: int) -> None:
        network, problem = self._network, self._network.problem
        gaps = np.array([self._patients + ambulance, *(p for p, _ in self.tours[ambulance])])
        stops, before = gaps[1:], gaps[:-1]
        legs = network.travel(ambulance, self._exit[before], network.site[stops])
        busy = np.cumsum(legs + self._duration[stops])
        # Every stop is done `busy` after the latest start that the waits so far amount to.
        starts = problem.patients.ready_at[stops] + self._duration[stops] - busy
        available_at = problem.fleet.available_at[ambulance]
        self._done[gaps[0]] = available_at
        self._done[stops] = busy + np.maximum(np.maximum.accumulate(starts), available_at)
        self._ambulance[gaps], self._position[gaps] = ambulance, np.arange(len(gaps))
        self._following[before], self._following[gaps[-1]] = stops, NONE
        backwards, triage = stops[::-1], problem.patients.triage[stops[::-1]]
        self._weight_behind[before[::-1]] = np.cumsum(problem.weights[triage])
        by_group = np.where(triage == np.arange(3)[:, None], self._done[backwards], -np.inf)
        self._latest_behind[:, before[::-1]] = np.maximum.accumulate(by_group, axis=1)
