"""Makes the search entries of a map from the raw places of an extract."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from app.geo.places import SETTLEMENTS, Place
from app.geo.plane import Plane
from app.geo.point import Floats, Point, as_array
from app.geo.roads.graph import RoadGraph

TOWNS = ("city", "town", "village", "hamlet")
LOCALITY_METRES, CITY_METRES = 6000, 25_000
# Entries of one name and kind that are chained closer than this are one thing.
SAME_THING_METRES = {"street": 900, "bridge": 400, "tunnel": 2000, "address": 50}
OTHERWISE_METRES = 200


def search_entries(places: list[Place], graph: RoadGraph) -> list[Place]:
    plane = Plane.around(graph.vertices)
    return list(_without_repeats(_with_localities([*places, *_junctions(graph)], plane), plane))


def _with_localities(places: list[Place], plane: Plane) -> list[Place]:
    """Extracts seldom have whole borders, so a place belongs to the nearest settlement.

    Since that may be the wrong one, the nearest two towns and the nearest city also find it.
    """
    xy = _flatten(places, plane)

    def nearest(kinds: Sequence[str], metres: float, rank: int = 1) -> list[str]:
        members = [at for at, place in enumerate(places) if place.kind in kinds]
        found = KDTree(xy[members]).query(xy, [rank], distance_upper_bound=metres)[1]
        names = [places[at].name for at in members] + [""]
        return [names[at] for at in found.ravel().tolist()]

    towns = (nearest(TOWNS, LOCALITY_METRES, rank) for rank in (1, 2))
    around = zip(*towns, nearest(["city"], CITY_METRES), strict=True)
    return [
        place
        if place.kind in TOWNS
        else place._replace(
            locality=wider[0] if place.kind in SETTLEMENTS else locality,
            also=" ".join([place.also, *wider]),
        )
        for place, locality, wider in zip(
            places, nearest(SETTLEMENTS, LOCALITY_METRES), around, strict=True
        )
    ]


def _flatten(places: list[Place], plane: Plane) -> Floats:
    return plane.flatten(as_array([place.point for place in places]))


def _junctions(graph: RoadGraph) -> Iterator[Place]:
    names = graph.names.tolist()
    vertex = np.append(graph.first_vertex[:-1], graph.first_vertex[1:] - 1)
    junction, name = np.append(graph.low, graph.high), np.tile(graph.name, 2)
    _, distinct = np.unique(junction * len(names) + name, return_index=True)
    distinct = distinct[(graph.names != "")[name[distinct]]]
    for meeting in np.split(distinct, np.flatnonzero(np.diff(junction[distinct])) + 1):
        for one, other in combinations(name[meeting].tolist(), 2):
            point = Point(*graph.vertices[vertex[meeting[0]]].tolist())
            yield Place(f"{names[one]} & {names[other]}", "junction", point)


def _without_repeats(places: list[Place], plane: Plane) -> Iterator[Place]:
    """A street comes in many ways, and a hospital as a node and an area: keep the middle one."""
    xy = _flatten(places, plane)
    alike = defaultdict(list)
    for at, place in enumerate(places):
        alike[place.name, place.kind, place.locality if place.kind == "street" else ""].append(at)
    for (_, kind, _), members in alike.items():
        if len(members) == 1:
            yield places[members[0]]
            continue
        for cluster in _clusters(xy[members], SAME_THING_METRES.get(kind, OTHERWISE_METRES)):
            chosen = np.array(members)[cluster]
            offsets = xy[chosen] - xy[chosen].mean(axis=0)
            beds = max((places[at].beds or 0 for at in chosen), default=0) or None
            yield places[chosen[np.hypot(*offsets.T).argmin()]]._replace(beds=beds)


def _clusters(xy: Floats, metres: float) -> Iterator[list[int]]:
    tree, unseen = KDTree(xy), set(range(len(xy)))
    while unseen:
        cluster = [unseen.pop()]
        for member in cluster:  # grows while it is walked
            joined = unseen.intersection(tree.query_ball_point(xy[member], metres))
            unseen -= joined
            cluster.extend(joined)
        yield cluster
