"""The rows of a spreadsheet that are no records: units below the header, and totals."""

import re
from collections.abc import Sequence

_UNIT = re.compile(
    r"[(\[].*[)\]]|°.{0,3}|-|%|#|(decimal )?deg(rees?)?( \w+)?|(dezimal)?grad|dd|wgs ?84|k?m(/h)?"
    r"|mph|kph|h|hours?|min(ute)?s?|s|utc|count|anzahl|number|units?|einheit|text|string|int(eger)?"
    r"|float|[dmyh]{2,4}[-./:][-./: dmyhs]+",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"(grand |sub-?)?total(e|es|s)?( general)?|sum(me|a)?|(zwischen|gesamt)summe|(ins)?gesamt"
    r"|totaal|somme|итого|合計",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+]?[\d.,'’ ]+%?")


def is_row_of_units(cells: Sequence[str]) -> bool:
    """Most cells name a unit, and none is a number, as a record's position would be."""
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if _UNIT.fullmatch(cell)]
    has_figures = any(re.search(r"\d", cell) for cell in filled if not _UNIT.fullmatch(cell))
    has_figures |= any(re.search(r"\d[.,]\d", cell) for cell in filled)
    return 2 * len(units) > len(filled) and not has_figures


def is_row_of_totals(cells: Sequence[str], is_last: bool) -> bool:
    """Above the last row, one with every cell filled is rather a record named Total."""
    label = next((cell for cell in cells if cell), "")
    if len(label) > 16 or not _TOTAL.fullmatch(label.rstrip(": ")):
        return False
    figures = [cell for cell in cells if cell][1:]
    return all(map(_FIGURE.fullmatch, figures)) and (is_last or not all(cells))
