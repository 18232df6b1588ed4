"""KML placemarks."""

import math
import re
from html import unescape
from xml.etree.ElementTree import Element

import shapely

from app.exchange.reading.geojson import note_shapes
from app.exchange.reading.limits import check_shape
from app.exchange.reading.markup import parse_xml, text_of
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.other_formats import READABLE
from app.exchange.reading.table import GEOMETRY, Table, from_records

TAG = re.compile(r"<[a-zA-Z/!][^<>]*>")
BREAK = re.compile(r"<(?:br|/p|/div|/li|/tr)\b[^<>]*>", re.IGNORECASE)
# `unescape` fails on a number with thousands of digits.
NO_CHARACTER = re.compile(r"&#[0-9]{100,};?")
ROW_START = re.compile(r"<tr\b[^<>]*>", re.IGNORECASE)
CELL_START = re.compile(r"<t[dh]\b[^<>]*>", re.IGNORECASE)
CELL_END = re.compile(r"</t[dhr]\s*>", re.IGNORECASE)


def read_kml(text: str) -> Table:
    check_shape(text.count("</Placemark>"), 1)
    root = parse_xml(text)
    placemarks = list(root.iter("placemark"))
    if not placemarks:
        raise Unreadable(f"The XML holds no KML placemarks. Use {READABLE}.")
    check_shape(len(placemarks), 1)
    folders: dict[Element, str] = {}
    for folder in root.iter("folder"):
        folders |= dict.fromkeys(folder.iterfind("placemark"), text_of(folder, "name"))
    table = from_records([_record(each, folders.get(each, "")) for each in placemarks])
    shapes = sum(
        each.find(".//point") is None and each.find(".//coordinates") is not None
        for each in placemarks
    )
    table.notices += note_shapes(shapes)
    return table


def without_html(text: str) -> str:
    bare = TAG.sub("", BREAK.sub("\n", text))
    return unescape(NO_CHARACTER.sub("\ufffd", bare)).strip()


def _record(placemark: Element, folder: str) -> dict[str, str]:
    description = text_of(placemark, "description")
    attributes = _table_in(description)
    own = {
        "name": text_of(placemark, "name"),
        "description": "" if attributes else without_html(description),
        "address": text_of(placemark, "address"),
        "timestamp": text_of(placemark, "timestamp/when"),
        "folder": folder,
    }
    for data in placemark.iter("data"):
        attributes[data.get("name", "")] = text_of(data, "value")
    for data in placemark.iter("simpledata"):
        attributes[data.get("name", "")] = data.text or ""
    filled = {key: value for key, value in own.items() if value}
    return filled | attributes | filled | {GEOMETRY: _point(placemark)}


def _table_in(html: str) -> dict[str, str]:
    """ArcGIS writes the attributes into the description, as table rows of a name and a value."""
    attributes = {}
    for row in ROW_START.split(html)[1:]:
        cells = [without_html(CELL_END.split(cell)[0]) for cell in CELL_START.split(row)[1:]]
        if len(cells) == 2 and cells[0]:
            attributes[cells[0]] = "" if cells[1] == "<Null>" else cells[1]
    return attributes


def _point(placemark: Element) -> str:
    """As WKT. What is not a position stays as text, to be reported with its row."""
    text = text_of(placemark, ".//point/coordinates") or text_of(placemark, ".//coordinates")
    try:
        tuples = [each.split(",") for each in re.sub(r", +", ",", text).split()]
        corners = [(float(lon), float(lat)) for lon, lat, *_ in tuples]
        if not all(math.isfinite(lon + lat) for lon, lat in corners):
            raise ValueError(text)
        if len(corners) > 1:
            is_ring = len(corners) > 3 and corners[0] == corners[-1]
            outline = shapely.Polygon(corners) if is_ring else shapely.LineString(corners)
            corners = list(outline.point_on_surface().coords)
    except (ValueError, shapely.errors.ShapelyError):
        return f"{text[:60]} (not longitude,latitude)"
    return f"POINT ({corners[0][0]} {corners[0][1]})" if corners else ""
