"""Talarico's 2-index model, with a multiple circuit in place of its big-M flow."""

import itertools
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solvers.ambulance.network import Network, Stop
from solvers.ambulance.problem import NONE, AmbulanceProblem
from solvers.bench.cpsat.circuit import Arcs, flag, follow, moment, ticks
from solvers.solution import Routes


class AmbulanceModel:
    """Node 0 joins all routes. The patients follow it, and then the ambulances' starts."""

    def __init__(self, problem: AmbulanceProblem, start: Routes) -> None:
        self.model, self._network = cp_model.CpModel(), Network(problem)
        self._size, self._tours = len(problem.patients), self._network.tours_of(start)
        self._travel = ticks(self._network.times[0] * self._network.scale[0])
        self._service = ticks(problem.patients.service)
        self._horizon = ticks(self._network.horizon) + 3 * self._size
        self._goes_to = self._add_hospitals()
        self._done = self._add_completions()
        self._arcs = self._add_routes()

    def routes(self, solver: cp_model.CpSolver) -> dict[str, list[str]]:
        sent = {
            p: h for p, own in self._goes_to.items() for h, to in own.items() if solver.value(to)
        }
        starts = range(self._size + 1, self._size + 1 + len(self._tours))
        visited = [[node - 1 for node in follow(solver, self._arcs, start)] for start in starts]
        return self._network.routes_of([[Stop(p, sent.get(p, NONE)) for p in v] for v in visited])

    def _add_hospitals(self) -> dict[int, dict[int, cp_model.IntVar]]:
        capacities = self._network.problem.hospitals.capacity.tolist()
        goes_to = {
            patient: {h: flag(self.model, h == hinted) for h in range(len(capacities))}
            for patient, hinted in itertools.chain(*self._tours)
            if hinted != NONE
        }
        for options in goes_to.values():
            self.model.add_exactly_one(options.values())
        for hospital, capacity in enumerate(capacities):
            self.model.add(sum(options[hospital] for options in goes_to.values()) <= capacity)
        return goes_to

    def _add_completions(self) -> dict[int, cp_model.IntVar]:
        network, times = self._network, {}
        for here, tour in zip(network.start.tolist(), self._tours, strict=True):
            clock = 0
            for stop in tour:
                site, exit_place = network.site[stop.patient], network.exit_of(stop)
                clock += self._travel[here][site] + self._travel[site][exit_place]
                clock += self._service[stop.patient]
                times[stop.patient], here = clock, exit_place
        done = {p: moment(self.model, 0, self._horizon, time) for p, time in times.items()}
        harm = []
        for triage, weight in enumerate(network.problem.weights.tolist()):
            if members := np.flatnonzero(network.problem.patients.triage == triage).tolist():
                latest = moment(self.model, 0, self._horizon, max(times[p] for p in members))
                self.model.add_max_equality(latest, [done[patient] for patient in members])
                harm.append(int(weight) * latest)
        self.model.minimize(sum(harm))
        return done

    def _add_routes(self) -> Arcs:
        patients = range(1, self._size + 1)
        starts = range(self._size + 1, self._size + 1 + len(self._tours))
        used = {
            pair
            for start, tour in zip(starts, self._tours, strict=True)
            for pair in itertools.pairwise([0, start, *(stop.patient + 1 for stop in tour), 0])
        }
        pairs = [
            *itertools.product([0], starts),
            *itertools.product([*patients, *starts], [0, *patients]),
        ]
        arcs = {pair: flag(self.model, pair in used) for pair in pairs if pair[0] != pair[1]}
        self.model.add_multiple_circuit([(tail, head, arc) for (tail, head), arc in arcs.items()])
        for (tail, head), arc in arcs.items():
            if head in patients:
                soonest = self._arrival(tail, head - 1) + self._duration(head - 1)
                self.model.add(self._done[head - 1] >= soonest).only_enforce_if(arc)
        return arcs

    def _arrival(self, node: int, patient: int) -> Any:
        network, site = self._network, self._network.site[patient]
        if node > self._size:
            return int(self._travel[network.start[node - self._size - 1]][site])
        legs = [self._travel[network.site[node - 1]][site]]
        if options := self._goes_to.get(node - 1):
            legs = [self._travel[network.clinic[h]][site] * to for h, to in options.items()]
        return self._done[node - 1] + sum(legs)

    def _duration(self, patient: int) -> Any:
        network, options = self._network, self._goes_to.get(patient, {})
        rides = self._travel[network.site[patient]]
        ride = sum(rides[network.clinic[h]] * to for h, to in options.items())
        return int(self._service[patient]) + ride
