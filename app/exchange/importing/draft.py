"""An import while it is being worked out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from app.exchange.importing.cells import Dialect
from app.exchange.importing.guessing import Columns
from app.exchange.importing.schemas import AddressMatch, ImportOptions, Kind, RowError
from app.exchange.reading.notices import Notice
from app.exchange.reading.table import Table
from app.geo.point import Point

if TYPE_CHECKING:
    from app.geo.places import Places

# A record's fields, as JSON.
Values = dict[str, Any]


@dataclass
class ImportDraft:
    kind: Kind
    options: ImportOptions
    dialect: Dialect
    # The middle of what the operation holds already.
    centre: Point | None
    # The whole file, and the rows that pass the filters.
    source: Table
    table: Table
    columns: Columns = field(default_factory=Columns)
    # By row number.
    values: dict[int, Values] = field(default_factory=dict)
    # By field: the value that each text gave, or None.
    readings: dict[str, Values] = field(default_factory=dict)
    errors: list[RowError] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    # For incidents: the fields of each call type, by its plain name and key.
    call_types: Mapping[str, Values] = field(default_factory=dict)
    open_places: Callable[[], "Places | None"] | None = None
    # What the map has found for rows with only an address.
    matches: list[AddressMatch] = field(default_factory=list)

    @cached_property
    def places(self) -> "Places | None":
        """The search of the operation's map. It is slow to load, and most files never need it."""
        return self.open_places() if self.open_places else None

    @property
    def noun(self) -> str:
        return self.kind.removesuffix("s")

    @property
    def has_questions(self) -> bool:
        return any(notice.level == "question" for notice in self.notices)

    def cells(self, name: str) -> list[str]:
        """A field's text in each row. Without a column, that is empty."""
        header = self.columns.headers.get(name)
        return self.table.column(header) if header else [""] * len(self.table.rows)

    def error(self, row: int, name: str, message: str) -> RowError:
        return RowError(row=row, column=self.columns.headers.get(name), field=name, message=message)

    def reject(self, row: int, name: str, message: str) -> None:
        self.errors.append(self.error(row, name, message))

    def leave_out(self, name: str) -> None:
        self.columns.headers.pop(name, None)
        for values in self.values.values():
            values.pop(name, None)

    def sound_rows(self) -> dict[int, Values]:
        bad = {error.row for error in self.errors}
        return {row: values for row, values in self.values.items() if row not in bad}
