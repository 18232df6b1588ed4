"""What the solvers return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NotRequired, TypedDict

Routes = Mapping[str, Sequence[str]]
"""The ids of each vehicle's stops in order, by the vehicle's id."""


class Unserved(TypedDict):
    id: str
    reason: str
    missing: NotRequired[dict[str, int]]


class Visit(NamedTuple):
    id: str
    arrive: float
    finish: float


@dataclass(frozen=True)
class Evaluation:
    """The score and timetable of a set of routes."""

    objective: float
    visits: dict[str, list[Visit]]
    unserved: list[Unserved] = field(default_factory=list)
    over_capacity: list[str] = field(default_factory=list)
    # The objective without what lateness and rent add to it.
    harm: float = 0
    # The same, but summed over all patients also where the objective counts only the latest.
    total_harm: float = 0
    # By id, when work begins at each `together` incident. Elsewhere it begins on arrival.
    team_starts: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """What a method hands in. It becomes a Solution once the evaluator has scored it.

    A method proves optimality by giving a `lower_bound` that meets the objective.
    """

    routes: dict[str, list[str]]
    lower_bound: float | None = None
    notes: Sequence[str] = ()
    ends: dict[str, str] | None = None


@dataclass(frozen=True)
class Solution:
    method: str
    objective: float
    lower_bound: float | None
    optimal: bool
    seconds: float
    routes: dict[str, list[str]]
    unserved: list[Unserved] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    over_capacity: list[str] = field(default_factory=list)
    ends: dict[str, str] | None = None
    name: str | None = None
    evaluation: Evaluation | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, which leaves out optional fields that have nothing to say."""
        optional = {"over_capacity": self.over_capacity, "ends": self.ends, "notes": self.notes}
        return {
            **({} if self.name is None else {"name": self.name}),
            "method": self.method,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "seconds": round(self.seconds, 4),
            "routes": self.routes,
            "unserved": self.unserved,
            **{key: value for key, value in optional.items() if value},
        }
