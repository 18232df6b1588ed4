"""Positions in a projected grid, such as a national grid, UTM or a state plane."""

import re

from app.core.errors import Invalid
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.guessing import sample_of
from app.exchange.importing.words import narrow, plain
from app.exchange.reading.notices import Notice, choice, note, quoted
from app.exchange.reading.table import GEOMETRY, Table
from app.geo.projections import Projection, projection

_NUMBER = r"[-+]?\d+(?:\.\d*)?(?:e[-+]?\d\d?)?"
_PAIR = re.compile(
    rf"(?:SRID=(\d+);)?(?:POINT ?Z?M? ?)?[(\[]? ?({_NUMBER}) ?[,; ] ?({_NUMBER})"
    rf"(?:[, ]+{_NUMBER})* ?[)\]]?",
    re.IGNORECASE,
)
_GROUPED = re.compile(
    r"-?\d{1,3}(?:([,.])\d{3}\1\d{3}|[,.]\d{3}(?=[,.])|(?:[ '’]\d{3})+)(?:[.,]\d+)?"
)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[,.]\d{3}")
_CRS_HEADERS = ("srid", "epsg", "crs", "wkid", "epsg code")
NAME_THE_GRID = choice("Name its coordinate system", crs="EPSG:CODE")
HOW_TO_FIND_THE_CODE = (
    "Its publisher states the EPSG code, such as EPSG:27700 for the British National Grid."
)


def grid_number(cell: str) -> float | None:
    """With a decimal point or comma, and with or without marks between the thousands."""
    text = narrow(cell).replace("−", "-")
    if _THOUSANDS.fullmatch(text):
        return float(re.sub("[,.]", "", text))
    if grouped := _GROUPED.fullmatch(text):
        mark = grouped[1] or next(letter for letter in text if letter in ",. '’")
        text = text.replace(mark, "")
    text = text.replace(",", ".")
    return float(text) if re.fullmatch(_NUMBER, text, re.IGNORECASE) else None


def grid_pair(cell: str) -> tuple[float, float] | None:
    """The easting and the northing of a WKT point, or of two bare numbers."""
    found = _PAIR.fullmatch(cell) if len(cell) < 200 else None
    return (float(found[2]), float(found[3])) if found else None


def holds_grid_numbers(table: Table, east: str, north: str) -> bool:
    """A number such as 47.141 is degrees, unless its like go beyond what degrees can be."""
    samples = [[cell for cell in sample_of(table, each) if cell != "0"] for each in (east, north)]
    if all(_THOUSANDS.fullmatch(cell) for cells in samples for cell in cells):
        return any(_mostly_beyond(180_000, cells) for cells in samples)
    plain_ones = ([cell for cell in cells if not _THOUSANDS.fullmatch(cell)] for cells in samples)
    return any(_mostly_beyond(360, cells) for cells in plain_ones) and all(
        _mostly_beyond(360, cells) for cells in samples
    )


def _mostly_beyond(size: float, cells: list[str]) -> bool:
    return 2 * sum(abs(grid_number(cell) or 0) > size for cell in cells) > len(cells)


def holds_grid_pairs(table: Table, header: str) -> bool:
    pairs = [grid_pair(cell) or (0, 0) for cell in sample_of(table, header)]
    return 2 * sum(max(map(abs, pair)) > 360 for pair in pairs) > len(pairs)


def find_projection(draft: ImportDraft) -> Projection | None:
    """The one that the user names, or else the one that the file states."""
    if name := draft.options.crs:
        try:
            return projection(name)
        except ValueError as error:
            raise Invalid("crs", f"{quoted(name)}: {error}") from None
    if not (name := _stated(draft)):
        return None
    try:
        found = projection(name)
    except ValueError:
        message = (
            f"The file's coordinate system, {quoted(name)}, is not known. {HOW_TO_FIND_THE_CODE}"
        )
        draft.notices.append(Notice(level="question", message=message, choices=[NAME_THE_GRID]))
        return None
    if found.is_projected:
        draft.notices.append(
            note(f"Positions are converted from {found.name}, as the file states.")
        )
    return found


def _stated(draft: ImportDraft) -> str | None:
    table, position = draft.table, draft.columns.headers.get("position")
    if table.crs and position == GEOMETRY:
        return table.crs
    pairs = map(_PAIR.fullmatch, sample_of(table, position)) if position else ()
    codes = {found[1] for found in pairs if found and found[1]}
    for header in table.headers:
        if plain(header) in _CRS_HEADERS:
            codes |= set(filter(None, table.column(header)))
    return codes.pop() if len(codes) == 1 else None
