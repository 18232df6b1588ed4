"""The compact model of Schryen et al. (2015), with its preprocessing, linearised for HiGHS.

For each unit, X says that one stop directly precedes another, and Y that it does so at all.
A stop's harm counts the durations of those before it: work times Y, plus the product of Y and
the leg that led there. A continuous variable stands in for each such product.
"""

import math
from collections import defaultdict
from itertools import combinations, permutations

import numpy as np

from solvers.arrays import Floats
from solvers.budget import Run
from solvers.errors import TooLarge
from solvers.highs import Mip
from solvers.notes import Note
from solvers.rescue.insertion import complete
from solvers.rescue.plans import to_plan, unsteered
from solvers.rescue.problem import RescueProblem
from solvers.rescue.published.constructions import construct
from solvers.rescue.tours import total_harm
from solvers.solution import Plan

MOST_CONSTRAINTS = 400_000
START = -1

Terms = list[tuple[int, float]]


def mip(problem: RescueProblem, run: Run) -> Plan:
    size = int((problem.eligible.sum(axis=1).astype(float) ** 3).sum())
    if size > MOST_CONSTRAINTS:
        raise TooLarge(
            f"mip would need about {size:,} constraints, and builds at most "
            f"{MOST_CONSTRAINTS:,}; use exact or auto"
        )
    notes = unsteered(problem, run.method, lateness=False)
    tours = complete(problem, construct(problem, "sched7", run.budget)[0])
    model, routes = Mip(), list[_Route]()
    for unit in range(problem.shape[0]):
        if run.budget.spent:
            return to_plan(
                problem,
                tours,
                notes=[*notes, Note("out_of_time", "Time ran out: this is the plan of sched.")],
            )
        routes.append(_Route(model, problem, unit))
    for incident, need in np.argwhere(problem.demand):
        holders = [routes[unit] for unit in np.flatnonzero(problem.units.offers[:, need])]
        terms = [term for route in holders for term in route.arrivals[incident]]
        model.constrain(terms, lower=problem.demand[incident, need])
    start = {}
    for route, tour in zip(routes, tours, strict=True):
        start.update(route.values_of(tour))
    values, bound = model.solve(run.budget, run.seed, start)
    harm = total_harm(problem, tours) if problem.serves_all(tours) else math.inf
    found = tours if values is None else [route.tour_of(values) for route in routes]
    if values is not None and total_harm(problem, found) < harm:
        tours, harm = found, total_harm(problem, found)
    elif bound is None or bound < harm * (1 - 1e-6):
        notes.append(
            Note("not_improved", "The model gave nothing better: this is the plan of sched.")
        )
    # HiGHS's tolerances leave a proof's bound a hair off its plan.
    is_proof = bound is not None and bound >= harm * (1 - 1e-6)
    return to_plan(problem, tours, harm if is_proof else bound and max(bound, 0), notes)


class _Route:
    """The variables and constraints of one unit, over only the incidents that it can serve."""

    def __init__(self, model: Mip, problem: RescueProblem, unit: int) -> None:
        self.model, self.problem, self.unit = model, problem, unit
        self.stops: list[int] = np.flatnonzero(problem.eligible[unit]).tolist()
        self.follows: dict[tuple[int, int], int] = {}  # X
        self.arrivals: dict[int, Terms] = defaultdict(list)
        self.departures: dict[int, Terms] = defaultdict(list)
        self.legs: dict[int, Terms] = defaultdict(list)
        self._add_arcs()
        severity, work = problem.incidents.severity, problem.work[unit]
        self.precedes = {  # Y
            (one, other): model.binary(severity[other] * work[one])
            for one, other in permutations(self.stops, 2)
        }
        self._add_flow()
        self._add_order()
        self._add_products()

    def values_of(self, tour: list[int]) -> dict[int, float]:
        arcs, pairs = set(zip([START, *tour], tour, strict=False)), set(combinations(tour, 2))
        values = {variable: float(arc in arcs) for arc, variable in self.follows.items()}
        return values | {variable: float(pair in pairs) for pair, variable in self.precedes.items()}

    def tour_of(self, values: Floats) -> list[int]:
        after = {one: other for (one, other), at in self.follows.items() if values[at] > 0.5}
        tour = [START]
        while tour[-1] in after:
            tour.append(after[tour[-1]])
        return tour[1:]

    def _add_arcs(self) -> None:
        problem, unit, incidents = self.problem, self.unit, self.problem.incidents
        places = np.append(problem.units.location[unit], incidents.location[self.stops])
        times = problem.units.profiles[unit].times(places[:, None], places[1:]).tolist()
        for one, legs in zip([START, *self.stops], times, strict=True):
            for other, leg in zip(self.stops, legs, strict=True):
                in_order = one == START or incidents.first[one] >= incidents.first[other]
                if one != other and leg < math.inf and in_order:
                    own = problem.units.available_at[unit] + leg + problem.work[unit, other]
                    arc = self.follows[one, other] = self.model.binary(
                        incidents.severity[other] * own
                    )
                    self.departures[one].append((arc, 1))
                    self.arrivals[other].append((arc, 1))
                    self.legs[other].append((arc, leg))

    def _add_flow(self) -> None:
        """The arcs to the final depot are left out: they are the slack of these constraints."""
        self.model.constrain(self.departures[START], upper=1)
        for stop in self.stops:
            self.model.constrain(self.arrivals[stop], int(self.problem.pinned[self.unit, stop]), 1)
            self.model.constrain(self.departures[stop] + _times(self.arrivals[stop], -1), upper=0)

    def _add_order(self) -> None:
        constrain, precedes = self.model.constrain, self.precedes
        for (one, other), before in precedes.items():
            if (one, other) in self.follows:
                constrain([(self.follows[one, other], 1), (before, -1)], upper=0)
            ends = dict(self.departures[one])
            for arc, _ in self.arrivals[other]:
                ends[arc] = ends.get(arc, 0) + 1
            constrain([*ends.items(), (before, -2)], lower=0)
            if one < other:
                constrain([(before, 1), (precedes[other, one], 1)], upper=1)
        for one, between, other in permutations(self.stops, 3):
            chain = [(precedes[one, between], 1), (precedes[between, other], 1)]
            constrain([*chain, (precedes[one, other], -1)], upper=1)

    def _add_products(self) -> None:
        model, problem, work = self.model, self.problem, self.problem.work[self.unit]
        for stop in self.stops:
            own = problem.units.available_at[self.unit] + work[stop]
            finish = [(arc, own + leg) for arc, leg in self.legs[stop]]
            for earlier in self.stops:
                if earlier != stop and self.legs[earlier]:
                    before, legs = self.precedes[earlier, stop], self.legs[earlier]
                    times = [leg for _, leg in legs]
                    product = model.variable(problem.incidents.severity[stop])
                    terms = [(product, 1), (before, -max(times)), *_times(legs, -1)]
                    model.constrain(terms, lower=-max(times))
                    model.constrain([(product, 1), (before, -min(times))], lower=0)
                    finish += [(before, work[earlier]), (product, 1)]
            for limit in problem.incidents.deadline[stop], problem.units.available_until[self.unit]:
                if limit < math.inf:
                    late = model.variable(problem.lateness_penalty)
                    model.constrain([*finish, (late, -1)], upper=limit)


def _times(terms: Terms, factor: float) -> Terms:
    return [(variable, factor * coefficient) for variable, coefficient in terms]
