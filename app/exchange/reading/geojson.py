"""GeoJSON, and plain JSON lists of records."""

import json
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from app.core.wording import counted
from app.exchange.reading.limits import check_shape
from app.exchange.reading.notices import Unreadable, note, quoted
from app.exchange.reading.table import GEOMETRY, Table, from_records, tidy

DEGREE_SYSTEMS = ("CRS84", "4326", "4269", "4258", "4283", "4674")


def read_geojson(text: str) -> Table:
    features = _features(_parsed(text))
    check_shape(len(features), 1)
    table = from_records([_record(feature) for feature in features])
    geometries = [feature.get("geometry") for feature in features]
    if shapes := sum(isinstance(each, dict) and each.get("type") != "Point" for each in geometries):
        table.notices.append(note(f"Placed {counted(shapes, 'shape')} at a point in the middle."))
    return table


def _parsed(text: str) -> Any:
    try:
        return json.loads(text.rstrip("\0\x1a"), strict=False)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Unreadable(f"The JSON is broken at {where}: {error.msg}.") from error
    except (RecursionError, ValueError) as error:
        raise Unreadable("The JSON is nested too deeply, or holds a number too long.") from error


def _features(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        _require_degrees(document.get("crs"))
        single = [document] if document.get("type") == "Feature" else None
        document = document.get("features", document.get("items", single))
    if not isinstance(document, list):
        raise Unreadable("The JSON is neither a GeoJSON FeatureCollection nor a list of records.")
    for number, feature in enumerate(document, 1):
        if not isinstance(feature, dict):
            raise Unreadable(f"Feature {number} is not a JSON object.")
    return document


def _require_degrees(crs: Any) -> None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = properties.get("name") if isinstance(properties, dict) else None
    if isinstance(name, str) and not name.upper().endswith(DEGREE_SYSTEMS):
        raise Unreadable(
            f"The positions are in {quoted(tidy(name))}. Export them in WGS 84 (EPSG:4326)."
        )


def _record(feature: dict[str, Any]) -> dict[str, str]:
    if "geometry" not in feature and "properties" not in feature:
        return {key: _text(value) for key, value in feature.items()}
    properties = feature.get("properties")
    values = dict(properties) if isinstance(properties, dict) else {}
    if "id" in feature:
        values.setdefault("id", feature["id"])
    record = {key: _text(value) for key, value in values.items()}
    return record | {GEOMETRY: _point(feature.get("geometry"))}


def _text(value: Any, depth: int = 0) -> str:
    if value is None or depth > 2:
        return ""
    if isinstance(value, list):
        return ", ".join(_text(item, depth + 1) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key}:{_text(item, depth + 1)}" for key, item in value.items())
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _point(geometry: Any) -> str:
    """As WKT. What is not a geometry stays as text, to be reported with its row."""
    if not geometry:
        return ""
    try:
        if geometry["type"] == "Point":
            lon, lat, *_ = geometry["coordinates"]
        else:
            inside = shapely.point_on_surface(shape(geometry))
            lon, lat = inside.x, inside.y
    except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return _text(geometry)
    except RecursionError:
        return "a geometry that is nested too deeply"
    return f"POINT ({_text(lon)} {_text(lat)})"
