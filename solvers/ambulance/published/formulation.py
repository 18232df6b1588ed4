"""Both models of Talarico et al. 2015, section 3, as flows of groups of identical ambulances.

With one group this is the 2-index model; with a group for each ambulance, the 3-index model.
Numbers in brackets are the paper's equations.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from solvers.ambulance.network import RED_OVER_CAPACITY, Network, Stop, Tours
from solvers.ambulance.problem import NONE, RED
from solvers.arrays import Floats
from solvers.budget import Budget
from solvers.highs import Mip

Terms = list[tuple[int, float]]


class Formulation:
    """If the budget runs out while it is being built, it is left unfinished."""

    def __init__(
        self, network: Network, groups: list[list[int]], shortfall: int, budget: Budget
    ) -> None:
        self.mip = Mip()
        self._network, self._problem = network, network.problem
        self._patients: list[int] = network.servable.nonzero()[0].tolist()
        self._begin = {
            patient: self.mip.variable(0, self._problem.patients.ready_at[patient], network.horizon)
            for patient in self._patients
        }
        self._group_of = {member: group[0] for group in groups for member in group}
        self._depots: dict[tuple[int, ...], dict[int, int]] = {}
        self._arcs: dict[int, dict[tuple[int, int], int]] = {}
        self._served_by: dict[int, dict[int, list[int]]] = {}
        self._arrivals: dict[int | None, list[int]] = defaultdict(list)
        self._add_beds(shortfall)
        for group in itertools.takewhile(lambda _: not budget.spent, groups):
            self._add_flow(group)
        for patient in itertools.takewhile(lambda _: not budget.spent, self._patients):
            visits = [arc for arcs in self._served_by.values() for arc in arcs[patient]]
            self.mip.constrain(_each(visits, 1), 1, 1)  # (3), (16)
            self._add_times(patient)
        if not budget.spent:
            self._add_objective()
            self._forbid_timeless_cycles()
            for end, limit in _end_limits(network).items():  # (26) to (31)
                self.mip.constrain(_each(self._arrivals[end], 1), upper=limit)

    def values_for(self, tours: Tours) -> dict[int, float]:
        """The routing and hospital variables of a plan."""
        values = {arc: 0.0 for arcs in self._arcs.values() for arc in arcs.values()}
        for choice in (*self._depots.values(), *self._goes_to.values()):
            values.update(dict.fromkeys(choice.values(), 0.0))
        for depot, leaves in self._depots.items():
            arcs = self._arcs[self._group_of[depot[0]]]
            for tour in filter(None, (tours[ambulance] for ambulance in depot)):
                used = [leaves[tour[0].patient]]
                used += [arcs[a.patient, b.patient] for a, b in itertools.pairwise(tour)]
                used += [self._goes_to[p][hospital] for p, hospital in tour if hospital != NONE]
                values.update(dict.fromkeys(used, 1.0))
        return values

    def tours_from(self, values: Floats) -> Tours:
        chosen = values > 0.5
        following = {
            a: b for arcs in self._arcs.values() for (a, b), x in arcs.items() if chosen[x]
        }
        hospital = {p: h for p, own in self._goes_to.items() for h, u in own.items() if chosen[u]}
        tours: Tours = [[] for _ in self._network.start]
        for depot, leaves in self._depots.items():
            firsts = [patient for patient, arc in leaves.items() if chosen[arc]]
            for ambulance, patient in zip(depot, firsts, strict=False):
                while patient != NONE:
                    tours[ambulance].append(Stop(patient, hospital.get(patient, NONE)))
                    patient = following.get(patient, NONE)
        return tours

    def _add_beds(self, shortfall: int) -> None:
        """(5), (6). Where beds are too few, the excess is held to the least that is possible."""
        mip, problem = self.mip, self._problem
        self._goes_to = {
            patient: {int(h): mip.binary() for h in self._network.usable[patient].nonzero()[0]}
            for patient in self._patients
        }
        for options in filter(None, self._goes_to.values()):
            mip.constrain(_each(options.values(), 1), 1, 1)
        reds = [patient for patient in self._patients if problem.patients.triage[patient] == RED]
        excesses: Terms = []
        for hospital, capacity in enumerate(problem.hospitals.capacity.tolist()):
            for patients, weight in [(self._patients, 1), (reds, RED_OVER_CAPACITY)]:
                sent = [
                    self._goes_to[p][hospital] for p in patients if hospital in self._goes_to[p]
                ]
                excesses.append((mip.variable(), weight))
                mip.constrain([*_each(sent, 1), (excesses[-1][0], -1)], upper=capacity)
        mip.constrain(excesses, upper=shortfall)

    def _add_flow(self, group: list[int]) -> None:
        """(2), (4), (15): arcs out of depots, between patients, and on to the end locations."""
        mip, network, lead = self.mip, self._network, group[0]
        allowed, first = self._problem.patients.allowed[:, lead], self._problem.patients.first
        mine = [patient for patient in self._patients if allowed[patient]]
        pairs = [(a, b) for a, b in itertools.permutations(mine, 2) if first[a] or not first[b]]
        arcs = self._arcs[lead] = {pair: mip.binary() for pair in pairs}
        into, out_of = defaultdict(list), defaultdict(list)
        for (before, after), arc in arcs.items():
            out_of[before].append(arc)
            into[after].append(arc)
        depots = defaultdict(list)
        for member in group:
            depots[network.start[member], self._problem.fleet.available_at[member]].append(member)
        for (place, available_at), members in depots.items():
            arrivals = (available_at + network.travel(lead, place, network.site)).tolist()
            leaves = {p: mip.binary() for p in mine if math.isfinite(arrivals[p])}
            self._depots[tuple(members)] = leaves
            for patient, arc in leaves.items():
                into[patient].append(arc)
                mip.constrain([(self._begin[patient], 1), (arc, -arrivals[patient])], lower=0)
            setting_out = [*leaves.values(), *self._arcs_to_ends(group, len(members))]
            mip.constrain(_each(setting_out, 1), len(members), len(members))
        for patient in mine:
            leaving = out_of[patient] + self._arcs_to_ends(group, 1)
            mip.constrain(_each(into[patient], 1) + _each(leaving, -1), 0, 0)
        self._served_by[lead] = into

    def _arcs_to_ends(self, group: list[int], most: int) -> list[int]:
        ends, places = self._problem.ends, set(_end_limits(self._network))
        if ends and ends.rule == "home":
            places = {ends.homes[member] for member in group}
        arcs = [self.mip.variable(0, 0, most, integer=True) for _ in places]
        for place, arc in zip(places, arcs, strict=True):
            self._arrivals[place].append(arc)
        return arcs

    def _add_times(self, before: int) -> None:
        """(7), (8), (19), (20), once for each speed of ambulance."""
        network, big = self._network, 2 * self._network.horizon
        for leads in self._by_speed():
            for hospital in self._goes_to[before] or [NONE]:
                stop = Stop(before, hospital)
                onward = network.travel(leads[0], network.exit_of(stop), network.site)
                gaps = (network.duration(leads[0], stop) + onward).tolist()
                sent = [] if hospital == NONE else [self._goes_to[before][hospital]]
                for after in self._patients:
                    arcs = [
                        self._arcs[k][before, after]
                        for k in leads
                        if (before, after) in self._arcs[k]
                    ]
                    if arcs and math.isinf(gaps[after]):
                        self.mip.constrain(_each(arcs + sent, 1), upper=len(sent))
                    elif arcs:
                        spacing: Terms = [(self._begin[after], 1), (self._begin[before], -1)]
                        least = gaps[after] - big * (1 + len(sent))
                        self.mip.constrain(spacing + _each(arcs + sent, -big), lower=least)

    def _add_objective(self) -> None:
        """(1), (9), (10). Under `total`, each patient has a completion time of its own."""
        mip, problem, network = self.mip, self._problem, self._network
        by_class = [mip.variable(weight) for weight in problem.weights.tolist()]
        speeds = self._by_speed()
        for patient in self._patients:
            triage = problem.patients.triage[patient]
            done = by_class[triage]
            if problem.objective == "total":
                done = mip.variable(problem.weights[triage])
            wait: Terms = [(done, 1), (self._begin[patient], -1)]
            service = problem.patients.service[patient]
            mip.constrain(wait, lower=service)
            for leads, (hospital, sent) in itertools.product(
                speeds, self._goes_to[patient].items()
            ):
                ride = network.duration(leads[0], Stop(patient, hospital)) - service
                visits = [arc for lead in leads for arc in self._served_by[lead][patient]]
                both = [sent, *visits] if len(speeds) > 1 else [sent]
                if math.isinf(ride):
                    mip.constrain(_each([sent, *visits], 1), upper=1)
                else:
                    mip.constrain(wait + _each(both, -ride), service - ride * (len(speeds) > 1))

    def _forbid_timeless_cycles(self) -> None:
        """Times rule out cycles only if stops take time. Others need ranks (Miller et al. 1960)."""
        service, size = self._problem.patients.service, len(self._patients)
        instant = [p for p in self._patients if service[p] <= 1e-5 * self._network.horizon]
        rank = {patient: self.mip.variable(0, 0, size) for patient in instant}
        for pair in itertools.permutations(instant, 2):
            arcs = [own[pair] for own in self._arcs.values() if pair in own]
            order: Terms = [(rank[pair[1]], 1), (rank[pair[0]], -1)]
            self.mip.constrain(order + _each(arcs, -size - 1), lower=-size)

    def _by_speed(self) -> list[list[int]]:
        leads = defaultdict(list)
        for lead in self._arcs:
            leads[self._network.table[lead], self._network.scale[lead]].append(lead)
        return list(leads.values())


def _end_limits(network: Network) -> dict[int | None, int]:
    """How many ambulances may end at each place, or anywhere (None)."""
    ends, fleet = network.problem.ends, len(network.start)
    if ends is None or not ends.ids:
        return {None: fleet}
    if ends.rule == "home":
        return Counter(ends.homes)
    if ends.rule == "even":
        return dict.fromkeys(range(len(ends.ids)), math.ceil(fleet / len(ends.ids)))
    return {**dict(enumerate(ends.counts)), None: max(0, fleet - sum(ends.counts))}


def _each(variables: Iterable[int], coefficient: float) -> Terms:
    return [(variable, coefficient) for variable in variables]
