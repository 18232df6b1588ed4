"""Field types and base classes for all input and output."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
)
from pydantic_core import ErrorDetails

from app.core.errors import Invalid

MAX_ID = 2**31 - 1
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def _printable(text: str) -> str:
    if CONTROL_CHARACTERS.search(text):
        raise ValueError("must not contain control characters")
    return text


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _in_utc(time: datetime) -> datetime:
    # Both, as a year far off cannot be converted, and an offset can change the year.
    if not (1900 <= time.year <= 2200 and 1900 <= time.astimezone(UTC).year <= 2200):
        raise ValueError("must be between the years 1900 and 2200")
    return time.astimezone(UTC)


def _distinct(items: list[Any]) -> list[Any]:
    return list(dict.fromkeys(items))


Printable = AfterValidator(_printable)
Number = BeforeValidator(_not_boolean)
Distinct = AfterValidator(_distinct)

Id = Annotated[int, Field(ge=1, le=MAX_ID), Number]
Ids = Annotated[list[Id], Field(max_length=1000), Distinct]
Latitude = Annotated[float, Field(ge=-90, le=90), Number]
Longitude = Annotated[float, Field(ge=-180, le=180), Number]
Minutes = Annotated[float, Field(ge=0, le=100_000), Number]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200), Printable]
Line = Annotated[str, StringConstraints(max_length=500), Printable]
Paragraph = Annotated[str, StringConstraints(max_length=5000), Printable]
Key = Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9_-]*$", max_length=64)]
Speciality = Annotated[
    str, StringConstraints(min_length=1, max_length=64, to_lower=True), Printable
]
Specialities = Annotated[list[Speciality], Field(max_length=32), Distinct]
# For times of our own making, which need no check.
OwnTime = Annotated[
    AwareDatetime,
    PlainSerializer(datetime.isoformat, when_used="json"),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]
Time = Annotated[OwnTime, AfterValidator(_in_utc)]


def omitted() -> Any:
    """The default of a field that a change may leave out, but not set to null."""
    return Field(default_factory=lambda: None)


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    @classmethod
    def parse(cls, **values: Any) -> Self:
        """Validate outside a route, with the same refusal that a route would give."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise Invalid(*describe(error.errors()[0])) from None

    def given(self) -> dict[str, Any]:
        """Only the fields that the sender set, so that two people's edits do not collide."""
        return self.model_dump(include=self.model_fields_set)


class Output(BaseModel):
    model_config = ConfigDict(from_attributes=True, extra="ignore")


def describe(error: ErrorDetails) -> tuple[str, str]:
    """The field and the cause of a validation error."""
    field = ".".join(str(part) for part in error["loc"]) or "body"
    cause = "is not a known field" if error["type"] == "extra_forbidden" else error["msg"]
    return field, cause.removeprefix("Value error, ").replace("Input should", "should")
