"""A shapefile in a ZIP archive."""

import codecs
import re
import struct
import warnings
from contextlib import suppress
from datetime import date
from io import BytesIO
from itertools import pairwise
from typing import Any
from zipfile import ZipFile

from app.exchange.reading.decoding import decode
from app.exchange.reading.geojson import note_shapes, point_of
from app.exchange.reading.limits import check_corners, check_shape
from app.exchange.reading.notices import Notice, Unreadable, quoted
from app.exchange.reading.table import GEOMETRY, Table, from_records

_BYTES_PER_CORNER = 16
# pyshp compares every hole with every outer ring.
_MOST_RINGS = 500
_BETWEEN_CELLS = "\n"


def read_shapefile(archive: ZipFile, member: str, encoding: str | None) -> Table:
    """`member` is its .shp file. The positions stay in the system that its .prj file names."""
    names = {name.lower(): name for name in archive.namelist()}

    def part(ending: str) -> bytes:
        name = names.get(member[:-4].lower() + ending)
        return archive.read(name) if name else b""

    if not (attributes := part(".dbf")):
        raise Unreadable(
            f"{quoted(member)} has no .dbf file beside it. Zip all its parts together."
        )
    shapes = part(".shp")
    check_corners(len(shapes) // _BYTES_PER_CORNER)
    grid, points, areas = _read(shapes, attributes)
    (headers, *rows), notices = _decoded(grid, encoding or _stated_encoding(part(".cpg")))
    table = from_records(
        [
            dict(zip(headers, row, strict=True)) | {GEOMETRY: point}
            for row, point in zip(rows, points, strict=True)
        ]
    )
    table.crs = part(".prj").decode("utf-8-sig", "replace").strip() or None
    table.notices += notices + note_shapes(areas)
    return table


def _read(shapes: bytes, attributes: bytes) -> tuple[list[list[str]], list[str], int]:
    """The headers and rows, each row's point, and how many rows were lines or areas.

    Latin-1 keeps every byte as it is, until the whole text can show what its encoding is.
    """
    import shapefile

    shapefile.VERBOSE = False  # it would log every ring that runs the wrong way round
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(
                shp=BytesIO(shapes), dbf=BytesIO(attributes), encoding="latin-1"
            )
            check_shape(len(reader), len(reader.fields))
            grid, points, areas = [[field[0] for field in reader.fields[1:]]], [], 0
            # Records are taken by number, since a deleted one still has its shape.
            for number, shape in zip(range(len(reader)), reader.iterShapes(), strict=True):
                if (record := reader.record(number)) is not None:
                    grid.append([_text(value) for value in record])
                    has_points = shape is not None and len(shape.points) > 0
                    points.append(_point(shape) if has_points else "")
                    areas += shape is not None and len(shape.points) > 1
    except (
        shapefile.ShapefileException,
        struct.error,
        ArithmeticError,
        LookupError,
        ValueError,
    ) as error:
        raise Unreadable("The shapefile is damaged or incomplete. Export it again.") from error
    return grid, points, areas


def _point(shape: Any) -> str:
    """As WKT. What has no middle stays as text, to be reported with its row."""
    import shapefile

    if shape.shapeType == shapefile.MULTIPATCH:  # a building in three dimensions
        return point_of({"type": "MultiPoint", "coordinates": shape.points})
    if shape.shapeTypeName.startswith("POLYGON") and len(shape.parts) > _MOST_RINGS:
        rings = (shape.points[start:end] for start, end in pairwise([*shape.parts, None]))
        largest = max(rings, key=lambda ring: abs(shapefile.signed_area(ring)))
        return point_of({"type": "Polygon", "coordinates": [largest]})
    try:
        return point_of(shape.__geo_interface__)
    except (shapefile.GeoJSON_Error, shapefile.RingSamplingError):
        return "a damaged shape"


def _decoded(grid: list[list[str]], encoding: str | None) -> tuple[list[list[str]], list[Notice]]:
    foreign = list({cell: None for row in grid for cell in row if not cell.isascii()})
    joined = _BETWEEN_CELLS.join(cell.replace(_BETWEEN_CELLS, "\r") for cell in foreign)
    data = joined.replace("\0", " ").encode("latin-1")
    if encoding == "utf-8":  # a field's fixed width may cut its last letter in two
        data = data.decode("utf-8", "ignore").encode()
    text, notices = decode(data, encoding)
    texts = dict(zip(foreign, text.split(_BETWEEN_CELLS), strict=False))
    return [[texts.get(cell, cell) for cell in row] for row in grid], notices


def _stated_encoding(stated: bytes) -> str | None:
    """A .cpg file says "UTF-8", "1252", "ANSI 1252" or "88591"."""
    name = stated.decode("utf-8-sig", "ignore").strip().lower().removeprefix("ansi ")
    with suppress(LookupError, ValueError):
        name = re.sub(r"^8859-?", "iso8859-", name)
        return codecs.lookup(f"cp{name}" if name.isdigit() else name).name
    return None


def _text(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
