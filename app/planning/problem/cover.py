"""What sending a unit costs the calls that have yet to come. The recent calls stand in for them."""

from collections.abc import Container, Sequence

import numpy as np

from app.geo.point import Floats, Point, as_array, great_circle_km
from app.geo.travel import MINUTES_PER_KM, TravelTimes
from app.planning.problem.posing import Document
from app.planning.problem.situation import Policy, RecentCall, Situation
from solvers.arrays import Ints
from solvers.fields import LARGEST

# A call counts for less as it ages: by a factor of e in so many minutes.
MEMORY_MINUTES = 45
# A surge comes and goes far faster. It makes up this share of the calls that are expected.
SURGE_MEMORY_MINUTES, SURGE_SHARE = 4, 0.7
# Enough to tell where calls come from, and few enough to be quick.
MOST_CALLS = 100
# Those who are trapped count this many times, about as the objective counts them.
TRAPPED_FACTOR = 2
# A unit's rent is this many minutes' worth of calls, shared among those that could serve them.
RENT_MINUTES = 7
# However quiet it has been, each capability of a unit expects a call of severity 3 this often.
QUIET_MINUTES = 200
# It is at most the weight of this severity, or grave calls would wait so that a unit drives less.
HIGHEST_RENT_LEVEL = "3"
# For the price of a first stop, from which grave calls are shielded, it may be higher.
HIGHEST_FIRST_RENT_LEVEL = "4"
# Multiples of its rent that a free unit pays for its first stop: for each minute that it drives,
# and that it ends up further from the calls. Later stops are free, as they will be planned again.
DRIVE_FACTOR, REMOTE_FACTOR = 1.9, 2.5
# The same for each minute of work. Work with a partner ties up two, and may wait for the other.
WORK_FACTOR, SHARED_WORK_FACTOR = 0.4, 1.0
# So many minutes of the call's own weight are waived, or it would be left to a busy unit.
WAIVED_MINUTES = 10
# The share that is charged of the wait that its absence adds to the calls nearest to it.
ABSENCE_SHARE = 0.03
# The wait that is assumed where no other unit could come sooner.
LONGEST_WAIT_MINUTES = 60


