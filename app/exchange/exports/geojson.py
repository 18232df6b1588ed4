"""The map as it stands, as one feature collection."""

from collections.abc import Iterator
from typing import Any

import shapely

from app.closures.service import active_closures
from app.exchange.alerts.models import Alert
from app.exchange.alerts.views import is_on_map
from app.exchange.exports.plan_rows import Destinations
from app.exchange.exports.tables import TABLES
from app.operations.context import OperationContext
from app.planning.store.plans import latest_plan
from app.units.models import Unit

Feature = dict[str, Any]

ALERT_PROPERTIES = ("id", "headline", "event", "severity", "status", "area", "expires_at")


def feature_collection(ctx: OperationContext) -> dict[str, Any]:
    features = [*_points(ctx), *_areas(ctx), *_routes(ctx)]
    return {"type": "FeatureCollection", "name": ctx.operation.name, "features": features}


def _points(ctx: OperationContext) -> Iterator[Feature]:
    """With the flat properties of the lists, which is what GIS programs can filter on."""
    for name in ("incidents", "units", "hospitals", "patients"):
        table = TABLES[name]
        if ctx.actor.role not in table.roles:
            continue
        for cells in table.cells(ctx):
            row = dict(zip(table.columns, cells, strict=True))
            if not (row.get("closed_at") or row.get("retired") or row.get("closed")):
                point = {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]}
                yield _feature(name.removesuffix("s"), point, row)


def _areas(ctx: OperationContext) -> Iterator[Feature]:
    for closure in active_closures(ctx):
        terms = {name: getattr(closure, name) for name in ("id", "name", "speed_factor", "until")}
        yield _feature("closure", closure.geometry, terms)
    for alert in ctx.all(Alert, is_on_map(ctx)):
        if alert.geometry:
            facts = {name: getattr(alert, name) for name in ALERT_PROPERTIES}
            yield _feature("alert", alert.geometry, facts)


def _routes(ctx: OperationContext) -> Iterator[Feature]:
    """Straight from stop to stop: they show the order of the work, not the roads."""
    destinations, names = Destinations(ctx), {unit.id: unit.name for unit in ctx.all(Unit)}
    for route in latest_plan(ctx).routes:
        if shown := [stop for stop in route.stops if not destinations.is_withheld(stop)]:
            places: list[Any] = [route.start, *map(destinations.of, shown)]
            line = {"type": "LineString", "coordinates": [[at.lon, at.lat] for at in places]}
            facts = {"id": route.unit_id, "name": names[route.unit_id], "stops": len(route.stops)}
            yield _feature("route", line, facts)


def _wound(geometry: dict[str, Any]) -> dict[str, Any]:
    """RFC 7946 has outer rings run anticlockwise, and holes clockwise."""
    if geometry["type"] == "GeometryCollection":
        return geometry | {"geometries": list(map(_wound, geometry["geometries"]))}
    if geometry["type"] == "MultiPolygon":
        return geometry | {"coordinates": list(map(_wound_rings, geometry["coordinates"]))}
    if geometry["type"] == "Polygon":
        return geometry | {"coordinates": _wound_rings(geometry["coordinates"])}
    return geometry


def _wound_rings(rings: list[Any]) -> list[Any]:
    return [
        ring if shapely.LinearRing(ring).is_ccw == (at == 0) else ring[::-1]
        for at, ring in enumerate(rings)
    ]


def _feature(layer: str, geometry: dict[str, Any], properties: dict[str, Any]) -> Feature:
    return {
        "type": "Feature",
        "id": f"{layer}-{properties['id']}",
        "geometry": _wound(geometry),
        "properties": {"layer": layer, **properties},
    }
