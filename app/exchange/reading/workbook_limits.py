"""Counts what a workbook holds before openpyxl parses it.

openpyxl builds each row whole, and all strings and styles, so a small file could fill the memory.
"""

import re
from itertools import islice, pairwise
from zipfile import ZipFile

from app.exchange.reading.limits import (
    SPREADSHEET_COLUMNS,
    SPREADSHEET_ROWS,
    check_cells,
    check_elements,
    check_shape,
)

_SHEET_DATA = re.compile(rb"<(?:\w+:)?sheetData\b")
_ROW = re.compile(rb"<(?:\w+:)?row\b")
_NOT_PARSED = ("xl/pivotCache/", "xl/calcChain", "xl/drawings/", "xl/charts/", "xl/media/")
# A cell is itself, a formula and a value. Outside cells and strings, elements are slow to build.
_ELEMENTS_PER_CELL, _MOST_OTHER_ELEMENTS = 3, 250_000
_SHORT_ROW_BYTES = 4000


def check_workbook(archive: ZipFile) -> None:
    for name in archive.namelist():
        if name.startswith(_NOT_PARSED):
            continue
        xml = archive.read(name)
        if _SHEET_DATA.search(xml):
            _check_sheet(xml)
        elif name.endswith("sharedStrings.xml"):
            check_elements(_elements(xml) // 2)
        elif name.endswith((".xml", ".rels")):
            check_elements(_elements(xml), _MOST_OTHER_ELEMENTS)


def _check_sheet(xml: bytes) -> None:
    starts = [row.start() for row in islice(_ROW.finditer(xml), SPREADSHEET_ROWS + 1)]
    if len(starts) > SPREADSHEET_ROWS:
        check_shape(len(starts), 1)
    end = max(xml.rfind(b"sheetData>"), starts[-1]) if starts else 0
    outside = _elements(xml[: starts[0]]) + _elements(xml[end:]) if starts else _elements(xml)
    check_elements(outside, _MOST_OTHER_ELEMENTS)
    for start, stop in pairwise([*starts, end]):
        if stop - start > _SHORT_ROW_BYTES:
            row = xml[start:stop]
            # Empty cells may reach to the spreadsheet's own edge, but not those with a value.
            check_shape(0, row.count(b"</v>") + row.count(b":v>") // 2 + row.count(b"</is>"))
            if (elements := _elements(row)) > _ELEMENTS_PER_CELL * SPREADSHEET_COLUMNS:
                check_shape(0, elements)
    cells = sum(map(xml.count, (b"<c ", b"<c>", b"<c/")))
    check_cells(max(cells, _elements(xml) // _ELEMENTS_PER_CELL))


def _elements(xml: bytes) -> int:
    return xml.count(b"<") - xml.count(b"</")
