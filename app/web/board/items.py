"""What the board shows: cases, the units that visit them, and hospitals."""

from dataclasses import dataclass, field
from datetime import datetime

from app.dispatch.beds import Beds
from app.dispatch.models import Assignment, Status
from app.hospitals.models import Hospital
from app.planning.schemas import End, Reassignment, Stop, Unserved
from app.units.models import Unit

TRIAGE_URGENCY = {"red": 5, "untriaged": 5, "yellow": 3, "green": 1, "black": 0}
NOT_THERE_YET = (Status.QUEUED, Status.DISPATCHED, Status.EN_ROUTE)


@dataclass(slots=True, eq=False)
class Case:
    """An open incident, or a patient who is not yet in hospital."""

    kind: str
    id: int
    label: str
    # The severity or the triage. None for a patient whose details are withheld.
    level: int | str | None
    # An incident's address, a patient's notes.
    remark: str
    lat: float
    lon: float
    reported_at: datetime
    created_at: datetime
    requires: dict[str, int] | list[str]
    pinned_unit_ids: list[int]
    first: bool
    deadline: datetime | None = None
    trapped: bool = False

    # Dispatched first, then planned, each by arrival.
    visits: list["BoardStop"] = field(default_factory=list)
    unserved: Unserved | None = None
    is_overdue: bool = False
    misses_deadline: bool = False
    # An incident's number within its operation.
    number: int | None = None
    is_unverified: bool = False
    # A patient's incident, while that is open.
    site: "Case | None" = None
    # Its units begin together, and none of them has finished yet.
    is_team: bool = False
    # The plan has a unit begin after the overdue limit, and something could still be done.
    will_be_late: bool = False
    # Those of the plan that still hold.
    reassignments: list[Reassignment] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"{self.kind}-{self.id}"

    @property
    def ids(self) -> dict[str, int]:
        """How the API names it."""
        return {f"{self.kind}_id": self.id}

    @property
    def incident_id(self) -> int | None:
        return self.id if self.kind == "incident" else None

    @property
    def patient_id(self) -> int | None:
        return self.id if self.kind == "patient" else None

    @property
    def name(self) -> str:
        """With its number, which tells it from others of the same title."""
        return f"#{self.number} {self.label}" if self.number else self.label

    @property
    def place(self) -> str:
        """Where it is, in words if there are any."""
        if site := self.site:
            return site.name if site.is_place_in_label else f"{site.name}, {site.place}"
        if self.kind == "patient" or not self.remark:
            return f"{self.lat:.4f}, {self.lon:.4f}"
        return self.remark

    @property
    def is_place_in_label(self) -> bool:
        """As in "Fire, Mill Street 4"."""
        return self.kind == "incident" and self.place.partition(", ")[0] in self.label

    @property
    def last_visit(self) -> "BoardStop":
        """The one that it waits for longest or, if all units are there, the first."""
        coming = [visit for visit in self.visits if not visit.has_arrived]
        if not coming:
            return self.visits[0]
        return max(coming, key=lambda it: it.stop.arrive if it.stop else self.reported_at)

    @property
    def is_life_at_risk(self) -> bool:
        """Severity 5, or a patient who is planned as red."""
        return self.urgency == 5

    @property
    def is_withheld(self) -> bool:
        return self.level is None

    @property
    def short_label(self) -> str:
        """Where its triage mark says that it is a patient. A bare #7 would be an incident."""
        is_tagged = self.kind == "patient" and not self.label.startswith("Patient #")
        return self.label.removeprefix("Patient ") if is_tagged else self.label

    @property
    def mark(self) -> str:
        """Its severity or triage in one character."""
        return "?" if self.level == "untriaged" else str(self.level or "")[:1].upper()

    @property
    def tone(self) -> str:
        """The CSS class of its colour."""
        scale = "severity" if self.kind == "incident" else "triage"
        return f"{scale}-{self.level or 'withheld'}"

    @property
    def urgency(self) -> int:
        return (
            self.level if isinstance(self.level, int) else TRIAGE_URGENCY.get(self.level or "", 0)
        )

    @property
    def is_in_hand(self) -> bool:
        """All that it needs is on its way. A unit that has another job to finish is not."""
        if not self.visits:
            return self.level == "black"
        is_sent = self.visits[-1].job is not None and self.unserved is None
        return is_sent and not any(visit.is_queued for visit in self.visits)

    @property
    def is_reached(self) -> bool:
        return any(visit.has_arrived for visit in self.visits)

    @property
    def cannot_be_served(self) -> bool:
        return self.unserved is not None and self.unserved.reason != "backlog"

    @property
    def lacks_bed(self) -> bool:
        return self.kind == "patient" and any(visit.lacks_bed for visit in self.visits)

    @property
    def is_cut_off(self) -> bool:
        return any(visit.is_cut_off for visit in self.visits)

    @property
    def needs_attention(self) -> bool:
        is_flagged = self.is_overdue or self.misses_deadline or self.level == "untriaged"
        is_flagged |= self.is_unverified or self.will_be_late or bool(self.reassignments)
        return is_flagged or self.cannot_be_served or self.lacks_bed or self.is_cut_off


