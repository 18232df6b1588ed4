"""The one reader. It tells formats apart by their content, since names often lie."""

import re
from pathlib import PurePosixPath

from app.exchange.reading import other_formats
from app.exchange.reading.archives import opened_archive
from app.exchange.reading.decoding import decode
from app.exchange.reading.delimited import read_delimited
from app.exchange.reading.geojson import read_geojson
from app.exchange.reading.gpx import read_gpx
from app.exchange.reading.kml import read_kml
from app.exchange.reading.limits import check_size
from app.exchange.reading.notices import Notice, Undecided, Unreadable, choice, note, quoted
from app.exchange.reading.shapefiles import read_shapefile
from app.exchange.reading.table import Recogniser, Table
from app.exchange.reading.workbook import read_workbook
from app.exchange.reading.workbook_limits import check_workbook

ZIP = b"PK\x03\x04"
JSON_START = re.compile(r"""\s*(\{|\[\s*[\[{\]])""")
XML_START = re.compile(r"\s*<[?!a-zA-Z]")
_FIRST_ELEMENT = re.compile(r"<(?:[\w.-]+:)?([a-zA-Z][\w.-]*)")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
# Of the files in an archive, those with the first of these endings are read.
_MEMBER_ENDINGS = ((".shp",), (".kml",), (".geojson", ".gpx", ".csv", ".tsv"), (".json", ".txt"))


def read_table(
    data: bytes,
    recognise: Recogniser,
    *,
    subject: str,
    encoding: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
) -> Table:
    """`recognise` finds the header row, and `subject` says what the rows are.

    `sheet` also chooses among the files of an archive.
    """
    check_size(len(data))
    chosen: list[Notice] = []
    if data.startswith(ZIP):
        with opened_archive(data) as archive:
            names = archive.namelist()
            if not any(name.startswith("xl/") and name.endswith(".xml") for name in names):
                other_formats.refuse_by_members(names)
                member, chosen = _member(names, sheet)
                if member.lower().endswith(".shp"):
                    return _noted(read_shapefile(archive, member, encoding), chosen)
                data = archive.read(member)
            else:
                other_formats.refuse_by_members(name for name in names if name.endswith(".bin"))
                check_workbook(archive)
                return read_workbook(data, recognise, sheet, subject)
    other_formats.refuse_by_signature(data)
    text, notices = decode(data, encoding)
    if JSON_START.match(text):
        table = read_geojson(text)
    elif XML_START.match(text):
        table = _read_xml(text)
    else:
        table = read_delimited(text, recognise, separator)
    return _noted(table, chosen + notices)


def _read_xml(text: str) -> Table:
    first = _FIRST_ELEMENT.search(_COMMENT.sub("", text[:10_000]))
    root = first[1].lower() if first else ""
    other_formats.refuse_by_root_element(root)
    return read_gpx(text) if root == "gpx" else read_kml(text)


def _member(names: list[str], wanted: str | None) -> tuple[str, list[Notice]]:
    # A Mac adds a hidden twin of each file.
    visible = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    groups = ([name for name in visible if name.lower().endswith(each)] for each in _MEMBER_ENDINGS)
    members = next(filter(None, groups), None)
    if not members:
        raise Unreadable(
            f"This archive is not xlsx or KMZ, and holds no list. Use {other_formats.READABLE}."
        )
    if members[0].lower().endswith(".kml") or len(members) == 1:
        return members[0], []
    for name in members:
        if wanted in (name, PurePosixPath(name).stem):
            return name, [note(f"Read {quoted(name)} from the archive.")]
    choices = [choice(f"Read {quoted(name)}", sheet=name) for name in members[:20]]
    raise Undecided("The archive holds several lists. Which is to be read?", *choices)


def _noted(table: Table, notices: list[Notice]) -> Table:
    table.notices[:0] = notices
    return table
