"""A rescue problem, with what the objective `response` adds to it."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.rescue.problem import RescueProblem


@dataclass(frozen=True, eq=False, kw_only=True)
class ResponseProblem(RescueProblem):
    package: ClassVar[str] = "response"

    # By incident.
    start_weight: Floats
    together: Bools
    helped_at: Floats  # when work that is not in the problem begins there; else infinite
    busy_until: Floats  # when that work ends; else 0
    # By unit.
    rent: Floats
    waits_at: Ints  # the incident where it has work to do before its route, or -1
    waiting_work: Floats
    first_stop_costs: Floats  # [unit, incident]

    @cached_property
    def waiting(self) -> dict[int, list[int]]:
        """By incident, the units that wait there."""
        units: dict[int, list[int]] = {}
        for unit in np.flatnonzero(self.waits_at >= 0).tolist():
            units.setdefault(int(self.waits_at[unit]), []).append(unit)
        return units

    @cached_property
    def work_on_scene(self) -> Floats:
        """[unit, incident]: `work` without the turnout, which passes before help begins."""
        work: Floats = np.maximum(self.work - self.turnout, 0)
        return work

    @cached_property
    def weights(self) -> Floats:
        """By incident, what a minute costs until the plan's first unit begins there."""
        weights: Floats = self.incidents.severity + self.start_weight * np.isinf(self.helped_at)
        return weights

    @cached_property
    def needs_met(self) -> Floats:
        """[unit, incident]: how many of its needs the unit could meet."""
        met = np.zeros(self.shape)  # a matrix product would leave BLAS's threads spinning
        for holders, counts in zip(self.units.offers.T, self.demand.T, strict=True):
            met[holders] += counts > 0
        return met

    @cached_property
    def most_visits(self) -> Ints:
        """By incident, the size of the largest crew from which nobody could be spared."""
        pins = (self.pinned & self.eligible).sum(axis=0)
        visits: Ints = np.minimum(self.demand.sum(axis=1) + pins, self.eligible.sum(axis=0))
        return visits

    def by_visits(self, weights: Floats) -> RescueProblem:
        """The same rules under the papers' objective, with these weights and no waiting."""
        shared = {field.name: getattr(self, field.name) for field in fields(RescueProblem)}
        shared["incidents"] = replace(self.incidents, severity=weights)
        free_at = self.units.available_at + self.waiting_work
        shared["units"] = replace(self.units, available_at=free_at)
        problem = RescueProblem(**shared)
        # These are cached, slow to work out, and independent of weights and times.
        vars(problem).update(first_legs=self.first_legs, eligible=self.eligible, demand=self.demand)
        return problem
