"""Call types as a table, to edit in a spreadsheet and import again."""

import re
from collections.abc import Mapping
from datetime import UTC
from typing import Any

from sqlalchemy import select

from app.call_types.models import CallType
from app.call_types.schemas import CallTypeChange, NewCallType
from app.call_types.service import create_call_type, update_call_type
from app.capabilities.service import catalogue
from app.core.context import Context
from app.core.errors import Invalid
from app.core.schemas import Output
from app.exchange.exports.spreadsheets import as_csv
from app.exchange.importing import cells, headers, words
from app.exchange.importing.guessing import best_header
from app.exchange.reading.files import read_table
from app.exchange.reading.notices import Undecided, Unreadable, quoted
from app.exchange.reading.table import Row, Table

MOST_ROWS = 2000
DECIMAL_COMMA = re.compile(r"\d+,\d{1,2}")

# By field: how its cells are read, and its usual headers besides its own name.
COLUMNS: dict[str, tuple[cells.Reader, str]] = {
    "key": (cells.line, "code"),
    "name": (cells.line, f"title, {headers.INCIDENT_TITLE}"),
    "severity": (cells.severity, headers.SEVERITY),
    "requires": (cells.needs, headers.NEEDS),
    "together": (cells.flag, ""),
    "work_minutes": (cells.minutes, headers.WORK),
    "retired": (cells.flag, ""),
}


class ImportedCallTypes(Output):
    added: int = 0
    updated: int = 0
    unchanged: int = 0


def export_csv(ctx: Context) -> bytes:
    def cell(call_type: CallType, name: str) -> Any:
        if name == "requires":
            return " ".join(f"{key}:{count}" for key, count in call_type.requires.items())
        return getattr(call_type, name)

    stored = ctx.session.scalars(select(CallType).order_by(CallType.id))
    return as_csv(list(COLUMNS), ([cell(each, name) for name in COLUMNS] for each in stored))


def read_call_types(data: bytes) -> Table:
    try:
        table = read_table(
            data, lambda text: bool(_fields(Table([text], []))), subject="call types"
        )
    except Undecided as undecided:
        raise Unreadable(f"{undecided.question.message} Save it as a UTF-8 CSV file.") from None
    if "name" not in _fields(table):
        raise Invalid("file", f"has no column for the name; the columns are {', '.join(COLUMNS)}")
    if not 0 < len(table.rows) <= MOST_ROWS:
        raise Invalid("file", f"must have from 1 to {MOST_ROWS:,} rows below its header")
    return table


def import_table(ctx: Context, table: Table) -> ImportedCallTypes:
    """A row updates the call type with its key or, if it has no key, with its name."""
    stored = {each.key: each for each in ctx.session.scalars(select(CallType))}
    key_of_name = {words.plain(each.name): each.key for each in stored.values()}
    spellings = words.capability_spellings(catalogue(ctx))
    dialect = cells.Dialect(ctx.now, UTC, spellings, {}, _decimal_mark(table))
    fields, report, row_of_key = _fields(table), ImportedCallTypes(), dict[str, int]()
    for row in table.rows:
        try:
            values = _values(row, fields, dialect)
            name = words.plain(values.get("name", ""))
            key = _as_key(values.pop("key", "") or key_of_name.get(name, name))
            if row_of_key.setdefault(key, row.number) != row.number:
                raise Invalid("key", f"{quoted(key)} is also in row {row_of_key[key]}")
            if key not in stored:
                create_call_type(ctx, NewCallType.parse(**values, key=key))
                report.added += 1
            elif update_call_type(ctx, stored[key], CallTypeChange.parse(**values)):
                report.updated += 1
            else:
                report.unchanged += 1
        except Invalid as error:
            raise Invalid("file", f"row {row.number}, {error.detail}") from None
    return report


def _fields(table: Table) -> dict[str, int]:
    """The index of each field's column."""
    found: dict[str, int] = {}
    for name, (_, usual) in COLUMNS.items():
        unused = [each for at, each in enumerate(table.headers) if at not in found.values()]
        if header := best_header(table, unused, f"{name}, {usual}"):
            found[name] = table.headers.index(header)
    return found


def _decimal_mark(table: Table) -> str:
    """Beside 42,5 minutes, 1.200 is more than a thousand."""
    texts = (text for row in table.rows for text in row.cells)
    return "," if any(map(DECIMAL_COMMA.fullmatch, texts)) else "."


def _values(row: Row, fields: Mapping[str, int], dialect: cells.Dialect) -> dict[str, Any]:
    if row.fault:
        raise Invalid("the row", row.fault)
    values: dict[str, Any] = {}
    for name, index in fields.items():
        if text := row.cells[index]:
            try:
                values[name] = COLUMNS[name][0](text, dialect)
            except ValueError as error:
                raise Invalid(name, f"{quoted(text)} {error}") from None
        elif name == "work_minutes":
            values[name] = None
    return values


def _as_key(text: str) -> str:
    """A centre's code such as "B 2.1" becomes "b-2-1"."""
    is_key = text.isascii() and all(each.isalnum() or each in "-_" for each in text)
    return (text.lower() if is_key else "-".join(words.plain(text).split()))[:64]
