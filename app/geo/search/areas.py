"""Works out which localities each place of a map lies in."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from app.geo.arrays import Ints
from app.geo.plane import Plane
from app.geo.point import Floats, as_array
from app.geo.search.entries import SETTLEMENTS, Place

TOWNS = ("city", "town", "village", "hamlet")
LOCALITY_METRES, CITY_METRES = 6000, 25_000
_DISTRICT_METRES = 1500
# OpenStreetMap's `admin_level` of a municipality is 8 in most countries, and 7 in some.
_MUNICIPAL_LEVELS = (8, 7)
_APART_METRES = 1e6


class Border(NamedTuple):
    name: str
    level: int
    shape: shapely.Geometry  # in longitude and latitude


def with_localities(places: list[Place], borders: Sequence[Border]) -> list[Place]:
    """A place belongs to the nearest settlement on its own side of any municipal border.

    Extracts often cut borders open, and then only the distance decides. A `town` that a place
    comes with is from its postal address, and is kept among its `areas`.
    """
    if not places:
        return []
    positions = as_array([place.point for place in places])
    inside, municipality = _inside(positions, borders)
    flat = Plane.around(positions).flatten(positions)
    # A third axis sets municipalities far apart, so that no search for the nearest leaves one.
    apart = np.column_stack([flat, municipality * _APART_METRES])

    def nearest(kinds: Sequence[str], metres: float, space: Floats = apart) -> list[str]:
        members = [at for at, place in enumerate(places) if place.kind in kinds]
        found = KDTree(space[members]).query(space, distance_upper_bound=metres)[1]
        names = [places[at].name for at in members] + [""]
        return [names[at] for at in found.tolist()]

    closest, hamlets = nearest(SETTLEMENTS, _DISTRICT_METRES), nearest(TOWNS, LOCALITY_METRES)
    towns, cities = nearest(TOWNS[:3], LOCALITY_METRES), nearest(["city"], CITY_METRES, flat)
    districts = nearest(SETTLEMENTS, LOCALITY_METRES)
    posted = _postal_towns(places, flat)
    bordered = {border.name for border in borders}
    located = []
    for at, place in enumerate(places):
        official = borders[municipality[at]].name if municipality[at] >= 0 else ""
        # A city with a border ends there. One without reaches as far as no other town is nearer.
        is_within = cities[at] in inside[at] or cities[at] not in bordered
        city = cities[at] if is_within and towns[at] in ("", cities[at]) else ""
        town = official or towns[at] or city or hamlets[at]
        locality = closest[at] or hamlets[at] or official or districts[at]
        if place.kind in SETTLEMENTS:
            locality = "" if place.kind in TOWNS else hamlets[at] or town
        stated = place.town or ("" if town else posted[at])
        areas = dict.fromkeys([stated, *place.areas, *inside[at], hamlets[at], towns[at], city])
        further = tuple(area for area in areas if area not in ("", locality, town))
        located.append(place._replace(locality=locality, town=town, areas=further))
    return located


def _postal_towns(places: list[Place], flat: Floats) -> list[str]:
    """The town of the nearest address, for an extract that ends short of that town's centre."""
    mapped = {"", *(place.name for place in places if place.kind in SETTLEMENTS)}
    members = [at for at, place in enumerate(places) if place.town not in mapped]
    found = KDTree(flat[members]).query(flat, distance_upper_bound=LOCALITY_METRES)[1]
    names = [places[at].town for at in members] + [""]
    return [names[at] for at in found.tolist()]


def _inside(positions: Floats, borders: Sequence[Border]) -> tuple[list[list[str]], Ints]:
    """For each position: the names of the borders around it, and its municipality's index or -1."""
    names: list[list[str]] = [[] for _ in positions]
    municipality = np.full(len(positions), -1)
    lat, lon = positions.T
    for at, border in sorted(enumerate(borders), key=lambda each: each[1].level):
        west, south, east, north = border.shape.bounds
        boxed = np.flatnonzero((lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))
        members = boxed[shapely.contains_xy(border.shape, lon[boxed], lat[boxed])]
        for member in members.tolist():
            names[member].append(border.name)
        if border.level in _MUNICIPAL_LEVELS:
            municipality[members] = at
    return names, municipality
