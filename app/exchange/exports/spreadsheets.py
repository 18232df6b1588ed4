"""CSV and xlsx in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from app.exchange.exports.tables import Cell

# Also with apostrophes before it, so that taking one off always restores the text.
LIKE_A_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r])")
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_CELL = 32_767
WIDE_COLUMNS = ("title", "name", "address", "description", "notes", "summary", "message")
TIME_COLUMNS = re.compile(r"(^|_)at$|^(depart|arrive|finish|deadline|until|destination)$")

Sheet = tuple[Sequence[str], Iterable[Sequence[Cell]]]


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(map(_csv_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads it in a legacy code page.
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    from openpyxl import Workbook  # slow to import, and a server seldom needs it
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, (columns, rows) in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(columns, start=1):
            sheet.column_dimensions[get_column_letter(number)].width = _width(column)
        sheet.append([_heading(sheet, column) for column in columns])
        for row in rows:
            sheet.append([_xlsx_cell(sheet, value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _csv_cell(value: Cell) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"'{value}" if isinstance(value, str) and LIKE_A_FORMULA.match(value) else value


def _xlsx_cell(sheet: Any, value: Cell) -> Any:
    if not isinstance(value, str):
        return value
    text = NOT_IN_XML.sub("\ufffd", value)
    if len(text.encode("utf-16-le", "replace")) > 2 * _LONGEST_CELL:
        # The start of a geometry or of JSON would pass for the whole, and be of no use.
        return f"Too long for a cell ({len(text):,} characters). The CSV export has it whole."
    if not (text.startswith("#") or LIKE_A_FORMULA.match(text)):
        return text
    from openpyxl.cell import WriteOnlyCell

    # openpyxl would store "=..." as a formula and "#N/A" as an error.
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    cell.quotePrefix = True  # and it stays text when someone edits it
    return cell


def _heading(sheet: Any, column: str) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    cell = WriteOnlyCell(sheet, column)
    cell.font = Font(bold=True)
    return cell


def _width(column: str) -> int:
    if column in WIDE_COLUMNS:
        return 40
    return 26 if TIME_COLUMNS.search(column) else max(12, len(column) + 2)
