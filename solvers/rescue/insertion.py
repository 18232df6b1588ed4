"""Cheapest insertion in plain NumPy: completes any valid tours without compiled code."""

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.tours import legs_of
from solvers.travel import Profile

# A gap is a place for a new stop: before a stop of a tour, or at its end.
GAP = np.dtype(
    [
        ("before", np.int64),  # the locations on either side
        ("after", np.int64),
        ("leave", np.float64),  # when the unit is free at `before`
        ("leg", np.float64),  # the travel time that a new stop replaces
        ("weight", np.float64),  # the cost of delaying the later stops by a minute
        ("slack", np.float64),  # the delay at which one more of them becomes late
        ("takes_first", np.bool_),
        ("takes_other", np.bool_),
    ]
)


def complete(problem: RescueProblem, tours: Tours, among: Bools | None = None) -> Tours:
    """Add a visit for every unmet pin and need that has a place, keeping the tours' order.

    `among` limits that to some incidents.
    """
    if problem.serves_all(tours) or (among is not None and not among.any()):
        return tours
    inserter = Inserter(problem, tours)
    if among is not None:
        inserter.order = inserter.order[among[inserter.order]]
    # Where roads are missing, one insertion can open the way to another.
    while inserter.add_pins() + inserter.add_needs():
        pass
    return inserter.tours


def urgency_order(problem: RescueProblem) -> Ints:
    """Incidents marked first, then by least work over severity."""
    least_work = np.where(problem.eligible, problem.work, np.inf).min(axis=0, initial=np.inf)
    return np.lexsort((least_work / problem.incidents.severity, ~problem.incidents.first))


class Inserter:
    def __init__(self, problem: RescueProblem, tours: Tours, weights: Floats | None = None) -> None:
        """`weights` are by [unit, incident], where they differ from the incidents' severities."""
        self.problem = problem
        self.weights = np.broadcast_to(
            problem.incidents.severity if weights is None else weights, problem.shape
        )
        self.tours = [list(tour) for tour in tours]
        visits = problem.visits(tours)
        self.absent = problem.eligible & ~visits
        self.lacking = problem.demand - problem.supply(visits)
        self.order = urgency_order(problem)
        profiles = problem.units.profiles
        sources = {id(each.source): Profile(each.source, each.is_matrix) for each in profiles}
        self.sources = list(sources.values())
        self.source = np.array([list(sources).index(id(each.source)) for each in profiles])
        self.scale = np.array([each.scale for each in profiles])
        self.gaps = np.zeros((len(tours), 1), GAP)
        for unit in range(len(tours)):
            self._survey(unit)

    def add_pins(self) -> int:
        added = 0
        for rank, unit in np.argwhere((self.problem.pinned & self.absent).T[self.order]):
            costs = self.costs(np.array([unit]), self.order[rank])[0]
            if costs.min() < np.inf:
                self._insert(unit, int(costs.argmin()), self.order[rank])
                added += 1
        return added

    def add_needs(self) -> int:
        pending = self.order[(self.lacking[self.order] > 0).any(axis=1)]
        return sum(self._cover(incident) for incident in pending)

    def _cover(self, incident: int, most: float = np.inf) -> int:
        """Add the units with the least cost for each need that they meet."""
        units = np.flatnonzero(self.absent[:, incident])
        costs = self.costs(units, incident)
        cheapest, offers = costs.min(axis=1), self.problem.units.offers[units]
        added = 0
        while True:
            met = offers[:, self.lacking[incident] > 0].sum(axis=1)
            useful = np.flatnonzero((met > 0) & (cheapest < np.inf))
            if not len(useful) or added == most:
                return added
            best = useful[(cheapest[useful] / met[useful]).argmin()]
            self._insert(units[best], int(costs[best].argmin()), incident)
            cheapest[best] = np.inf
            added += 1

    def costs(self, units: Ints, incident: int) -> Floats:
        """[unit, gap]: what the visit adds. Of new lateness, only the first stop's is counted."""
        problem, gaps = self.problem, self.gaps[units]
        incidents = problem.incidents
        there, onward = self._legs(units, gaps["before"], incident, gaps["after"])
        usable = gaps["takes_first" if incidents.first[incident] else "takes_other"]
        onward[gaps["weight"] == 0] = 0
        usable &= np.isfinite(there + onward)
        there[~usable] = onward[~usable] = 0
        busy = there + problem.work[units, incident, None]
        finish, delay = gaps["leave"] + busy, busy + onward - gaps["leg"]
        late = np.maximum(finish - incidents.deadline[incident], 0)
        late += np.maximum(finish - problem.units.available_until[units, None], 0)
        late += np.maximum(delay - gaps["slack"], 0)
        costs = self.weights[units, incident, None] * finish + gaps["weight"] * delay
        costs += problem.lateness_penalty * late
        if problem.change_threshold:
            costs[:, 0] += problem.change_threshold * self._changes(units, incident)
        return np.where(usable, costs, np.inf)

    def _legs(self, units: Ints, before: Ints, incident: int, after: Ints) -> Floats:
        location = self.problem.incidents.location[incident]
        legs = np.empty((2, *before.shape))
        for source in np.unique(self.source[units]):
            rows = self.source[units] == source
            legs[0, rows] = self.sources[source].times(before[rows], location)
            legs[1, rows] = self.sources[source].times(location, after[rows])
        legs *= self.scale[units, None]
        return legs

    def _changes(self, units: Ints, incident: int) -> Ints:
        """1 where going to the incident at once takes a unit off its next stop, -1 where back."""
        next_stops = self.problem.units.next_stop[units]
        heads = np.array([self.tours[unit][0] if self.tours[unit] else -2 for unit in units])
        changes: Ints = (heads == next_stops).astype(np.int64) - (next_stops == incident)
        return changes

    def _insert(self, unit: int, position: int, incident: int) -> None:
        self.tours[unit].insert(position, int(incident))
        self.absent[unit, incident] = False
        self.lacking[incident] -= self.problem.units.offers[unit]
        self._survey(unit)

    def _survey(self, unit: int) -> None:
        problem, tour = self.problem, self.tours[unit]
        incidents, size = problem.incidents, len(tour)
        if (more := size + 1 - self.gaps.shape[1]) > 0:
            self.gaps = np.hstack([self.gaps, np.zeros((len(self.tours), more), GAP)])
        gaps, stops = self.gaps[unit, : size + 1], np.array(tour, np.int64)
        legs = legs_of(problem, unit, tour)
        finishes = problem.units.available_at[unit] + np.cumsum(legs + problem.work[unit, stops])
        margins = np.minimum(incidents.deadline[stops], problem.units.available_until[unit])
        margins -= finishes
        weights = self.weights[unit, stops] + problem.lateness_penalty * (margins < 0)
        margins[margins < 0] = np.inf
        gaps[0]["before"] = problem.units.location[unit]
        gaps[0]["leave"] = problem.units.available_at[unit]
        gaps["before"][1:] = gaps["after"][:-1] = incidents.location[stops]
        gaps["leave"][1:], gaps["leg"][:-1] = finishes, legs
        gaps["weight"][:-1] = np.cumsum(weights[::-1])[::-1]
        gaps["slack"][:-1] = np.minimum.accumulate(margins[::-1])[::-1]
        gaps[-1]["slack"] = np.inf
        firsts = np.count_nonzero(incidents.first[stops])
        gaps["takes_first"][: firsts + 1] = True
        gaps["takes_other"][:firsts], gaps["takes_other"][firsts:] = False, True
