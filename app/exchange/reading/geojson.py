"""GeoJSON, Esri's JSON, and plain JSON records."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from app.core.wording import counted
from app.exchange.reading.json_records import LONGEST_KEY, Record, parse_json, records_in
from app.exchange.reading.notices import Notice, note, quoted
from app.exchange.reading.table import GEOMETRY, Table, from_records, tidy

DEGREE_SYSTEMS = ("CRS84", "4326", "4269", "4258", "4283", "4674")
# Objects that only wrap a record's fields.
_WRAPPERS = ("properties", "attributes", "fields", "tags", "record")
# An object with one of these keys is a place, and each of its parts becomes a column.
_PLACE_KEYS = {"lat", "latitude", "x", "easting", "street", "address"}


def read_geojson(text: str) -> Table:
    path, features, holder = records_in(parse_json(text))
    table = from_records([_record(feature) for feature in features])
    table.crs = _crs(holder, features)
    if path not in ("", "features", "items"):
        table.notices.append(note(f"Read the records under {quoted(tidy(path))}."))
    geometries = (_standard(feature.get("geometry")) for feature in features)
    shapes = sum(isinstance(each, dict) and _own_point(each) is None for each in geometries)
    table.notices += note_shapes(shapes)
    return table


def note_shapes(count: int) -> list[Notice]:
    return [note(f"Placed {counted(count, 'shape')} at a point in the middle.")] if count else []


def point_of(geometry: Any) -> str:
    """As WKT. What is not a geometry stays as text, to be reported with its row."""
    if not geometry:
        return ""
    try:
        geometry = _standard(geometry)
        if point := _own_point(geometry):
            lon, lat = _pair(point["coordinates"])
        else:
            lon, lat = _middle(geometry)
    except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return _text(geometry)
    except RecursionError:
        return "a geometry that is nested too deeply"
    return f"POINT ({_text(lon)} {_text(lat)})"


def _pair(coordinates: Any) -> tuple[Any, Any]:
    """Numbers may be in quotes, but "47" is not 4 and 7, and "500 000" is not two numbers."""
    lon, lat, *_ = coordinates
    if not isinstance(coordinates, list | tuple) or len(f"{lon} {lat}".split()) > 2:
        raise ValueError("is not a pair of numbers")
    return lon, lat


def _middle(geometry: Record) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        outline = shape(geometry)
        # GEOS would pass over such a corner, and give a point that looks sound.
        if not np.isfinite(shapely.get_coordinates(outline)).all():
            raise ValueError("has a corner that is not a number")
        inside = shapely.point_on_surface(outline)
    return inside.x, inside.y


def _own_point(geometry: Record, depth: int = 0) -> Record | None:
    """A fire is published as its point of origin together with its perimeter."""
    if geometry.get("type") == "Point":
        return geometry
    parts = geometry.get("geometries")
    inner = (each for each in parts if isinstance(each, dict)) if isinstance(parts, list) else ()
    return next(
        (found for each in inner if depth < 3 and (found := _own_point(each, depth + 1))), None
    )


def _standard(geometry: Any) -> Any:
    """Esri's forms as GeoJSON."""
    if not isinstance(geometry, dict) or "type" in geometry:
        return geometry
    for x, y in (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude")):
        if x in geometry and y in geometry:
            return {"type": "Point", "coordinates": [geometry[x], geometry[y]]}
    if isinstance(rings := geometry.get("rings"), list):
        return {"type": "Polygon", "coordinates": rings[:1]}
    if "paths" in geometry:
        return {"type": "MultiLineString", "coordinates": geometry["paths"]}
    return geometry


def _crs(holder: Record, features: list[Record]) -> str | None:
    """The coordinate system that the file states, unless it is as good as WGS 84."""
    first = features[0].get("geometry") if features else None
    for each in (holder, first):
        name = _at(each, "crs", "properties", "name") or _at(each, "crs", "properties", "code")
        for key in ("latestWkid", "wkid", "wkt"):
            name = name or _at(each, "spatialReference", key)
        if name:
            return None if str(name).upper().endswith(DEGREE_SYSTEMS) else tidy(str(name))
    return None


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _record(feature: Record) -> dict[str, str]:
    if "geometry" not in feature and "properties" not in feature:
        return dict(_cells(feature))
    if "properties" in feature:
        properties = feature["properties"]
        record = dict(_cells(properties)) if isinstance(properties, dict) else {}
    else:
        own = {key: value for key, value in feature.items() if key != "geometry"}
        record = dict(_cells(own))
        if feature.get("type") == "Feature":
            del record["type"]
    if "id" in feature:
        record.setdefault("id", _text(feature["id"]))
    return record | {GEOMETRY: point_of(feature.get("geometry"))}


def _cells(record: Record, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if not isinstance(value, dict) or depth > 2:
            yield prefix + key, _text(value)
        elif "type" in value and "coordinates" in value:
            yield prefix + key, point_of(value)
        elif key in _WRAPPERS:
            yield from _cells(value, prefix, depth + 1)
        elif not _PLACE_KEYS.isdisjoint(map(str.lower, value)):
            yield from _cells(value, f"{prefix}{key[:LONGEST_KEY]} ", depth + 1)
        else:
            yield prefix + key, _text(value)


def _text(value: Any, depth: int = 0) -> str:
    if value is None or depth > 2:
        return ""
    if isinstance(value, list | tuple):
        return ", ".join(_text(item, depth + 1) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key}:{_text(item, depth + 1)}" for key, item in value.items())
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
