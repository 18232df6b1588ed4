"""What the location box asks: where is this text, and is this point plausible?"""

from typing import NamedTuple

import numpy as np

from app.geo.coordinates import CoordinateError, UnknownNotation, grid_reference, parse_position
from app.geo.places import Place
from app.geo.point import Floats, Point, as_array, distance_km, great_circle_km
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.maps.schemas import Location, Locations, Surroundings
from app.maps.service import bundle_of
from app.operations.context import OperationContext
from app.units.models import Unit

FAR_KM = 50
RECORDS_SAMPLED = 300


class Area(NamedTuple):
    """Where an operation takes place: by its records, and by its map."""

    records: Floats
    bounds: tuple[float, float, float, float] | None

    @property
    def centre(self) -> Point | None:
        return Point(*np.median(self.records, axis=0).tolist()) if len(self.records) else None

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
    try:
        point = parse_position(text)
    except UnknownNotation:
        problem = None
    except CoordinateError as error:
        problem = f"{error}."
        if (point_swapped := _if_swapped(text)) is not None:
            return Locations(items=[point_swapped], problem=problem)
    else:
        return Locations(items=[_coordinates(point)])
    bundle = bundle_of(ctx)
    if bundle is None:
        no_map = "No map is imported to search in. Give coordinates, or click the map."
        return Locations(items=[], problem=problem or no_map)
    places = bundle.places.search(text, _area(ctx).centre, limit)
    problem = None if places else problem or "The map has no such street or place."
    return Locations(items=[_located(place) for place in places], problem=problem)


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
    elif bundle and not nearest and not bundle.roads.covers(point):
        warning = "This is outside the road map, so travel times are estimates."
    return Surroundings(
        nearest=_located(nearest) if nearest else None,
        mgrs=grid_reference(point),
        warning=warning,
        swapped=swapped,
    )


def middle_of(ctx: OperationContext) -> Point | None:
    """Of the operation's records, or else of its map."""
    area = _area(ctx)
    if area.centre or not area.bounds:
        return area.centre
    west, south, east, north = area.bounds
    return Point((south + north) / 2, (west + east) / 2)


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
    return _coordinates(point).model_copy(update={"kind": "swapped_coordinates"})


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


def _located(place: Place) -> Location:
    return Location(
        name=place.name, kind=place.kind, locality=place.locality, **place.point._asdict()
    )
