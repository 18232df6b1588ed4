from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StringConstraints

from app.core.schemas import (
    Distinct,
    Key,
    Latitude,
    Line,
    Longitude,
    Minutes,
    Name,
    Number,
    Paragraph,
    Time,
    omitted,
)
from app.incidents.models import Outcome
from app.units.schemas import Overrides


def _one_of_each(needs: Any) -> Any:
    if isinstance(needs, list) and all(isinstance(key, str) for key in needs):
        return dict.fromkeys(needs, 1)
    return needs


def _one_a_line(hazards: Any) -> Any:
    if isinstance(hazards, str):
        return [line for line in hazards.splitlines() if line.strip()]
    return [] if hazards is None else hazards


MOST_HAZARDS = 50
Hazards = Annotated[
    list[Name],
    Field(max_length=MOST_HAZARDS),
    Distinct,
    BeforeValidator(_one_a_line, json_schema_input_type=list[Name] | str),
]
Severity = Annotated[int, Field(ge=1, le=5), Number]
Counts = dict[Key, Annotated[int, Field(ge=1, le=100), Number]]
Needs = Annotated[
    Counts,
    Field(min_length=1, max_length=16),
    BeforeValidator(_one_of_each, json_schema_input_type=Counts | list[Key]),
]
Contact = Annotated[Line, Field(max_length=200)]
UnitKey = Annotated[str, StringConstraints(pattern=r"^[1-9][0-9]{0,8}$")]


class IncidentFields(Overrides):
    title: Name = omitted()
    lat: Latitude = omitted()
    lon: Longitude = omitted()
    severity: Severity = omitted()
    requires: Needs = omitted()
    work_minutes: Minutes | None = Field(
        default=None, description="Null estimates it from the needs"
    )
    unit_minutes: dict[UnitKey, Minutes | None] = Field(
        default={}, max_length=1000, description="Work by unit id. Null removes one; others stay"
    )
    description: Paragraph = ""
    address: Line = ""
    deadline: Time | None = Field(default=None, description="When the work must be finished")
    reported_at: Time = omitted()
    external_ref: Name | None = None
    hazards: Hazards = Field(
        default=[], description="Dangers to the crews: a list, or a text with one on each line"
    )
    together: bool = Field(
        default=False, description="Work begins only when all the units that it needs are there"
    )
    call_type: Key | None = Field(default=None, description="The key of a call type")
    caller: Contact = Field(default="", description="As private as patient details")
    callback: Contact = Field(default="", description="The caller's number, just as private")
    unverified: bool = Field(
        default=False,
        description="The position is a best guess at the words in `address`. Moving it clears this",
    )


class IncidentChange(IncidentFields):
    status: Literal["open", "closed"] = omitted()
    outcome: Outcome | None = Field(default=None, description="How it ended, once it is closed")


class NewIncident(IncidentFields):
    title: Name
    lat: Latitude
    lon: Longitude
    severity: Severity
    requires: Needs
