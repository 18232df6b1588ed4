"""The one reader. It tells formats apart by their content, since names often lie."""

import re

from app.exchange.reading.decoding import decode
from app.exchange.reading.delimited import read_delimited
from app.exchange.reading.geojson import read_geojson
from app.exchange.reading.kml import read_kml
from app.exchange.reading.limits import check_size, opened_archive
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.table import Recogniser, Table
from app.exchange.reading.workbook import read_workbook

ZIP = b"PK\x03\x04"
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
}
JSON_START = re.compile(r"""\s*(\{|\[\s*[\[{\]])""")
XML_START = re.compile(r"\s*<[?!a-zA-Z]")


def read_table(
    data: bytes,
    recognise: Recogniser,
    *,
    subject: str,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """`recognise` finds the header row, and `subject` says what the rows are."""
    check_size(len(data))
    for signature, name in OTHER_FORMATS.items():
        if data.startswith(signature):
            raise Unreadable(f"This is {name}. Save it as a plain xlsx or CSV file.")
    if data.startswith(ZIP):
        with opened_archive(data) as archive:
            names = archive.namelist()
            if any(name.startswith("xl/") for name in names):
                return read_workbook(data, recognise, sheet, subject)
            data = archive.read(_kml_member(names))
    text, notices = decode(data, encoding)
    if JSON_START.match(text):
        table = read_geojson(text)
    elif XML_START.match(text):
        table = read_kml(text)
    else:
        table = read_delimited(text, recognise)
    table.notices[:0] = notices
    return table


def _kml_member(names: list[str]) -> str:
    for name in names:
        if name.lower().endswith(".kml"):
            return name
    raise Unreadable("This archive is neither xlsx nor KMZ. Save the table as xlsx or CSV.")
