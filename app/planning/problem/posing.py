"""What posing the rescue and the ambulance problem have in common."""

import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import solvers
from app.geo.point import Point
from app.geo.travel import Travel, TravelTimes
from app.planning.names import unit_name
from app.planning.problem.commitments import CommittedUnit
from app.planning.problem.situation import Situation, TargetOverrides
from app.planning.schemas import Unserved

Document = dict[str, Any]

# Memory and time grow with the square of these. The rest is listed as backlog.
MOST_TARGETS = 2500
MOST_UNITS = 1500
# A minute past a deadline or a shift's end costs this many minutes at the largest weight.
LATENESS_FACTOR = 100


class Places:
    """Numbers the distinct points of a problem."""

    def __init__(self) -> None:
        self._numbers: dict[Point, int] = {}

    def number(self, point: Point) -> int:
        return self._numbers.setdefault(point, len(self._numbers))

    @property
    def points(self) -> list[Point]:
        return list(self._numbers)


@dataclass(frozen=True)
class Posed:
    """One problem, and what it takes to read its solution as a plan."""

    document: Document
    crews: list[CommittedUnit]
    # By the solvers' names.
    vehicles: dict[str, Document]
    stops: dict[str, Document]
    points: list[Point]
    times: TravelTimes
    # Left out of the problem, with the reason.
    left_out: list[Unserved]
    notes: list[str]

    @property
    def kind(self) -> str:
        return str(self.document["problem"])

    @property
    def threshold(self) -> float:
        return float(self.document["change_threshold"])

    @cached_property
    def problem(self) -> solvers.Problem:
        return solvers.parse(self.document)

    @cached_property
    def by_hand(self) -> solvers.Solution:
        return solvers.solve(self.problem, "greedy", time_limit=60, threads=1)

    @cached_property
    def digest(self) -> int:
        """A checksum that is equal for equal problems, whatever plan they start from."""
        lists = ("travel", "units", "ambulances", "first_stop_costs")
        facts = [value for key, value in self.document.items() if key not in lists]
        facts += [
            it for each in self.vehicles.values() for it in each.items() if it[0] != "next_stop"
        ]
        digest = zlib.crc32(repr(facts).encode())
        for matrix in (*self.times.matrices.values(), self.document.get("first_stop_costs", [])):
            digest = zlib.crc32(np.ascontiguousarray(matrix).data, digest)
        return digest

    def weight_of(self, name: str) -> float:
        stop = self.stops[name]
        return float(stop.get("severity") or self.document["weights"][stop["triage"]])


def available(crews: Iterable[CommittedUnit], notes: list[str]) -> list[CommittedUnit]:
    ready = [crew for crew in crews if crew.is_available]
    if len(ready) <= MOST_UNITS:
        return ready
    template = "Of {count:,} units, the {planned:,} that are free first are planned."
    notes.append(solvers.Note("too_many_units", template, count=len(ready), planned=MOST_UNITS))
    return sorted(ready, key=lambda crew: crew.free_in)[:MOST_UNITS]


def backlog_note(what: str, count: int, planned: int) -> solvers.Note:
    template = (
        "The {planned:,} most urgent of {count:,} {what} are planned. "
        "The others follow as these are dealt with."
    )
    return solvers.Note("backlog", template, what=what, count=count, planned=planned)


def vehicle(
    situation: Situation, crew: CommittedUnit, places: Places, may_visit: Callable[[str, str], bool]
) -> Document:
    name = unit_name(crew.unit.id)
    record = {"id": name, "location": places.number(crew.place), "available_at": crew.free_in}
    if crew.unit.shift_end:
        record["available_until"] = situation.minutes_to(crew.unit.shift_end)
    announced = (stop for stop in situation.last_routes.get(name, ()) if may_visit(name, stop))
    if next_stop := next(announced, None):
        record["next_stop"] = next_stop
    return record


def visitable(stops: Mapping[str, Document]) -> Callable[[str, str], bool]:
    return lambda unit, stop: stop in stops and unit not in stops[stop].get("forbidden", ())


def overrides(pinned: Iterable[int], forbidden: Iterable[int], first: bool) -> Document:
    fields = {
        "pinned": [unit_name(unit_id) for unit_id in pinned],
        "forbidden": [unit_name(unit_id) for unit_id in forbidden],
        "first": first,
    }
    return {name: value for name, value in fields.items() if value}


def precedence(overrides: TargetOverrides) -> tuple[bool, bool]:
    """Sorts what a dispatcher has asked for to the front."""
    return not overrides.first, not overrides.pinned_unit_ids


def add_travel(
    document: Document,
    vehicles: list[Document],
    crews: list[CommittedUnit],
    places: Places,
    travel: Travel,
) -> TravelTimes:
    points = places.points if crews else []
    times = travel.times(points, [crew.unit.mover for crew in crews])
    document["travel"] = {name: {"matrix": matrix} for name, matrix in times.matrices.items()}
    for record, (profile, factor) in zip(vehicles, times.profiles, strict=True):
        record.update(profile=profile, travel_factor=factor)
    return times
