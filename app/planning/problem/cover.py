"""What sending a unit costs the calls that have yet to come. The recent calls stand in for them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from app.geo.point import Floats, Point, as_array, great_circle_km
from app.geo.travel import MINUTES_PER_KM, TravelTimes
from app.planning.problem.posing import Document
from app.planning.problem.situation import Policy, RecentCall, Situation
from solvers.arrays import Ints
from solvers.fields import LARGEST

# A call counts for less as it ages: by a factor of e in so many minutes. How many calls come
# changes faster than where they come from.
RATE_MEMORY_MINUTES, PLACE_MEMORY_MINUTES = 17, 45
# Enough to tell where calls come from, and few enough to be quick.
MOST_CALLS = 100
# Those who are trapped count this many times, about as the objective counts them.
TRAPPED_FACTOR = 2
# A unit's rent is this many minutes' worth of calls, shared among those that could serve them.
RENT_MINUTES = 14
# It is at most the weight of this severity, or a life would wait so that a unit drives less.
HIGHEST_RENT_LEVEL = "4"
# However quiet it has been, each capability of a unit expects a call of severity 3 this often.
QUIET_MINUTES = 145
# Rent falls with these powers of the units that are free, and of the work that waits for each.
FREE_POWER, BACKLOG_POWER = 0.6, 0.4
# In minutes a unit: the backlog that is always assumed, and that at which rent is unchanged.
LEAST_BACKLOG, USUAL_BACKLOG = 25, 105
# It rises with this power of a unit's speed.
SPEED_POWER = 0.6
# Multiples of its rent, for each minute that a free unit drives, and that it ends up further
# from the calls. Later stops pay neither, because they will be planned again.
DRIVE_FACTOR, REMOTE_FACTOR = 3.0, 2.5
# So many minutes of rent are waived, or free units would leave even near calls to busy ones.
WAIVED_MINUTES = 36
# The share that is charged of the wait that its absence adds to the calls nearest to it.
ABSENCE_SHARE = 0.07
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
        self._rates, self._place_rates = (
            np.exp(-ages / memory) / memory * stride
            for memory in (RATE_MEMORY_MINUTES, PLACE_MEMORY_MINUTES)
        )
        self._weights = np.array([_weight(situation.policy, call) for call in self._calls])
        self._quiet_rate = situation.policy.severity_weights["3"] / QUIET_MINUTES
        places = as_array([call.place for call in self._calls])
        km = great_circle_km(as_array(points)[:, None], places)
        self._minutes = km * situation.terrain.detour_factor * MINUTES_PER_KM  # [location, call]
        self._locations = np.array([each["location"] for each in vehicles], np.int64)
        self._factors = np.array([each.get("travel_factor", 1) for each in vehicles])
        self._free_in = np.array([each["available_at"] for each in vehicles])
        self._outputs = 1 / np.array([each.get("pace", 1) for each in vehicles])
        self._speeds = np.median(self._factors) / self._factors
        self.rents, self._first_rents, self._absence_costs = np.zeros((3, len(vehicles)))
        waiting = _waiting_work(situation)
        self._holders = _holders(vehicles)
        for need, holders in self._holders.items():
            counts = np.array([call.requires.get(need, 0) for call in self._calls])
            self._add_rents(holders, self._weights * counts, waiting[need])
            self._add_absence_costs(holders, self._weights * (counts > 0))
        highest = situation.policy.severity_weights[HIGHEST_RENT_LEVEL]
        self.rents, self._first_rents = np.minimum([self.rents, self._first_rents], highest)

    def first_stop_costs(self, incidents: Sequence[Document], times: TravelTimes) -> Floats:
        """[unit, incident]: what is charged if a unit that is free now goes there at once."""
        costs = np.zeros((len(self._vehicles), len(incidents)))
        goals = np.array([each["location"] for each in incidents], np.int64)
        work = np.array([each["work"] for each in incidents])
        remoteness = self._minutes @ (self._place_rates / self._place_rates.sum())
        for at, vehicle in enumerate(self._vehicles):
            if vehicle["available_at"] > 0 or "waits_at" in vehicle:
                continue
            start, factor = self._locations[at], self._factors[at]
            drives = times.matrices[vehicle["profile"]][start, goals] * factor
            drives[np.isinf(drives)] = 0  # it cannot go there at once
            further = (remoteness[goals] - remoteness[start]) * factor
            rented = DRIVE_FACTOR * drives + REMOTE_FACTOR * further - WAIVED_MINUTES
            away = drives + work * vehicle["pace"]
            costs[at] = self._first_rents[at] * rented + self._absence_costs[at] * away
        # Where no other unit can go, a price would only make this one do a trifle on the way.
        sole = {need for need, holders in self._holders.items() if len(holders) == 1}
        costs[:, [each["requires"].keys() <= sole for each in incidents]] = 0
        return costs.clip(0, LARGEST)

    def _add_rents(self, holders: Ints, weights: Floats, waiting_minutes: float) -> None:
        """For one need. `weights` are what each recent call had of it."""
        outputs, free_in = self._outputs[holders], self._free_in[holders]
        rate = self._rates @ weights / outputs.sum() + self._quiet_rate
        rate /= ((1 + np.count_nonzero(free_in <= 0)) / 2) ** FREE_POWER
        rents = RENT_MINUTES * rate * outputs * self._speeds[holders] ** SPEED_POWER
        self._first_rents[holders] += rents
        # The calls that wait already put a price on a unit's time, in the plan itself.
        backlog = LEAST_BACKLOG + (free_in.clip(0).sum() + waiting_minutes) / outputs.sum()
        self.rents[holders] += rents * (USUAL_BACKLOG / backlog) ** BACKLOG_POWER

    def _add_absence_costs(self, holders: Ints, weights: Floats) -> None:
        drives = self._minutes[self._locations[holders]] * self._factors[holders, None]
        arrivals = np.minimum(self._free_in[holders, None] + drives, LONGEST_WAIT_MINUTES)
        nobody = np.full(len(weights), LONGEST_WAIT_MINUTES)
        first, second = np.sort(np.vstack([arrivals, nobody]), axis=0)[:2]
        losses = ABSENCE_SHARE * self._place_rates * weights * (second - first)
        np.add.at(self._absence_costs, holders[arrivals.argmin(axis=0)], losses)


def _weight(policy: Policy, call: RecentCall) -> float:
    trapped = sum(policy.triage_weights[triage] for triage in call.trapped)
    return policy.severity_weights[str(call.severity)] + TRAPPED_FACTOR * trapped


def _holders(vehicles: Sequence[Document]) -> dict[str, Ints]:
    """By capability, the vehicles that have it."""
    holders: dict[str, list[int]] = {}
    for at, vehicle in enumerate(vehicles):
        for key in sorted(vehicle["capabilities"]):
            holders.setdefault(key, []).append(at)
    return {key: np.array(found) for key, found in holders.items()}


def _waiting_work(situation: Situation) -> dict[str, float]:
    """By capability, the minutes of work that no unit has been sent to."""
    minutes: defaultdict[str, float] = defaultdict(float)
    for incident in situation.incidents:
        for need, count in incident.needs.items():
            minutes[need] += count * incident.work_minutes
    return minutes
