"""CSV and TSV, with whatever separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO
from itertools import islice

from app.exchange.reading.limits import SPREADSHEET_COLUMNS, SPREADSHEET_ROWS, check_shape
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.table import (
    HEADER_SEARCH_ROWS,
    NumberedCells,
    Recogniser,
    Table,
    from_grid,
    header_score,
)

SEPARATORS = "\t;,|"
RARE_SEPARATORS = "~^¦:!$§@*"
QUOTED = re.compile(r'"[^"]*"')
SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
SAMPLE_CHARACTERS = 100_000


def read_delimited(text: str, recognise: Recogniser, separator: str | None = None) -> Table:
    if max(text.count("\n"), text.count("\r")) > SPREADSHEET_ROWS:
        check_shape(SPREADSHEET_ROWS, 1)
    if declared := SEPARATOR_LINE.match(text):
        # The line stays, empty, so that rows keep their numbers.
        separator, text = separator or declared[1], text[declared.end() :]
    elif not separator:
        separator = _likeliest(text[:SAMPLE_CHARACTERS], recognise)
    return from_grid(_records(text, separator), recognise, can_slip=True)


def _likeliest(sample: str, recognise: Recogniser) -> str:
    """A rare separator must bring out more known headers than the usual ones do."""
    fits = {each: _fit(sample, each, recognise) for each in SEPARATORS}
    usual = max(SEPARATORS, key=fits.__getitem__)
    rare = {
        each: _fit(sample, each, recognise) for each in RARE_SEPARATORS if each in sample[:2000]
    }
    best = max(rare, key=rare.__getitem__, default=None)
    return best if best and rare[best][0] > max(fits[usual][0], 1) else usual


def _fit(sample: str, separator: str, recognise: Recogniser) -> tuple[int, int]:
    """How many known headers this separator brings out, then how many rows of equal width."""
    reader = csv.reader(StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    rows = [row for row in islice(filter(None, reader), HEADER_SEARCH_ROWS) if len(row) > 1]
    known = max((header_score(row, recognise) for row in rows), default=0)
    return known, max(Counter(map(len, rows)).values(), default=0)


def _records(text: str, separator: str) -> Iterator[NumberedCells]:
    lines = StringIO(text, newline="").readlines()
    for line in (line for line in lines if len(line) > SPREADSHEET_COLUMNS):
        bare = QUOTED.sub("", line)
        if bare.count(separator) > SPREADSHEET_COLUMNS and '"' not in bare:
            check_shape(0, bare.count(separator))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    start = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > start + 1 or reader.line_num == len(lines):
                _require_sound_quotes(lines[start : reader.line_num], separator)
            start = reader.line_num
            yield number, cells
    except csv.Error as error:
        raise Unreadable(
            f"Line {start + 1} has a quote that is never closed, or a cell that is far too long."
        ) from error


def _require_sound_quotes(lines: list[str], separator: str) -> None:
    """A stray quote would otherwise swallow the rows after it without a word."""
    if len(lines) > 1 or lines[0].count('"') % 2:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
