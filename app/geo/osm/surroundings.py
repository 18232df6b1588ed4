"""Collects, as an extract is read, what the roads' `Ground` and timed closures are made of."""

from collections import defaultdict
from collections.abc import Sequence

import shapely

from app.geo.osm.conditions import closing_conditions
from app.geo.osm.road_tags import Tags, closing_tag, is_bridge, is_ford, is_tunnel
from app.geo.point import Point
from app.geo.roads.build import Road
from app.geo.roads.ground import Ground

# In degrees: 25 to 55 m, and about 5 hectares. A pond is soon walked round.
_BESIDE, _SMALLEST_LAKE = 0.0005, 6e-6

LonLat = tuple[float, float]


class Surroundings:
    def __init__(self) -> None:
        # For each condition, the lines of the roads that are closed while it holds.
        self.timed_closures = defaultdict[str, list[list[LonLat]]](list)
        self._water: list[shapely.Geometry] = []
        self._path_bridges: list[shapely.Geometry] = []
        self._fenced: list[shapely.Geometry] = []
        self._tunnels: list[shapely.Geometry] = []
        self._buildings: list[shapely.Geometry] = []

    def add_node(self, tags: Tags, point: Point) -> None:
        if "addr:housenumber" in tags or "building" in tags:
            self._buildings.append(shapely.Point(point.lon, point.lat))

    def add_area(self, tags: Tags, shape: shapely.Geometry, is_water: bool) -> None:
        if tags.get("building", "no") not in ("no", "roof", "bridge"):
            self._buildings.append(shape)
        elif is_water and shape.area >= _SMALLEST_LAKE and _is_open_water(tags):
            self._water.append(shape)

    def add_way(self, tags: Tags, road: Road | None, nodes: list[tuple[int, float, float]]) -> None:
        def line() -> list[LonLat]:
            return [(lon, lat) for _, lat, lon in nodes]

        if road:
            for condition in closing_conditions(closing_tag(tags), nodes[0][1]):
                self.timed_closures[condition].append(line())
            if road.fenced:
                self._fenced.append(shapely.LineString(line()))
            if is_tunnel(tags):
                self._tunnels.append(self._fenced[-1])
        elif "highway" in tags and (is_bridge(tags) or is_ford(tags)):
            self._path_bridges.append(shapely.LineString(line()))
        elif tags.get("waterway") in ("river", "canal") and _is_open_water(tags):
            self._water.append(shapely.LineString(line()))

    def ground(self, sea: Sequence[shapely.Geometry]) -> Ground:
        water = [*self._water, *sea]
        footbridges = _near(self._path_bridges, water, 0)
        return Ground(
            water, footbridges, self._tunnels, _near(self._buildings, self._fenced, _BESIDE)
        )


def _is_open_water(tags: Tags) -> bool:
    return not is_tunnel(tags) and tags.get("intermittent") != "yes"


def _near(
    shapes: list[shapely.Geometry], others: list[shapely.Geometry], degrees: float
) -> list[shapely.Geometry]:
    if not others:
        return []
    found = shapely.STRtree(shapes).query(others, "dwithin", degrees)[1]
    return [shapes[at] for at in sorted(set(found.tolist()))]
