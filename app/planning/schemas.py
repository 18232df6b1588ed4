"""The plan as clients see it and as it is stored. It names patients by id alone.

Stored plans must open in every later release: give each new field a default.
"""

from operator import not_
from typing import Any, Literal, NamedTuple

from pydantic import ConfigDict, Field

from app.core.schemas import Output, OwnTime, Time
from app.dispatch.models import Status
from app.units.models import UnitKind


def sparse(default: Any = None, description: str | None = None) -> Any:
    """A field that the JSON has only when it says something."""
    return Field(default=default, exclude_if=not_, description=description)


class Target(NamedTuple):
    """An incident or a patient, as a key."""

    incident_id: int | None = None
    patient_id: int | None = None


class Part(Output):
    # One decoded plan serves every request.
    model_config = ConfigDict(frozen=True)


class Concern(Part):
    incident_id: int | None = sparse()
    patient_id: int | None = sparse()

    @property
    def target(self) -> Target:
        return Target(self.incident_id, self.patient_id)


class Position(Part):
    lat: float
    lon: float


class Stop(Concern):
    """Has one of `incident_id`, `patient_id` and `hospital_id`. False flags are left out."""

    hospital_id: int | None = sparse()
    for_patient_id: int | None = sparse(description="At a hospital: who is brought there")
    depart: OwnTime
    arrive: OwnTime
    start: OwnTime = Field(
        # Plans that were stored without it began work on arrival.
        default_factory=lambda fields: fields["arrive"],
        description="When work begins: later than `arrive` if the unit waits for its team",
    )
    finish: OwnTime
    state: Literal["planned"] | Status
    assignment_id: int | None = sparse()
    ready_at: Time | None = sparse(description="When a trapped patient is due to be free")
    overrun: bool = sparse(False, "Dispatched work that is taking longer than estimated")
    cut_off: bool = sparse(False, "Dispatched, but no road leads there: the times are a guess")
    late: bool = sparse(False, "`start` is past the overdue limit of the incident or patient")
    deadline_missed: bool = sparse(False)
    past_shift_end: bool = sparse(False)
    over_capacity: bool = sparse(False, "No bed is left for this patient")
    beds_unknown: bool = sparse(False)
    estimated_travel: bool = sparse(False, "The way there is a straight line, not a road")

    @property
    def is_planned(self) -> bool:
        return self.state == "planned"


class End(Position):
    """Where an ambulance goes when it has finished."""

    name: str
    hospital_id: int | None = sparse()
    arrive: Time


class Route(Part):
    """Dispatched stops come first, then planned ones."""

    unit_id: int
    kind: UnitKind
    start: Position = Field(description="The unit's last known position")
    free_at: Time = Field(description="When its dispatched work ends")
    stops: list[Stop]
    end: End | None = None

    @property
    def next_stop(self) -> Stop | None:
        """The first stop that has not been dispatched."""
        return next((stop for stop in self.stops if stop.is_planned), None)

    def hospital_stop(self, patient_id: int | None) -> Stop | None:
        brought = (stop for stop in self.stops if stop.hospital_id)
        return next((stop for stop in brought if stop.for_patient_id == patient_id), None)


class Unserved(Concern):
    reason: str = Field(
        description="no_capable_unit, unreachable, deadlock, no_hospital, not_freed (trapped, and "
        "the rescue is not planned) or backlog (beyond the most urgent that are planned at once)"
    )
    missing: dict[str, int] = sparse({}, "The needs that nobody is planned for")


class Reassignment(Concern):
    """Advice: take this unit off its job, and send it to this incident or patient instead."""

    unit_id: int
    hospital_id: int | None = sparse(description="Where the patient is to be taken")
    assignment_id: int = Field(description="The job that the unit would leave")
    leaves: Concern = Field(description="What that job is for")
    minutes: float = Field(description="From `made_at` until the unit would be there")
    minutes_otherwise: float | None = Field(
        description="Until that help comes in the plan as it is. Null if it never does"
    )
    minutes_saved: float = Field(description="The difference; 0 if help would never come")
    delay_minutes: float | None = Field(
        description="How much longer the work left behind waits. Null if nobody could take it over"
    )


class Score(Part):
    """How good the planned stops of one problem are. Objectives are weighted minutes from now."""

    objective: float = 0
    greedy_objective: float = Field(default=0, description="Of dispatch by hand, same problem")
    lower_bound: float | None = None
    optimal: bool = Field(default=False, description="Proven")
    gap: float | None = Field(default=None, description="0.02: within 2 % of the best possible")
    gain: float | None = Field(
        default=None, description="0.43: 43 % less cost than by hand, lateness penalties aside"
    )
    method: str = Field(default="quick", description="`quick` is insertion without search")
    seconds: float = 0
    stops: int = 0


class NextStopChange(Part):
    unit_id: int
    was: Concern | None
    now: Concern | None


class LongerWait(Concern):
    minutes: float


class Changes(Part):
    """Against the last settled plan. The lists hold the first few; the counts are complete."""

    since_version: int = 0
    next_stops: list[NextStopChange] = Field(default=[])
    next_stop_count: int = 0
    longer_waits: list[LongerWait] = Field(default=[], description="The largest delay first")
    longer_wait_count: int = 0


class NoteDetail(Part):
    code: str
    parameters: dict[str, str | int] = Field(default={})
    text: str


class PlanBody(Part):
    made_at: Time | None = Field(default=None, description="By the operation's clock")
    method: str = "auto"
    searching: bool = Field(default=False, description="A better plan may follow")
    optimal: bool = Field(default=False, description="For both problems, like `gap` and `gain`")
    gap: float | None = None
    gain: float | None = None
    rescue: Score = Score()
    ambulance: Score = Score()
    routes: list[Route] = Field(default=[], description="One for each unit in service or busy")
    unserved: list[Unserved] = Field(default=[])
    reassignments: list[Reassignment] = Field(
        default=[], description="Advice beside the routes, the most urgent first"
    )
    changes: Changes = Changes()
    notes: list[str] = Field(default=[])
    note_details: list[NoteDetail] = Field(default=[], description="The notes, for programs")

    def route_of(self, unit_id: int) -> Route | None:
        return next((route for route in self.routes if route.unit_id == unit_id), None)


class PlanStatus(Part):
    version: int = Field(default=0, description="0 before the first plan")
    current: bool = Field(default=False, description="It includes every change so far")
    stale: bool = Field(default=False, description="Planning has failed or fallen far behind")
    stale_cause: str | None = None


class Plan(PlanBody, PlanStatus):
    pass


class PlanVersion(Output):
    version: int
    made_at: Time
    searching: bool
