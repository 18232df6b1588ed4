"""A circuit for each unit, through the incidents that it chooses to visit."""

import itertools

import numpy as np
from ortools.sat.python import cp_model

from solvers.bench.cpsat.circuit import Arcs, flag, follow, moment, ticks
from solvers.rescue.problem import RescueProblem
from solvers.solution import Routes


class RescueModel:
    """Node 0 is a unit's start, and node n + 1 is incident n."""

    def __init__(self, problem: RescueProblem, start: Routes) -> None:
        self.model, self._problem = cp_model.CpModel(), problem
        self._arcs: list[Arcs] = []
        self._harm: list[cp_model.LinearExprT] = []
        node = {name: number + 1 for number, name in enumerate(problem.incidents.ids)}
        for unit, name in enumerate(problem.units.ids):
            self._add_unit(unit, [0, *(node[stop] for stop in start[name])])
        for incident, capability in np.argwhere(problem.incidents.requires).tolist():
            holders = np.flatnonzero(problem.units.offers[:, capability])
            self.model.add_bool_or(~self._arcs[u][incident + 1, incident + 1] for u in holders)
        self.model.minimize(sum(self._harm))

    def routes(self, solver: cp_model.CpSolver) -> dict[str, list[str]]:
        return {
            name: [self._problem.incidents.ids[node - 1] for node in follow(solver, arcs, 0)]
            for name, arcs in zip(self._problem.units.ids, self._arcs, strict=True)
        }

    def _add_unit(self, unit: int, hinted: list[int]) -> None:
        model, incidents, units = self.model, self._problem.incidents, self._problem.units
        places = np.append(units.location[unit], incidents.location)
        work = np.append(0, self._problem.work[unit])
        nodes = [0, *(np.flatnonzero(self._problem.allowed[unit]) + 1).tolist()]
        step = ticks(units.profiles[unit].times(places[:, None], places) + np.nan_to_num(work))
        horizon = sum(max(step[tail][head] for tail in nodes) for head in nodes)
        used = set(itertools.pairwise([*hinted, 0])) | {(n, n) for n in nodes if n not in hinted}
        steps = (step[tail][head] for tail, head in itertools.pairwise(hinted))
        times = dict(zip(hinted[1:], itertools.accumulate(steps), strict=True))
        arcs = {pair: flag(model, pair in used) for pair in itertools.product(nodes, nodes)}
        done = {n: moment(model, 0, horizon if n else 0, times.get(n, 0)) for n in nodes}
        model.add_circuit([(tail, head, arc) for (tail, head), arc in arcs.items()])
        for tail, head in itertools.product(nodes, nodes[1:]):
            if tail != head:
                later = done[head] >= done[tail] + step[tail][head]
                model.add(later).only_enforce_if(arcs[tail, head])
        for head in nodes[1:]:
            # Implied, but it gives the linear relaxation something to hold on to.
            inward = (step[tail][head] * arcs[tail, head] for tail in nodes if tail != head)
            model.add(done[head] >= sum(inward))
            model.add_implication(arcs[0, 0], arcs[head, head])
            self._harm.append(int(incidents.severity[head - 1]) * done[head])
        self._arcs.append(arcs)
