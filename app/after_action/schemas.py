"""The report holds no detail of any one patient, so everyone may read it."""

from typing import Any, Literal

from pydantic import Field

from app.core.schemas import Output, Time
from app.units.models import UnitKind


class Spread(Output):
    """Minutes."""

    mean: float
    median: float
    longest: float


class Waits(Output):
    """Of one severity or triage. A call that still waits for a unit counts with its wait so far."""

    calls: int
    open: int
    overdue: int = Field(description="Waited for longer than the operation's `overdue_minutes`")
    to_arrival: Spread | None = Field(description="From the call until the first unit is there")
    to_completion: Spread | None = Field(
        description="From the call until the incident closes, or the patient is treated or "
        "handed over. Only of what is finished"
    )


class Workload(Output):
    unit_id: int
    name: str
    kind: UnitKind
    jobs: int
    travel_minutes: float
    work_minutes: float = Field(description="On scene and at hospitals")


class HospitalLoad(Output):
    hospital_id: int
    name: str
    patients: int
    over_capacity: int = Field(description="Of those, the ones sent although no bed was free")
    busiest_hour: int = Field(description="The most arrivals in any 60 minutes")


class Decisions(Output):
    followed: int = Field(description="Dispatches that were the unit's next planned stop")
    overruled: int
    without_plan: int
    recalled: int = Field(description="Of all those, the ones called off later")


class Backlog(Output):
    at: Time
    incidents: int
    patients: int


class Report(Output):
    start: Time
    end: Time = Field(description="Now, or when the last incident or patient was closed")
    harm: float = Field(description="Severity weight times minutes to completion, summed")
    deadlines_missed: int
    by_severity: dict[str, Waits]
    by_triage: dict[str, Waits] = Field(description="By the last triage; untriaged counts as red")
    units: list[Workload]
    hospitals: list[HospitalLoad]
    decisions: Decisions
    backlog: list[Backlog] = Field(description="What was open, at even steps from start to end")
    outcomes: dict[str, int] = Field(
        default={},
        description="Closed incidents by outcome. One that closed because its needs were met is "
        "`resolved`, and one closed by hand without an outcome is `not_given`",
    )


class Track(Output):
    kind: Literal["incident", "patient", "unit", "hospital", "closure"]
    id: int
    frames: list[dict[str, Any]] = Field(
        description="Each has `at`, and the fields that changed then. Oldest first"
    )


class Replay(Output):
    start: Time
    end: Time
    tracks: list[Track]
