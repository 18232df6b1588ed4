"""What the location box asks: where is this text, and is this point plausible?"""

import math
from typing import NamedTuple

import numpy as np

from app.geo.bundle import Bundle
from app.geo.coordinates import CoordinateError, UnknownNotation, grid_reference, parse_position
from app.geo.notations import LINK, PLUS_CODE, is_short_code
from app.geo.places import Place
from app.geo.point import Floats, Point, as_array, distance_km, great_circle_km
from app.geo.roads.travel import LONG_WALK_METRES
from app.geo.search.fit import Doubt, Sureness
from app.geo.search.ranking import Match
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.maps.schemas import Location, Locations, Surroundings
from app.maps.service import bundle_of
from app.operations.context import OperationContext
from app.units.models import Unit

FAR_KM = 50
RECORDS_SAMPLED = 300
# For a point at one of these the road network, which is slow to load, need not be asked.
ON_A_ROAD = ("junction", "address")


class Area(NamedTuple):
    """Where an operation takes place: by its records, and by its map."""

    records: Floats
    bounds: tuple[float, float, float, float] | None

    @property
    def centre(self) -> Point | None:
        return Point(*np.median(self.records, axis=0).tolist()) if len(self.records) else None

    @property
    def middle(self) -> Point | None:
        """Of the map."""
        if not self.bounds:
            return None
        west, south, east, north = self.bounds
        return Point((south + north) / 2, (west + east) / 2)

    def km_to(self, point: Point) -> float:
        """To the nearest record or the map's edge; 0 while there is nothing to compare with."""
        distances = great_circle_km(self.records, np.array(point)).tolist()
        # One mistyped record must not make the next mistake look plausible.
        nearest = sorted(distances)[1:2] if len(distances) > 2 else distances
        if self.bounds:
            west, south, east, north = self.bounds
            edge = Point(min(max(point.lat, south), north), min(max(point.lon, west), east))
            nearest.append(distance_km(point, edge))
        return float(min(nearest, default=0))


def find_locations(ctx: OperationContext, text: str, limit: int) -> Locations:
    """Coordinates are taken as they are, and never replaced by a place nearby."""
    bundle, area = bundle_of(ctx), _area(ctx)
    near, problem = area.centre or area.middle, None
    try:
        return Locations(items=[_read_position(text, near, bundle)])
    except UnknownNotation:
        pass
    except CoordinateError as error:
        problem = f"{str(error)[0].upper()}{str(error)[1:]}."
        if (point_swapped := _if_swapped(text)) is not None:
            return Locations(items=[point_swapped], problem=problem)
        if LINK.match(text.strip()):
            return Locations(items=[], problem=problem)
    if bundle is None:
        no_map = "No map is imported to search in. Give coordinates, or click the map."
        return Locations(items=[], problem=problem or no_map)
    matches = bundle.places.find(text, near, limit)
    problem = None if matches else problem or "The map has no such street or place."
    return Locations(items=[_matched(match) for match in matches], problem=problem)


def surroundings(ctx: OperationContext, point: Point) -> Surroundings:
    bundle, area = bundle_of(ctx), _area(ctx)
    nearest = bundle.places.nearest(point) if bundle else None
    warning, swapped = None, None
    if (km := area.km_to(point)) > FAR_KM:
        warning = f"This is {km:,.0f} km from the rest of the operation."
        if abs(point.lon) <= 90 and area.km_to(Point(point.lon, point.lat)) <= FAR_KM:
            warning += " Latitude and longitude look swapped."
            swapped = _coordinates(Point(point.lon, point.lat))
        elif min(map(area.km_to, _mirrored(point))) <= FAR_KM:
            warning += " Is a minus sign, or a W or S, missing?"
    elif bundle and not (
        nearest and nearest.kind in ON_A_ROAD and distance_km(point, nearest.point) < 0.03
    ):
        warning = _access_warning(bundle.roads.walk_metres(point))
    return Surroundings(
        nearest=_located(nearest) if nearest else None,
        mgrs=grid_reference(point),
        warning=warning,
        swapped=swapped,
    )


def middle_of(ctx: OperationContext) -> Point | None:
    """Of the operation's records, or else of its map."""
    area = _area(ctx)
    return area.centre or area.middle


def _access_warning(walk_metres: float | None) -> str | None:
    if walk_metres is None:
        return "This is outside the road map, so travel times are estimates."
    if math.isinf(walk_metres):
        return "Water lies between this and every road. Only air units are planned to it."
    if walk_metres > LONG_WALK_METRES:
        return (
            f"This is {round(walk_metres, -1):,.0f} m from a road, so travel times are estimates."
        )
    return None


def _read_position(text: str, near: Point | None, bundle: Bundle | None) -> Location:
    """A short plus code is completed by the locality after it, or else by the operation's."""
    code = PLUS_CODE.match(text.strip())
    if not code or not is_short_code(code[0]):
        return _coordinates(parse_position(text, near))
    locality = text.strip()[code.end() :].strip(" ,").partition(",")[0]
    if centres := bundle.places.locality(locality) if bundle else []:
        centre = min(centres, key=lambda each: distance_km(each, near or each))
        return _coordinates(parse_position(text, centre))
    reason = "A short plus code, taken to be near the operation."
    doubt = {"sureness": Sureness.LIKELY, "doubts": [Doubt.PARTIAL], "reason": reason}
    return _coordinates(parse_position(text, near)).model_copy(update=doubt)


def _mirrored(point: Point) -> list[Point]:
    return [
        Point(-point.lat, point.lon),
        Point(point.lat, -point.lon),
        Point(-point.lat, -point.lon),
    ]


def _if_swapped(text: str) -> Location | None:
    """Longitude first is plain to see where it exceeds 90. It is offered, not assumed."""
    try:
        point = parse_position(f"POINT({text.strip('()[] ').replace(', ', ' ').replace(',', ' ')})")
    except CoordinateError:
        return None
    return _coordinates(point).model_copy(
        update={"kind": "swapped_coordinates", "sureness": Sureness.LIKELY}
    )


def _area(ctx: OperationContext) -> Area:
    points: list[Point] = []
    for model in (Unit, Hospital, Incident):
        query = ctx.select(model).with_only_columns(model.lat, model.lon)
        rows = ctx.session.execute(query.order_by(model.id.desc()).limit(RECORDS_SAMPLED))
        points += map(Point._make, rows)
    bundle = bundle_of(ctx)
    return Area(as_array(points), bundle.manifest.bounds if bundle else None)


def _coordinates(point: Point) -> Location:
    return Location(name=f"{point.lat:.5f}, {point.lon:.5f}", kind="coordinates", **point._asdict())


def _matched(match: Match) -> Location:
    how = match._asdict() | {"doubts": list(match.doubts)}
    del how["place"]
    return _located(match.place).model_copy(update=how)


def _located(place: Place) -> Location:
    return Location(
        name=place.name, kind=place.kind, locality=place.locality, **place.point._asdict()
    )
