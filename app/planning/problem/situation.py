"""The situation at one moment, as plain data. Nothing here knows the database."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, NamedTuple

from app.core.clock import minutes_between
from app.dispatch.models import Status
from app.geo.point import Point
from app.geo.travel import Mover
from app.maps.service import Terrain
from app.planning.schemas import Target
from app.units.models import UnitKind

HORIZON = datetime(2200, 1, 1, tzinfo=UTC).timestamp()


class TargetOverrides(NamedTuple):
    """What a dispatcher has pinned, forbidden or put first for one incident or patient."""

    pinned_unit_ids: list[int]
    forbidden_unit_ids: list[int]
    first: bool


class OpenIncident(NamedTuple):
    id: int
    place: Point
    severity: int
    # Those to which no unit has been sent.
    needs: dict[str, int]
    # By unit id, the needs that each unit has met or is meeting.
    met_by: dict[int, list[str]]
    work_minutes: float
    unit_minutes: dict[str, float]
    deadline: datetime | None
    overrides: TargetOverrides
    together: bool = False
    requires: Mapping[str, int] = {}
    reported_at: datetime | None = None
    number: int | None = None


class RecentCall(NamedTuple):
    place: Point
    severity: int
    requires: Mapping[str, int]
    age_minutes: float
    # The triage of each patient who is or was trapped there.
    trapped: Sequence[str] = ()


class WaitingPatient(NamedTuple):
    id: int
    place: Point
    triage: str  # as planned: red, yellow or green
    service_minutes: float
    requires: list[str]
    trapped_in: int | None
    overrides: TargetOverrides
    incident_id: int | None = None


class HospitalState(NamedTuple):
    id: int
    name: str
    place: Point
    beds_free: int | None
    handover_minutes: float
    specialities: list[str]
    is_receiving: bool


class Job(NamedTuple):
    """A live assignment."""

    id: int
    status: Status
    status_at: datetime
    target: Target
    place: Point
    work_minutes: float
    expected_finish: datetime | None
    deadline: datetime | None
    trapped_in: int | None
    hospital_id: int | None
    over_capacity: bool
    triage: str | None = None  # of its patient, as planned
    pack_up_minutes: float = 0  # at the job that it replaced


class UnitState(NamedTuple):
    id: int
    name: str
    kind: UnitKind
    place: Point
    home: Point
    mover: Mover
    capabilities: list[str]
    pace: float = 1
    in_service: bool = True
    shift_end: datetime | None = None
    # Its active job, then its queue.
    jobs: tuple[Job, ...] = ()
    # If it is on its way: since when it has been going from `place`.
    under_way_since: datetime | None = None
    # For help that has yet to arrive: the minutes until it is at `place`.
    arrives_in: float = 0
    rest_until: datetime | None = None


class Policy(NamedTuple):
    """The operation's settings of the same names."""

    severity_weights: dict[str, float]
    triage_weights: dict[str, float]
    change_threshold_minutes: float
    ambulance_objective: str
    ambulance_end: str
    staging_points: list[dict[str, Any]]
    rescue_objective: str = "visits"
    turnout_minutes: float = 0
    pack_up_minutes: float = 0
    overdue_minutes: Mapping[str, float] = {}


@dataclass(frozen=True)
class Situation:
    now: datetime
    policy: Policy
    terrain: Terrain
    units: list[UnitState]
    incidents: list[OpenIncident]
    patients: list[WaitingPatient]
    hospitals: dict[int, HospitalState]
    # The planned stops of the last plan, by the solvers' names: where the next one starts from.
    last_routes: dict[str, list[str]]
    # The units, by id, that have lately been recalled, and from where.
    recalls: frozenset[tuple[int, Target]] = frozenset()
    # The latest calls, open or not: a guess at the calls to come.
    recent_calls: Sequence[RecentCall] = ()
    # For each open incident and each patient not yet in hospital, when its wait is too long.
    overdue_at: Mapping[Target, datetime] = field(default_factory=dict)

    def is_late(self, target: Target, start: datetime) -> bool:
        return start > self.overdue_at.get(target, start)

    def minutes_to(self, time: datetime) -> float:
        """Minutes from now until `time`; negative for the past."""
        return minutes_between(self.now, time)

    def time_in(self, minutes: float) -> datetime:
        """The time that is `minutes` from now, rounded up to the second so that it is not past."""
        seconds = math.ceil(self._timestamp + minutes * 60 - 1e-6)
        return datetime.fromtimestamp(min(seconds, HORIZON), UTC)

    @cached_property
    def _timestamp(self) -> float:
        return self.now.timestamp()
