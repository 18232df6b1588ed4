"""Where an exercise can happen: the addresses and landmarks around one point of a map."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

import numpy as np

from app.exercise.scenarios.recipe import Focus
from app.geo.bundle import Bundle
from app.geo.places import Place
from app.geo.plane import Plane
from app.geo.point import Floats, Point, as_array, distance_km, great_circle_km

RADIUS_KM = 6
# With fewer addresses than this, calls come from junctions too, or else from open ground.
ENOUGH_SITES = 100
OPEN_GROUND_KM = 3
LARGEST_SAMPLE = 1000
LONGEST_NAME = 120
LANDMARKS = (
    *("hospital", "fire_station", "ambulance_station", "police", "station", "bridge", "street"),
    *("school", "university", "sports_centre", "marketplace", "townhall", "nursing_home"),
)


class Region:
    """Without a map, or far from what it covers, all places are nameless open ground."""

    def __init__(self, bundle: Bundle | None, centre: Point) -> None:
        self.centre = centre
        self._bundle = bundle
        self._landmarks = [_tidied(place) for place in self._around(*LANDMARKS)]
        self._sites = self._around("address")
        if len(self._sites) < ENOUGH_SITES:
            self._sites += self._around("junction")
        if len(self._sites) < ENOUGH_SITES:
            self._sites += _open_ground(centre)
        self._positions = _positions(self._sites)

    def landmarks(self, *kinds: str) -> list[Place]:
        return [place for place in self._landmarks if place.kind in kinds]

    def foci(self, focus: Focus, random: Random) -> list[Point]:
        """Any map with a river has bridges, so they stand in for its course."""
        if focus == Focus.RIVER and (bridges := self.landmarks("bridge")):
            return [bridge.point for bridge in bridges]
        if focus == Focus.RAILWAY and (stations := self.landmarks("station")):
            return [random.choice(stations).point]
        return [self.site_near([self.centre], 1, random).point]

    def site_near(self, foci: Sequence[Point], spread_km: float, random: Random) -> Place:
        km = great_circle_km(self._positions[:, None], as_array(foci)).min(axis=1)
        likelihood = np.exp(-(((km - km.min()) / spread_km) ** 2)).cumsum()
        return _tidied(self._sites[int(likelihood.searchsorted(random.random() * likelihood[-1]))])

    def road_at(self, place: Place) -> dict[str, Any] | None:
        """As GeoJSON, from one junction to the next."""
        section = self._bundle and self._bundle.roads.section_at(place.point)
        if not section:
            return None
        return {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in section.path]}

    def _around(self, *kinds: str) -> list[Place]:
        places = self._bundle.places.of_kind(*kinds) if self._bundle else []
        km = great_circle_km(_positions(places), np.array(self.centre))
        return [place for place, away in zip(places, km, strict=True) if away <= RADIUS_KM]


def busiest(points: Sequence[Point]) -> Point:
    """The point with most others close by: a town, where their mean might be a lake."""
    sample = as_array(points[:: math.ceil(len(points) / LARGEST_SAMPLE)])
    nearness = np.exp(-((great_circle_km(sample[:, None], sample) / 3) ** 2)).sum(axis=1)
    return Point(*sample[nearness.argmax()].tolist())


def nearest_first(places: Sequence[Place], point: Point) -> list[Place]:
    return sorted(places, key=lambda place: distance_km(point, place.point))


def shifted(point: Point, east_km: float, north_km: float) -> Point:
    lat, lon = Plane(point).lift(np.array([east_km, north_km]) * 1000).tolist()
    return Point(round(min(90, max(-90, lat)), 6), round(lon, 6))


def patch(centre: Point, radius_km: float, random: Random) -> dict[str, Any]:
    """An uneven round area, as GeoJSON."""
    ring = []
    for angle in np.linspace(0, math.tau, 14, endpoint=False):
        reach = radius_km * random.uniform(0.8, 1.2)
        lat, lon = shifted(centre, reach * math.cos(angle), reach * math.sin(angle))
        ring.append([lon, lat])
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def _tidied(place: Place) -> Place:
    """A map's names may hold anything, and a record's may not."""
    name, locality = (
        "".join(filter(str.isprintable, text)).strip()[:LONGEST_NAME]
        for text in (place.name, place.locality)
    )
    return place._replace(name=name, locality=locality)


def _positions(places: Sequence[Place]) -> Floats:
    return as_array([place.point for place in places])


def _open_ground(centre: Point) -> list[Place]:
    steps = np.linspace(-OPEN_GROUND_KM, OPEN_GROUND_KM, 41)
    offsets = [(east, north) for east in steps for north in steps]
    inside = (offset for offset in offsets if math.hypot(*offset) <= OPEN_GROUND_KM)
    return [Place("", "ground", shifted(centre, *offset)) for offset in inside]