@dataclass(slots=True, eq=False)
class BoardStop:
    """A unit's stop at a case: a job, or advice. A job has no times until a plan includes it."""

    unit: Unit
    case: Case
    job: Assignment | None
    stop: Stop | None
    hospital: Hospital | None = None
    handover: Stop | None = None

    @property
    def state(self) -> str:
        return self.job.status if self.job else "planned"

    @property
    def has_arrived(self) -> bool:
        return self.job is not None and self.job.status not in NOT_THERE_YET

    @property
    def is_queued(self) -> bool:
        return self.job is not None and self.job.status == Status.QUEUED

    @property
    def start(self) -> datetime | None:
        return self.stop.start if self.stop else None

    @property
    def is_late(self) -> bool:
        """Its work is yet to begin, and begins after the overdue limit."""
        return self.stop is not None and self.stop.late and not self.has_arrived

    @property
    def waits_for(self) -> list[str]:
        """The names of the units of its team that are not there yet."""
        if not self.case.is_team or self.state != Status.ON_SCENE:
            return []
        return [visit.unit.name for visit in self.case.visits if not visit.has_arrived]

    @property
    def lacks_bed(self) -> bool:
        if self.handover and self.handover.over_capacity:
            return True
        return self.job is not None and self.job.overflow

    @property
    def is_cut_off(self) -> bool:
        """Dispatched, but no road leads to where the unit must go next."""
        stop = self.handover if self.state == Status.TRANSPORTING else self.stop
        return self.job is not None and stop is not None and stop.cut_off

    @property
    def is_pinned(self) -> bool:
        return self.unit.id in self.case.pinned_unit_ids

    @property
    def ids(self) -> dict[str, int]:
        hospital = {"hospital_id": self.hospital.id} if self.hospital else {}
        return {"unit_id": self.unit.id} | self.case.ids | hospital


@dataclass(slots=True, eq=False)
class UnitRoute:
    """A unit with its route."""

    unit: Unit
    visits: list[BoardStop]
    end: End | None = None
    # It would only wait at its next stop: for a patient to be freed, or for its team.
    is_early: bool = False
    rests_until: datetime | None = None
    # Since when it has worked without a break.
    working_since: datetime | None = None

    @property
    def key(self) -> str:
        return f"unit-{self.unit.id}"

    @property
    def current(self) -> BoardStop | None:
        return self.visits[0] if self.visits and self.visits[0].job else None

    @property
    def next(self) -> BoardStop | None:
        return next((visit for visit in self.visits if visit.job is None), None)

    @property
    def status(self) -> str:
        if self.current:
            return self.current.state
        return "free" if self.unit.is_usable else "out_of_service"

    @property
    def is_resting(self) -> bool:
        return self.rests_until is not None and self.status == "free"

    @property
    def is_ready(self) -> bool:
        """Free, and the plan has somewhere for it to go now."""
        return (
            self.status == "free" and bool(self.visits) and not (self.is_early or self.is_resting)
        )


@dataclass(slots=True, eq=False)
class Ward:
    """A hospital with its beds, and the patients on their way or planned for it."""

    hospital: Hospital
    beds: Beds
    visits: list[BoardStop] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"hospital-{self.hospital.id}"

    @property
    def planned(self) -> int:
        return sum(visit.job is None for visit in self.visits)
