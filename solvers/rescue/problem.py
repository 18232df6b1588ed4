"""The rescue problem as arrays. Incidents and units are numbered in input order."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import ClassVar

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.travel import Profile

Tours = list[list[int]]
"""Routes by number: for each unit, its incidents in order."""


@dataclass(frozen=True, eq=False)
class Incidents:
    ids: list[str]
    location: Ints
    severity: Floats
    requires: Ints  # [incident, capability]: how many units
    deadline: Floats
    first: Bools


@dataclass(frozen=True, eq=False)
class Units:
    ids: list[str]
    location: Ints
    offers: Bools  # [unit, capability]
    profiles: list[Profile]
    available_at: Floats
    available_until: Floats
    next_stop: Ints  # an incident, or -1


@dataclass(frozen=True, eq=False)
class RescueProblem:
    kind: ClassVar[str] = "rescue"
    package: ClassVar[str] = "rescue"

    name: str | None
    capabilities: list[str]
    incidents: Incidents
    units: Units
    work: Floats  # [unit, incident], like the next two
    allowed: Bools  # the unit has something that the incident needs, and is not forbidden
    pinned: Bools
    lateness_penalty: float
    change_threshold: float
    # The time to get going, before every leg. `work` includes it, so no method need know it.
    turnout: float = 0.0

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of units and of incidents."""
        return len(self.units.ids), len(self.incidents.ids)

    @cached_property
    def first_legs(self) -> Floats:
        """[unit, incident]: the travel time from the unit's start."""
        starts = zip(self.units.profiles, self.units.location, strict=True)
        legs = [profile.times(start, self.incidents.location) for profile, start in starts]
        return np.array(legs, np.float64).reshape(self.shape)

    @cached_property
    def eligible(self) -> Bools:
        """[unit, incident]: allowed, and some route of the unit leads there."""
        eligible: Bools = self.allowed & np.isfinite(self.first_legs)
        first = self.incidents.first
        for unit in np.flatnonzero((eligible != self.allowed).any(axis=1)).tolist():
            self._spread(unit, eligible[unit], origins=first, targets=first)
            self._spread(unit, eligible[unit], origins=self.allowed[unit], targets=~first)
        return eligible

    @cached_property
    def demand(self) -> Ints:
        """[incident, capability]: what is required, capped at what eligible units can bring."""
        return np.minimum(self.incidents.requires, self.supply(self.eligible))

    def supply(self, visits: Bools) -> Ints:
        """[incident, capability]: what these visits, given as [unit, incident], bring."""
        supply = np.zeros_like(self.incidents.requires)
        for capability, holders in enumerate(self.units.offers.T):
            supply[:, capability] = visits[holders].sum(axis=0, dtype=np.int32)
        return supply

    def visits(self, tours: Tours) -> Bools:
        visits = np.zeros(self.shape, np.bool_)
        units = np.repeat(np.arange(len(tours)), [len(tour) for tour in tours])
        visits[units, np.fromiter(chain.from_iterable(tours), np.int64)] = True
        return visits

    def serves_all(self, tours: Tours) -> bool:
        """Whether the tours meet all demand and pins. Only dead-end roads can prevent that."""
        visits = self.visits(tours)
        pins_kept = not (self.pinned & self.eligible & ~visits).any()
        return pins_kept and bool((self.supply(visits) >= self.demand).all())

    def _spread(self, unit: int, reached: Bools, origins: Bools, targets: Bools) -> None:
        """Add the targets that the unit can get to from reached origins and from each other."""
        location = self.incidents.location
        frontier = np.flatnonzero(reached & origins)
        while len(frontier):
            rest = np.flatnonzero(self.allowed[unit] & targets & ~reached)
            legs = self.units.profiles[unit].times(location[frontier, None], location[rest])
            frontier = rest[np.isfinite(legs).any(axis=0)]
            reached[frontier] = True
