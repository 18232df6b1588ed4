"""CAP's polygons and circles as one GeoJSON geometry."""

import json
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from app.core.errors import TooLarge
from app.exchange.alerts import tangles
from app.geo.point import EARTH_RADIUS_KM, Point

# It never starts or ends among digits, so a search through many of them stays quick.
NUMBER = r"[-+]?(?<![\d.])(?:\d{1,5}+\.?+\d*+|\.\d++)"
CORNER = re.compile(rf"({NUMBER}),({NUMBER})(?:,{NUMBER})?")
CIRCLE = re.compile(rf"({NUMBER}),({NUMBER})(?:[ ,]({NUMBER}) ?(?:km)?)?")

MOST_CORNERS = 100_000
CIRCLE_CORNERS = 48
LARGEST_RADIUS_KM = 5000
# About ten metres.
SIMPLIFIED_DEGREES = 1e-4
WORLD = shapely.box(-180, -90, 180, 90)


def polygon(text: str) -> BaseGeometry:
    """Open rings are closed and crossed ones untangled. Too few corners give a line or a point."""
    rings = _rings(text)
    return _ring(rings[0]) if len(rings) == 1 else shapely.union_all(list(map(_ring, rings)))


def is_tangled(polygons: Iterable[str]) -> bool:
    rings = []
    for text in polygons:
        for ring in _rings(text):
            with suppress(ValueError):  # reported when it is read
                rings.append(_corners(ring))
    return tangles.is_tangled(rings)


def outline(text: str) -> BaseGeometry:
    """In place of a polygon that is tangled: the line around its corners."""
    corners = [corner for ring in _rings(text) for corner in _corners(ring)]
    return _in_the_world(shapely.MultiPoint(corners).convex_hull)


def around(shapes: list[BaseGeometry]) -> BaseGeometry:
    return shapely.GeometryCollection(shapes).convex_hull


def _rings(text: str) -> list[str]:
    """Some feeds put several rings in one element, with brackets left over from WKT."""
    text = _tidy(text)
    if not re.search(r"[()]", text):
        return [text]
    # Where "lon lat),(lon lat" was turned round pair by pair, the brackets lie inside the pairs.
    text = re.sub(rf"({NUMBER})\)+,({NUMBER})", r"\1,\2)", text)
    text = re.sub(rf"({NUMBER}),\(+({NUMBER})", r"(\1,\2", text)
    return [ring for part in re.split(r"[()]", text) if (ring := part.strip(" ,"))] or [text]


def _corners(text: str) -> list[tuple[float, float]]:
    found = [CORNER.fullmatch(pair) for pair in text.split()]
    if not all(found):
        raise ValueError("is not a list of latitude,longitude pairs")
    return _unwrapped([_place(each[1], each[2]) for each in found if each])


def _ring(text: str) -> BaseGeometry:
    corners = _corners(text)
    if len(set(corners)) < 3:
        return _in_the_world(shapely.MultiPoint(corners).convex_hull)
    return _in_the_world(shapely.make_valid(shapely.Polygon(corners)))


def circle(text: str) -> BaseGeometry:
    found = CIRCLE.fullmatch(_tidy(text))
    if not found or not 0 <= float(found[3] or 0) <= LARGEST_RADIUS_KM:
        raise ValueError("is not latitude,longitude and a radius in km")
    centre, radius = _place(found[1], found[2]), float(found[3] or 0)
    if radius == 0:
        return shapely.Point(centre.lon, centre.lat)
    bearings = (2 * math.pi * step / CIRCLE_CORNERS for step in range(CIRCLE_CORNERS))
    rim = [_towards(centre, bearing, radius / EARTH_RADIUS_KM) for bearing in bearings]
    return _in_the_world(shapely.make_valid(shapely.Polygon(_unwrapped(rim))))


def require_few_corners(polygons: Iterable[str], circles: int) -> None:
    if sum(text.count(",") for text in polygons) + circles * CIRCLE_CORNERS > MOST_CORNERS:
        raise TooLarge(f"The alert's areas are over the limit of {MOST_CORNERS:,} corners.")


def united(shapes: list[BaseGeometry]) -> tuple[dict[str, Any], Point]:
    """The whole area, and a point that lies in it: the centre of its largest part, if possible."""
    whole = shapely.union_all(shapes)
    largest = max(shapely.get_parts(whole), key=lambda part: (part.area, part.length))
    inside = largest.centroid if largest.contains(largest.centroid) else largest.point_on_surface()
    drawn = shapely.transform(whole.simplify(SIMPLIFIED_DEGREES), lambda xy: xy.round(6))
    return json.loads(shapely.to_geojson(drawn)), Point(round(inside.y, 6), round(inside.x, 6))


def centre_of(text: str) -> Point:
    """Of a circle that has been read already."""
    lat, lon = re.findall(NUMBER, text)[:2]
    return _place(lat, lon)


def _tidy(text: str) -> str:
    return ",".join(part.strip() for part in " ".join(text.split()).split(","))


def _place(lat: str, lon: str) -> Point:
    if abs(float(lat)) > 90 or abs(float(lon)) > 360:
        raise ValueError(f"has the position {lat},{lon}, which is not latitude,longitude")
    return Point(float(lat), math.remainder(float(lon), 360))


def _towards(start: Point, bearing: float, angle: float) -> Point:
    sin, cos = math.sin(math.radians(start.lat)), math.cos(math.radians(start.lat))
    rise = sin * math.cos(angle) + cos * math.sin(angle) * math.cos(bearing)
    turn = math.atan2(math.sin(bearing) * math.sin(angle) * cos, math.cos(angle) - sin * rise)
    return Point(math.degrees(math.asin(max(-1, min(1, rise)))), start.lon + math.degrees(turn))


def _unwrapped(places: list[Point]) -> list[tuple[float, float]]:
    """As (lon, lat), with no jump where the outline crosses the antimeridian."""
    corners: list[tuple[float, float]] = []
    for lat, lon in places:
        turns = round((corners[-1][0] - lon) / 360) if corners else 0
        corners.append((lon + 360 * turns, lat))
    return corners


def _in_the_world(shape: BaseGeometry) -> BaseGeometry:
    if WORLD.covers(shape):
        return shape
    return shapely.union_all([translate(shape, turn) & WORLD for turn in (-360, 0, 360)])
