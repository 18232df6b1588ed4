"""What sending a unit costs the calls that have yet to come. The recent calls stand in for them."""

from collections.abc import Sequence

import numpy as np

from app.geo.point import Floats, Point, as_array, great_circle_km
from app.geo.travel import MINUTES_PER_KM, TravelTimes
from app.planning.problem.posing import Document
from app.planning.problem.situation import Policy, RecentCall, Situation
from solvers.fields import LARGEST

# A call counts for less as it ages: by a factor of e in this many minutes.
MEMORY_MINUTES = 45
# Enough to tell where calls come from, and few enough to be quick.
MOST_CALLS = 100
# Those who are trapped count this many times, about as the objective counts them.
TRAPPED_FACTOR = 2
# A unit's rent is this many minutes' worth of calls, shared among those that could serve them.
RENT_MINUTES = 13.5
# Multiples of its rent, for each minute that a free unit drives, and that it ends up further
# from the calls. Later stops pay neither, because they will be planned again.
DRIVE_FACTOR, REMOTE_FACTOR = 2.5, 2.0
# So many minutes of rent are waived, or free units would leave even near calls to busy ones.
WAIVED_MINUTES = 22
# The share that is charged of the wait that its absence adds to the calls nearest to it.
ABSENCE_SHARE = 0.1
# The wait that is assumed where no other unit could come sooner.
LONGEST_WAIT_MINUTES = 60


class Cover:
    """How well the units cover the recent calls. Times to those are by straight lines."""

    def __init__(
        self, situation: Situation, vehicles: Sequence[Document], points: Sequence[Point]
    ) -> None:
        stride = 1 + len(situation.recent_calls) // MOST_CALLS
        self._calls, self._vehicles = situation.recent_calls[::stride], vehicles
        ages = np.array([call.age_minutes for call in self._calls])
        self._rates = np.exp(-ages / MEMORY_MINUTES) / MEMORY_MINUTES * stride
        self._weights = self._rates * [_weight(situation.policy, call) for call in self._calls]
        places = as_array([call.place for call in self._calls])
        km = great_circle_km(as_array(points)[:, None], places)
        self._minutes = km * situation.terrain.detour_factor * MINUTES_PER_KM  # [location, call]
        self._locations = np.array([each["location"] for each in vehicles], np.int64)
        self._factors = np.array([each.get("travel_factor", 1) for each in vehicles])
        self._free_in = np.array([each["available_at"] for each in vehicles])
        self.rents, self._absence_costs = np.zeros((2, len(vehicles)))
        for need in sorted({need for call in self._calls for need in call.requires}):
            self._add_need(need)

    def first_stop_costs(self, incidents: Sequence[Document], times: TravelTimes) -> Floats:
        """[unit, incident]: what is charged if a unit that is free now goes there at once."""
        costs = np.zeros((len(self._vehicles), len(incidents)))
        goals = np.array([each["location"] for each in incidents], np.int64)
        work = np.array([each["work"] for each in incidents])
        remoteness = self._minutes @ (self._rates / self._rates.sum())
        for at, vehicle in enumerate(self._vehicles):
            if vehicle["available_at"] > 0 or "waits_at" in vehicle:
                continue
            start, factor = self._locations[at], self._factors[at]
            drives = times.matrices[vehicle["profile"]][start, goals] * factor
            drives[np.isinf(drives)] = 0  # it cannot go there at once
            further = (remoteness[goals] - remoteness[start]) * factor
            rented = DRIVE_FACTOR * drives + REMOTE_FACTOR * further - WAIVED_MINUTES
            away = drives + work * vehicle["pace"]
            costs[at] = self.rents[at] * rented + self._absence_costs[at] * away
        return costs.clip(0, LARGEST)

    def _add_need(self, need: str) -> None:
        holders = np.flatnonzero([need in each["capabilities"] for each in self._vehicles])
        if not len(holders):
            return
        counts = np.array([call.requires.get(need, 0) for call in self._calls])
        self.rents[holders] += RENT_MINUTES * (self._weights @ counts) / len(holders)
        drives = self._minutes[self._locations[holders]] * self._factors[holders, None]
        arrivals = np.minimum(self._free_in[holders, None] + drives, LONGEST_WAIT_MINUTES)
        nobody = np.full(len(counts), LONGEST_WAIT_MINUTES)
        first, second = np.sort(np.vstack([arrivals, nobody]), axis=0)[:2]
        losses = ABSENCE_SHARE * self._weights * (counts > 0) * (second - first)
        np.add.at(self._absence_costs, holders[arrivals.argmin(axis=0)], losses)


def _weight(policy: Policy, call: RecentCall) -> float:
    trapped = sum(policy.triage_weights[triage] for triage in call.trapped)
    return policy.severity_weights[str(call.severity)] + TRAPPED_FACTOR * trapped
