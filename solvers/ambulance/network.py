"""The dense view of a problem that all methods share, and the form of their plans."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.ambulance.ends import ends_of
from solvers.ambulance.problem import GREEN, NONE, AmbulanceProblem
from solvers.arrays import Bools, Floats, Ints
from solvers.solution import Plan, Routes
from solvers.travel import tabulate

STAKE_BASE = 64
OVER_CAPACITY, RED_OVER_CAPACITY = 1, STAKE_BASE
"""What a patient without a bed adds to a plan's shortfall, and what a red one adds on top."""


class Stop(NamedTuple):
    """A patient together with the trip to hospital, if any."""

    patient: int
    hospital: int = NONE


Tours = list[list[Stop]]
"""The stops of each ambulance."""


class Network:
    """Travel tables over the distinct places at which patients, hospitals and ambulances are."""

    def __init__(self, problem: AmbulanceProblem) -> None:
        self.problem = problem
        groups = (problem.patients.location, problem.hospitals.location, problem.fleet.location)
        locations, places = np.unique(np.concatenate(groups), return_inverse=True)
        self.site, self.clinic, self.start = np.split(places, np.cumsum([*map(len, groups[:2])]))
        self.times, self.table, self.scale = tabulate(problem.fleet.profiles, locations)

    def travel(self, ambulance: int | Ints, origin: int | Ints, target: int | Ints) -> Floats:
        """Times between places, broadcast as NumPy indices are."""
        times: Floats = self.scale[ambulance] * self.times[self.table[ambulance], origin, target]
        return times

    def exit_of(self, stop: Stop) -> int:
        return int(self.site[stop.patient] if stop.hospital == NONE else self.clinic[stop.hospital])

    def duration(self, ambulance: int, stop: Stop) -> float:
        """From the start of a stop's service until the ambulance is free again."""
        service = self.problem.patients.service[stop.patient]
        if stop.hospital == NONE:
            return float(service)
        ride = self.travel(ambulance, self.site[stop.patient], self.clinic[stop.hospital])
        return float(service + ride + self.problem.hospitals.handover[stop.hospital])

    def finish(self, ambulance: int, place: int, clock: float, stop: Stop) -> float:
        """When a stop is done by an ambulance that leaves `place` at `clock`."""
        arrive = clock + float(self.travel(ambulance, place, self.site[stop.patient]))
        ready_at = float(self.problem.patients.ready_at[stop.patient])
        return max(arrive, ready_at) + self.duration(ambulance, stop)

    @cached_property
    def usable(self) -> Bools:
        """By patient and hospital: suitable, with a road for an ambulance that may take it."""
        patients = self.problem.patients
        roads = np.zeros_like(patients.suitable)
        for times, reached in zip(self.times, self._reached, strict=True):
            roads |= reached[:, None] & np.isfinite(times[self.site[:, None], self.clinic])
        return roads & patients.suitable

    @cached_property
    def _reached(self) -> Bools:
        """By table and patient: whether any chain of roads leads there for an allowed ambulance."""
        reached = np.zeros((len(self.times), len(self.site)), bool)
        for table, times in enumerate(self.times):
            seen = np.zeros(len(times), bool)
            frontier = self.start[self.table == table]
            while len(frontier) and not seen.all():
                frontier = np.flatnonzero(np.isfinite(times[frontier]).any(axis=0) & ~seen)
                seen[frontier] = True
            allowed = self.problem.patients.allowed[:, self.table == table]
            reached[table] = seen[self.site] & allowed.any(axis=1)
        return reached

    @cached_property
    def servable(self) -> Bools:
        """False for patients whom no plan can serve, for want of an ambulance, a road or a bed."""
        patients = self.problem.patients
        has_bed = self.usable & (self.problem.overflow | (self.problem.hospitals.capacity > 0))
        return np.where(patients.carried, has_bed.any(axis=1), self._reached.any(axis=0))

    @cached_property
    def horizon(self) -> float:
        """A time by which any plan has ended."""
        patients, fleet = self.problem.patients, self.problem.fleet
        longest = self.times.max(initial=0, where=np.isfinite(self.times))
        legs = 2 * longest * self.scale.max(initial=0)
        handover = self.problem.hospitals.handover.max(initial=0)
        begin = max(patients.ready_at.max(initial=0), fleet.available_at.max(initial=0))
        return float(begin + patients.service.sum() + len(patients) * (legs + handover))

    @cached_property
    def stake(self) -> Ints:
        """What leaving each patient out adds to a plan's shortfall.

        Plans compare by shortfall before cost. Triage decides who is served, and within a class
        the patients that a dispatcher has pinned or put first.
        """
        patients = self.problem.patients
        level = 2 + 2 * (GREEN - patients.triage) + (patients.pinned | patients.first)
        return np.power(STAKE_BASE, level, dtype=np.int64)

    @cached_property
    def next_stop(self) -> Ints:
        """Each ambulance's last announced stop, where it is still valid and worth keeping."""
        wanted = self.problem.fleet.next_stop.copy()
        for ambulance in np.flatnonzero(wanted != NONE).tolist():
            patient = wanted[ambulance]
            has_road = np.isfinite(
                self.travel(ambulance, self.start[ambulance], self.site[patient])
            )
            if not (has_road and self.problem.patients.allowed[patient, ambulance]):
                wanted[ambulance] = NONE
        return wanted if self.problem.change_threshold else np.full_like(wanted, NONE)

    def routes_of(self, tours: Tours) -> dict[str, list[str]]:
        patients, hospitals = self.problem.patients.ids, self.problem.hospitals.ids
        routes: dict[str, list[str]] = {name: [] for name in self.problem.fleet.ids}
        for route, tour in zip(routes.values(), tours, strict=True):
            for patient, hospital in tour:
                route.append(patients[patient])
                if hospital != NONE:
                    route.append(hospitals[hospital])
        return routes

    def plan_of(self, tours: Tours, bound: float | None = None, *notes: str) -> Plan:
        routes = self.routes_of(tours)
        return Plan(routes, bound, [*self.problem.notes, *notes], ends_of(self.problem, routes))

    def tours_of(self, routes: Routes) -> Tours:
        """Read routes that may be outdated: unknown ids and repeated patients are passed over."""
        patients = {name: at for at, name in enumerate(self.problem.patients.ids)}
        hospitals = {name: at for at, name in enumerate(self.problem.hospitals.ids)}
        tours = []
        for name in self.problem.fleet.ids:
            stops = list(routes.get(name) or ())
            tours.append(
                [
                    Stop(patients.pop(stop), hospitals.get(following, NONE))
                    for stop, following in zip(stops, [*stops[1:], ""], strict=False)
                    if stop in patients
                ]
            )
        return tours
