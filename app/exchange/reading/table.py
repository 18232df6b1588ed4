"""The one shape that every file is read into: headers, and rows of text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from app.core.wording import counted
from app.exchange.reading.extra_rows import is_row_of_totals, is_row_of_units
from app.exchange.reading.limits import SPREADSHEET_COLUMNS, check_characters, check_shape
from app.exchange.reading.notices import Notice, Unreadable, note

# Whether a text is a header that the caller has a use for.
Recogniser = Callable[[str], bool]
NumberedCells = tuple[int, list[str]]

# The column that holds a GeoJSON or KML feature's position, as WKT.
GEOMETRY = "geometry"
HEADER_SEARCH_ROWS = 30

UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\xa0\u202f]")
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]|\x1b\\[[0-9;]*m")
# Spreadsheets keep text from becoming a formula or a number with '=1 and ="007".
GUARDED = re.compile(r"""'('*(?:\s*[=+\-@＝＋－＠]|[\t\n]).*)|="([^"]*)\"""", re.DOTALL)
# Where accents may be piled on one letter. Putting them in order takes time by their square.
SIGNS_IN_A_ROW = re.compile(
    r"((?:[^\w\0-\x7f]|[\uff9e\uff9f]){30})((?:[^\w\0-\x7f]|[\uff9e\uff9f])++)"
)
HXL_TAG = re.compile(r"#[a-z]\w*(\s*\+\w+)*", re.IGNORECASE)


class Row(NamedTuple):
    # As the user's spreadsheet or editor shows it.
    number: int
    cells: list[str]
    fault: str | None = None


@dataclass
class Table:
    headers: list[str]
    rows: list[Row]
    # HXL tags by header.
    tags: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    # The coordinate system of its geometry, where the file states one.
    crs: str | None = None

    def column(self, header: str) -> list[str]:
        index = self.headers.index(header)
        return [row.cells[index] for row in self.rows]


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = UNPRINTABLE.sub(" ", INVISIBLE.sub("", text))
        text = SIGNS_IN_A_ROW.sub(_without_piled_accents, text)
        text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    text = text.strip()
    if text.startswith(("'", "=")) and (guarded := GUARDED.fullmatch(text)):
        return (guarded[1] or guarded[2]).strip()
    return text


def _without_piled_accents(signs: re.Match[str]) -> str:
    return signs[1] + "".join(
        each for each in signs[2] if unicodedata.category(each)[0] not in "ML"
    )


def filled_rows(grid: Iterable[NumberedCells]) -> Iterable[NumberedCells]:
    """Tidy rows, without the empty ones."""
    characters = 0
    for number, raw in grid:
        check_characters(characters := characters + sum(map(len, raw)))
        if len(raw) > SPREADSHEET_COLUMNS:
            check_shape(0, len(raw))
        if any(raw) and any(cells := [cell and tidy(cell) for cell in raw]):
            yield number, cells


def header_score(cells: Iterable[str], recognise: Recogniser) -> int:
    return sum(recognise(cell) for cell in set(cells) if 0 < len(cell) <= 100)


def from_grid(grid: Iterable[NumberedCells], recognise: Recogniser, *, can_slip: bool) -> Table:
    """Find the header below any title rows, and take what follows it.

    Where a stray separator `can_slip` cells sideways, one beyond the header's end is a fault.
    """
    rows = iter(filled_rows(grid))
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    if not top:
        raise Unreadable("The file is empty.")
    start = _header_index(top, recognise)
    number, header = top[start][0], _trimmed(top[start][1])
    widest = len(top[start][1]) if can_slip else SPREADSHEET_COLUMNS
    check_shape(0, len(header))
    table = Table(_distinct(header), [])
    if start:
        table.notices.append(
            note(f"The header is row {number}; passed over {counted(start, 'row')} above it.")
        )
    below = top[start + 1 :]
    if below and _is_tag_row(below[0][1]):
        table.tags = dict(zip(table.headers, below.pop(0)[1], strict=False))
    for number, padded in chain(below, rows):
        cells = _trimmed(padded)
        if cells != header and not _is_comment(cells):
            table.rows.append(_fitted(number, cells, len(header), widest))
            check_shape(len(table.rows), len(header))
    _leave_out_extra_rows(table)
    return table


def from_records(records: Sequence[Mapping[str, str]]) -> Table:
    """For formats in which each record names its own fields."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_shape(len(records), len(keys))
    check_characters(sum(sum(map(len, record.values())) for record in records))
    rows = [
        Row(number, [tidy(record.get(key, "")) for key in keys])
        for number, record in enumerate(records, 1)
    ]
    return Table(_distinct([tidy(key) for key in keys]), rows)


def _leave_out_extra_rows(table: Table) -> None:
    rows = table.rows
    if len(rows) > 1 and is_row_of_units(rows[0].cells):
        table.notices.append(note(f"Left out row {rows.pop(0).number}, which gives the units."))
    if totals := {row.number for row in rows[1:] if is_row_of_totals(row.cells, row is rows[-1])}:
        table.rows = [row for row in rows if row.number not in totals]
        which = f"row {min(totals)}" if len(totals) == 1 else counted(len(totals), "row")
        table.notices.append(note(f"Left out the totals in {which}."))


def _header_index(top: Sequence[NumberedCells], recognise: Recogniser) -> int:
    """The row with the most known headers, among those about as wide as the data."""
    widths = [sum(map(bool, cells)) for _, cells in top]
    usual = sorted(widths)[len(widths) // 2]
    wide = [index for index, width in enumerate(widths) if 2 * width > usual]
    scores = {index: header_score(top[index][1], recognise) for index in wide}
    best = max(wide, key=scores.__getitem__)
    if best - 1 in scores and _is_tag_row(top[best][1]):
        return best - 1
    return best if scores[best] > 1 else next(i for i in wide if widths[i] >= min(usual, 2))


def _is_tag_row(cells: Sequence[str]) -> bool:
    return all(HXL_TAG.fullmatch(cell) for cell in cells if cell)


def _is_comment(cells: Sequence[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith(("# ", "```"))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while not cells[end - 1]:
        end -= 1
    return cells[:end]


def _fitted(number: int, cells: list[str], width: int, widest: int) -> Row:
    if len(cells) <= widest:
        return Row(number, cells[:width] + [""] * (width - len(cells)))
    fault = (
        f"has {len(cells)} cells under {width} headers: "
        "a header is missing, or a value with a separator in it needs quotes"
    )
    return Row(number, cells[:width], fault)


def _distinct(headers: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for position, header in enumerate(headers, 1):
        name = base = " ".join(header.split())[:150] or f"Column {position}"
        while seen[name]:
            seen[base] += 1
            name = f"{base} ({seen[base]})"
        seen[name] += 1
        names.append(name)
    return names
