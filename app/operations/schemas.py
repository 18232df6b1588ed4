from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.core.schemas import (
    Input,
    Key,
    Latitude,
    Longitude,
    Minutes,
    Name,
    Number,
    Output,
    Time,
    omitted,
)
from app.core.zones import LOCALTIME, zone_names

time_zones = zone_names


def known_zone(name: str) -> str:
    if name not in time_zones():
        raise ValueError("is not a time zone; use a name such as Europe/Berlin or UTC")
    return name


def _without_nulls(times: Any) -> Any:
    if isinstance(times, dict):
        return {key: minutes for key, minutes in times.items() if minutes is not None}
    return times


Sparse = BeforeValidator(_without_nulls)


def _stored_zone(name: str) -> str:
    return name if name in (LOCALTIME, "Factory") else known_zone(name)


# As a database or an operation file may have it.
StoredZone = Annotated[str, AfterValidator(_stored_zone)]
Weight = Annotated[float, Field(gt=0, le=1_000_000), Number]
MOST_DELAY_MINUTES = 120
Delay = Annotated[float, Field(ge=0, le=MOST_DELAY_MINUTES), Number]
SeverityKey = Literal["1", "2", "3", "4", "5"]
TriageKey = Literal["red", "yellow", "green"]

# Steep, so that a quick trifle does not precede a long rescue.
SEVERITY_WEIGHTS: dict[SeverityKey, float] = {"1": 1, "2": 2, "3": 4, "4": 8, "5": 16}
TRIAGE_WEIGHTS: dict[TriageKey, float] = {"red": 25, "yellow": 5, "green": 1}
OVERDUE_MINUTES: dict[SeverityKey | TriageKey, float] = {
    "1": 360,
    "2": 180,
    "3": 90,
    "4": 45,
    "5": 20,
    "red": 20,
    "yellow": 60,
    "green": 180,
}


class StagingPoint(Input):
    name: Name
    lat: Latitude
    lon: Longitude
    count: Annotated[int, Field(ge=0, le=1000), Number] = 1


class OperationChange(Input):
    """Weights and overdue times may be given in part: the other keys stay as they are."""

    name: Name = omitted()
    time_zone: Annotated[str, AfterValidator(known_zone)] = "UTC"
    archived: bool = Field(False, description="An archived operation is kept, but not planned")
    map: Literal["imported", "demo"] = "imported"
    auto_dispatch: bool = False
    severity_weights: dict[SeverityKey, Weight] = SEVERITY_WEIGHTS
    triage_weights: dict[TriageKey, Weight] = TRIAGE_WEIGHTS
    overdue_minutes: dict[SeverityKey | TriageKey, Minutes] = Field(
        OVERDUE_MINUTES, description="The wait, by severity and triage, after which it is flagged"
    )
    change_threshold_minutes: Minutes = Field(
        5,
        description="A unit's next stop changes only to save more than this many minutes at "
        "severity 3, or for a yellow patient",
    )
    work_limit_minutes: Annotated[Minutes, Field(gt=0)] = Field(
        240, description="After working this long without a break, a crew is flagged"
    )
    detour_factor: Annotated[float, Field(ge=1, le=10), Number] = 1.3
    ambulance_objective: Literal["total", "latest"] = "total"
    ambulance_end: Literal["home", "even", "staging"] = Field(
        "home", description="Where ambulances go when they have finished"
    )
    staging_points: list[StagingPoint] = Field([], max_length=100)
    rescue_objective: Literal["response", "visits"] = Field(
        "response",
        description="`response` counts an incident when it is finished, and a grave one also when "
        "help begins. `visits`, as in the papers, counts the end of every visit",
    )
    turnout_minutes: Delay = Field(2, description="From an order until the wheels roll")
    pack_up_minutes: Delay = Field(3, description="Until a crew that is taken off work can leave")
    usual_work_minutes: Annotated[dict[Key, Minutes], Sparse] = Field(
        {}, max_length=1000, description="By capability, in place of the capability's own time"
    )
    usual_service_minutes: Annotated[dict[TriageKey, Minutes], Sparse] = Field(
        {}, description="By triage, an ambulance's time on scene, in place of the default"
    )
    auto_reassign: bool = Field(False, description="Follow the plan's reassignments unasked")
    response_minutes: Minutes = Field(
        2, description="How long a crew may take to answer a dispatch or an urgent message"
    )
    check_in_minutes: Annotated[Minutes, Field(gt=0)] | None = Field(
        None, description="A crew on a job that is not heard from for this long is flagged"
    )
    exercise_alarms: bool = Field(False, description="Send alarms although this is an exercise")


class NewOperation(OperationChange):
    slug: Key
    name: Name
    exercise: bool = False


class OperationOut(NewOperation, Output):
    id: int
    time_zone: StoredZone = "UTC"
    erased_at: Time | None = Field(
        default=None, description="When its personal details were erased"
    )
    created_at: Time
    clock_speed: float
    now: Time = Field(description="By the operation's clock, which in an exercise may run fast")
