from enum import StrEnum
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from app.core.schemas import Input, Line, Name, Paragraph
from app.exchange.reading.notices import Notice
from app.geo.search.fit import Sureness
from app.operations.schemas import known_zone


class Kind(StrEnum):
    INCIDENTS = "incidents"
    UNITS = "units"
    HOSPITALS = "hospitals"
    PATIENTS = "patients"


def _as_in_a_cell(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, dict):
        return ", ".join(f"{key}:{count}" for key, count in value.items())
    return str(value) if isinstance(value, int | float) else value


Cell = Annotated[
    Paragraph,
    BeforeValidator(
        _as_in_a_cell, json_schema_input_type=str | float | bool | list[str] | dict[str, int]
    ),
]


def _one_character(text: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(text.lower(), text)
    if len(character) != 1 or character in '"\r\n\0':
        raise ValueError("must be one character other than a quote, or tab, or space")
    return character


class Filter(Input):
    column: Name
    values: list[Line] = Field(max_length=1000)
    exclude: bool = Field(default=False, description="Drop the rows that match, not the others")


class ImportOptions(Input):
    columns: dict[Name, Line] = Field(
        default={}, description="The header for a field. An empty one turns the guess off"
    )
    defaults: dict[Name, Cell] = Field(default={}, description="For rows that give no value")
    values: dict[Name, dict[Paragraph, Cell]] = Field(
        default={}, description="By field: what a text in its column stands for"
    )
    filters: list[Filter] = Field(default=[], max_length=50)
    day_first: bool | None = Field(default=None, description="Whether 03/04 is in April")
    lon_first: bool | None = Field(default=None, description="The order in a position column")
    time_zone: Annotated[str, AfterValidator(known_zone)] | None = Field(
        default=None, description="Of times without an offset. Null is the operation's"
    )
    encoding: Name | None = None
    sheet: Name | None = None
    skip_bad_rows: bool = False
    remembered: bool = Field(
        default=False, description="Start from the last import of a file with these headers"
    )
    crs: Name | None = Field(
        default=None, description="The coordinate system of a projected grid, such as EPSG:27700"
    )
    separator: Annotated[str, AfterValidator(_one_character)] | None = Field(
        default=None, description="Between the cells of a text file: a character, or `tab`"
    )
    skip_rows: list[int] = Field(default=[], max_length=1000, description="By their numbers")
    all_facilities: bool = Field(
        default=False, description="For hospitals: also those that take no emergencies"
    )


class RowError(BaseModel):
    row: int
    column: str | None = None
    field: str = Field(default="row", description="`row` where the whole row is at fault")
    message: str

    def __str__(self) -> str:
        column = f', column "{self.column}"' if self.column else ""
        field = f" ({self.field})" if self.field not in ("row", self.column) else ""
        return f"Row {self.row}{column}{field}: {self.message}"


class AddressMatch(BaseModel):
    row: int
    address: str
    found: str
    sureness: Sureness
    reason: str = Field(description="Why it is not sure")

    def __str__(self) -> str:
        where = f'Row {self.row}: "{self.address}" is at {self.found} ({self.sureness}).'
        return f"{where} {self.reason}".strip()


class Counts(BaseModel):
    """Every row is in exactly one of the counts after `rows`."""

    rows: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    repeated: int = Field(default=0, description="Rows with the reference of an earlier row")
    filtered: int = 0
    bad: int = 0


class ImportReport(Counts):
    kind: Kind
    ready: bool = Field(description="False while a question or a bad row stops the import")
    summary: str
    columns: dict[str, str] = Field(description="The header that each field was read from")
    notices: list[Notice]
    errors: list[RowError] = Field(description="The first 200")
    matches: list[AddressMatch] = Field(
        default=[], description="Rows placed by their address: up to 200, the least sure first"
    )
