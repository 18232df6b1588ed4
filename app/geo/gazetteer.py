"""Makes the search entries of a map from the raw places of an extract."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from app.geo.plane import Plane
from app.geo.point import Floats, Point, as_array
from app.geo.roads.graph import RoadGraph
from app.geo.search.areas import Border, with_localities
from app.geo.search.entries import Place

# Entries of one name and kind that are chained closer than this are one thing.
SAME_THING_METRES = {"street": 900, "bridge": 400, "tunnel": 2000, "address": 50}
OTHERWISE_METRES = 200


def search_entries(
    places: list[Place], graph: RoadGraph, borders: Sequence[Border] = ()
) -> list[Place]:
    plane = Plane.around(graph.vertices)
    return list(_without_repeats(with_localities([*places, *_junctions(graph)], borders), plane))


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
        where = (place.locality, place.town) if place.kind == "street" else None
        alike[place.name, place.kind, where].append(at)
    for (_, kind, _), members in alike.items():
        if len(members) == 1:
            yield places[members[0]]
            continue
        for cluster in _clusters(xy[members], SAME_THING_METRES.get(kind, OTHERWISE_METRES)):
            chosen = np.array(members)[cluster]
            offsets = xy[chosen] - xy[chosen].mean(axis=0)
            yield _merged(
                places[chosen[np.hypot(*offsets.T).argmin()]], [places[at] for at in chosen]
            )


def _merged(middle: Place, parts: list[Place]) -> Place:
    """What any part says of the thing holds for all of it."""
    names = dict.fromkeys(name for part in parts for name in part.also.split(";") if name)
    stated = [part.emergency for part in parts if part.emergency is not None]
    return middle._replace(
        beds=max(part.beds or 0 for part in parts) or None,
        also=";".join(names),
        areas=tuple(dict.fromkeys(area for part in parts for area in part.areas)),
        emergency=any(stated) if stated else None,
    )


def _clusters(xy: Floats, metres: float) -> Iterator[list[int]]:
    tree, unseen = KDTree(xy), set(range(len(xy)))
    while unseen:
        cluster = [unseen.pop()]
        for member in cluster:  # grows while it is walked
            joined = unseen.intersection(tree.query_ball_point(xy[member], metres))
            unseen -= joined
            cluster.extend(joined)
        yield cluster