class Cover:
    """How well the units cover the recent calls. Times to those are by straight lines."""

    def __init__(
        self, situation: Situation, vehicles: Sequence[Document], points: Sequence[Point]
    ) -> None:
        policy, self._vehicles = situation.policy, vehicles
        calls = situation.recent_calls[:: 1 + len(situation.recent_calls) // MOST_CALLS]
        shares = _rates(calls, MEMORY_MINUTES)
        self._shares = shares / shares.sum()
        usual_rate = _rates(situation.recent_calls, MEMORY_MINUTES).sum()
        rate = SURGE_SHARE * _surge(situation.recent_calls) + (1 - SURGE_SHARE) * usual_rate
        weights = self._shares * [_weight(policy, call) for call in calls]
        self._quiet_rate = policy.severity_weights["3"] / QUIET_MINUTES
        km = great_circle_km(as_array(points)[:, None], as_array([call.place for call in calls]))
        self._minutes = km * situation.terrain.detour_factor * MINUTES_PER_KM  # [location, call]
        self._locations = np.array([each["location"] for each in vehicles], np.int64)
        self._factors = np.array([each.get("travel_factor", 1) for each in vehicles])
        self._free_in = np.array([each["available_at"] for each in vehicles])
        self._outputs = 1 / np.array([each.get("pace", 1) for each in vehicles])
        self.rents, self._absence_costs = np.zeros((2, len(vehicles)))
        self._holders = _holders(vehicles)
        for need, holders in self._holders.items():
            counts = np.array([call.requires.get(need, 0) for call in calls])
            self._add_rents(holders, rate * weights @ counts)
            self._add_absence_costs(holders, usual_rate * weights * (counts > 0))
        # A versatile unit is worth more than its parts, since it can meet several needs at once.
        self.rents *= np.sqrt([len(each["capabilities"]) for each in vehicles])
        self._first_rents = self.rents.clip(max=policy.severity_weights[HIGHEST_FIRST_RENT_LEVEL])
        self.rents = self.rents.clip(max=policy.severity_weights[HIGHEST_RENT_LEVEL])

    def first_stop_costs(
        self, incidents: Sequence[Document], times: TravelTimes, grave_ids: Container[str] = ()
    ) -> Floats:
        """[unit, incident]: what is charged if a unit that is free now goes there at once."""
        met = self._needs_met(incidents)
        costs = self._prices(incidents, times, met)
        # Where no other unit can go, a price would only make this one do a trifle on the way.
        sole = {need for need, holders in self._holders.items() if len(holders) == 1}
        costs[:, [each["requires"].keys() <= sole for each in incidents]] = 0
        # Nor may a trifle be a cheaper way to a grave call.
        is_grave = np.array([each["id"] in grave_ids for each in incidents], np.bool_)
        cheapest = costs.min(axis=1, where=(met > 0) & ~is_grave, initial=np.inf, keepdims=True)
        return np.where(is_grave, np.minimum(costs, cheapest), costs)

    def _prices(self, incidents: Sequence[Document], times: TravelTimes, met: Ints) -> Floats:
        costs = np.zeros(met.shape)
        goals = np.array([each["location"] for each in incidents], np.int64)
        minutes = np.array([each["work"] for each in incidents])
        needs = np.array([sum(each["requires"].values()) for each in incidents])
        waived = WAIVED_MINUTES * np.array([each["severity"] for each in incidents])
        remoteness = self._minutes @ self._shares
        for at, vehicle in enumerate(self._vehicles):
            if vehicle["available_at"] > 0 or "waits_at" in vehicle:
                continue
            start, factor, work = self._locations[at], self._factors[at], minutes * vehicle["pace"]
            drives = times.matrices[vehicle["profile"]][start, goals] * factor
            drives[np.isinf(drives)] = 0  # it cannot go there at once
            further = (remoteness[goals] - remoteness[start]) * factor
            rented = DRIVE_FACTOR * drives + REMOTE_FACTOR * further
            rented += np.where(met[at] < needs, SHARED_WORK_FACTOR, WORK_FACTOR) * work
            costs[at] = self._first_rents[at] * rented + self._absence_costs[at] * (drives + work)
        costs -= waived
        return costs.clip(0, LARGEST)

    def _needs_met(self, incidents: Sequence[Document]) -> Ints:
        """[unit, incident]: how many of its needs the unit could meet."""
        met = np.zeros((len(self._vehicles), len(incidents)), np.int64)
        for need, holders in self._holders.items():
            met[holders] += np.array([need in each["requires"] for each in incidents], np.int64)
        return met

    def _add_rents(self, holders: Ints, weight_a_minute: float) -> None:
        """For one need, of which calls are bringing so much weight."""
        outputs = self._outputs[holders]
        rate = weight_a_minute / outputs.sum() + self._quiet_rate
        self.rents[holders] += RENT_MINUTES * rate * outputs

    def _add_absence_costs(self, holders: Ints, weights_a_minute: Floats) -> None:
        drives = self._minutes[self._locations[holders]] * self._factors[holders, None]
        arrivals = np.minimum(self._free_in[holders, None] + drives, LONGEST_WAIT_MINUTES)
        nobody = np.full(len(weights_a_minute), LONGEST_WAIT_MINUTES)
        first, second = np.sort(np.vstack([arrivals, nobody]), axis=0)[:2]
        losses = ABSENCE_SHARE * weights_a_minute * (second - first)
        np.add.at(self._absence_costs, holders[arrivals.argmin(axis=0)], losses)


def _rates(calls: Sequence[RecentCall], memory: float) -> Floats:
    """What each call adds to the number of calls that are expected a minute."""
    rates: Floats = np.exp([-call.age_minutes / memory for call in calls]) / memory
    return rates


def _surge(calls: Sequence[RecentCall]) -> float:
    """The calls a minute of late, less one call, since that alone is no surge."""
    return max(0, float(_rates(calls, SURGE_MEMORY_MINUTES).sum()) - 1 / SURGE_MEMORY_MINUTES)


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
