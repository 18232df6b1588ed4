"""How much a file may hold."""

from app.core.errors import TooLarge

MEGABYTE = 1024 * 1024
MAX_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 60 * MEGABYTE
MAX_ALERT_BYTES = 5 * MEGABYTE
MAX_ROWS = 50_000
MAX_COLUMNS = 500
MAX_CELLS = 3_000_000
# A workbook or a KML folder can give one long text to every row.
MAX_CHARACTERS = MAX_UNPACKED_BYTES
# Spreadsheets may save empty rows and columns up to their own size, but no further.
SPREADSHEET_ROWS = 1_048_576
SPREADSHEET_COLUMNS = 16_384
# A parser builds all of these in memory before any row can be counted.
MAX_ELEMENTS = 1_000_000
MAX_CORNERS = 1_500_000


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"The file is over the limit of {MAX_BYTES // MEGABYTE} MB. Split it.")


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // MEGABYTE
        raise TooLarge(f"Unpacked, the file is over the limit of {limit} MB. Split it.")


def check_characters(count: int) -> None:
    _check(count, MAX_CHARACTERS, "characters in its cells")


def check_shape(rows: int, columns: int) -> None:
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    _check(count, MAX_CELLS, "cells")


def check_elements(count: int, limit: int = MAX_ELEMENTS) -> None:
    _check(count, limit, "elements")


def check_corners(count: int) -> None:
    _check(count, MAX_CORNERS, "corners")


def check_json(text: str) -> None:
    check_elements(text.count("{"))
    check_corners(text.count("["))
    if text.count(",") > MAX_CELLS + MAX_CORNERS:
        check_cells(text.count(","))


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLarge(f"The file is over the limit of {limit:,} {what}. Split it.")
