"""Excel workbooks."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from io import BytesIO
from itertools import islice
from typing import Any

from app.core.errors import Refusal
from app.exchange.reading.limits import (
    MAX_COLUMNS,
    MAX_ROWS,
    SPREADSHEET_ROWS,
    check_shape,
)
from app.exchange.reading.notices import Choice, Undecided, Unreadable, choice, note, quoted
from app.exchange.reading.table import (
    HEADER_SEARCH_ROWS,
    NumberedCells,
    Recogniser,
    Table,
    filled_rows,
    from_grid,
    header_score,
)

# Excel's way of writing a character that XML cannot hold.
ESCAPED_CONTROL = re.compile(r"_x00[01][0-9A-F]_")


def read_workbook(data: bytes, recognise: Recogniser, sheet: str | None, subject: str) -> Table:
    """Without a `sheet`, takes the only one that holds a table, or the one named `subject`."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = book.worksheets
            chosen = _named(sheets, sheet) if sheet else _likeliest(sheets, recognise, subject)
            table = from_grid(_grid(chosen), recognise, can_slip=False)
    except (Refusal, Undecided):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        raise Unreadable("The workbook is damaged. Open it and save it again.") from error
    if len(sheets) > 1:
        others = [_choice(each) for each in sheets if each is not chosen]
        table.notices.insert(0, note(f"Read the sheet {quoted(chosen.title)}.", *others[:8]))
    return table


def _named(sheets: list[Any], name: str) -> Any:
    for sheet in sheets:
        if sheet.title.strip().casefold() == name.casefold():
            return sheet
    raise Undecided(f"There is no sheet {quoted(name)}.", *map(_choice, sheets))


def _likeliest(sheets: list[Any], recognise: Recogniser, subject: str) -> Any:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(visible) == 1:
        return visible[0]
    tables = [sheet for sheet in visible if _holds_a_table(sheet, recognise)] or visible
    named = [sheet for sheet in tables if sheet.title.strip().casefold() == subject]
    if named or len(tables) == 1:
        return (named or tables)[0]
    raise Undecided(f"Which sheet holds the {subject}?", *map(_choice, tables))


def _holds_a_table(sheet: Any, recognise: Recogniser) -> bool:
    top = islice(filled_rows(_grid(sheet)), HEADER_SEARCH_ROWS)
    return any(header_score(cells, recognise) > 1 for _, cells in top)


def _choice(sheet: Any) -> Choice:
    return choice(f"Read {quoted(sheet.title)}", sheet=sheet.title)


def _grid(sheet: Any) -> Iterator[NumberedCells]:
    _refuse_if_plainly_too_long(sheet)
    # Some programs state a wrong size, which would cut rows off.
    sheet.reset_dimensions()
    rows = sheet.iter_rows(max_col=MAX_COLUMNS + 1, values_only=True)
    empty = None
    for number, values in enumerate(islice(rows, SPREADSHEET_ROWS), 1):
        if values is empty:  # openpyxl gives the same one for every row that the file leaves out
            continue
        if cells := list(_texts(values)):
            yield number, cells
        else:
            empty = values


def _texts(values: tuple[Any, ...]) -> Iterator[str]:
    """Up to the last value: a row that is only formatted may reach to the sheet's far edge."""
    left = len(values) - values.count(None)
    for value in values:
        if not left:
            return
        left -= value is not None
        yield _text(value)


def _refuse_if_plainly_too_long(sheet: Any) -> None:
    """Counting rows with a value takes a moment, where parsing them takes many seconds."""
    if (sheet.max_row or MAX_ROWS + 1) > MAX_ROWS:
        with sheet._get_source() as source:
            rows = source.read().split(b"</row>")
        filled = sum(b"</v>" in row or b"</is>" in row for row in rows)
        check_shape(filled - HEADER_SEARCH_ROWS, 1)


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return ESCAPED_CONTROL.sub(lambda code: chr(int(code[0][2:6], 16)), value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 60:g}"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
