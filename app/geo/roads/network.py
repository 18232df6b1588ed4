"""A road network in use: long-lived, shared between threads, and quick the second time."""

from collections.abc import Iterable
from functools import lru_cache, partial
from threading import Lock
from typing import NamedTuple

import numpy as np

from app.geo.arrays import Int32s
from app.geo.point import Point
from app.geo.roads.dijkstra import Dijkstra
from app.geo.roads.driving import Driving
from app.geo.roads.graph import RoadGraph
from app.geo.roads.ground import Ground
from app.geo.roads.index import RoadIndex
from app.geo.roads.obstacles import Conditions, Obstacle, footprint
from app.geo.roads.search import Search
from app.geo.roads.travel import TOP_KMH, RoadTravel
from app.geo.travel import StraightLines

# Up to this many junctions, plain searches are done before a hierarchy's code would have loaded.
TOWN_JUNCTIONS = 4000
LARGE_JUNCTIONS = 100_000


class RoadSection(NamedTuple):
    """A road from one junction to the next."""

    name: str
    path: list[Point]


class RoadNetwork:
    def __init__(
        self, graph: RoadGraph, hierarchy: bool | None = None, ground: Ground | None = None
    ) -> None:
        """`hierarchy` chooses the search method, which otherwise follows from the size."""
        self.graph = graph
        self._index = RoadIndex(graph, ground)
        self._hierarchy = graph.junction_count > TOWN_JUNCTIONS if hierarchy is None else hierarchy
        self._snap = lru_cache(20_000)(self._index.snap)
        self._footprint = lru_cache(1000)(partial(footprint, self._index))
        situations_kept = 2 if graph.junction_count > LARGE_JUNCTIONS else 6
        self._travel = lru_cache(situations_kept)(self._new_travel)
        self._latest_search: dict[str, Search] = {}
        self._lock = Lock()

    def travel(self, obstacles: Iterable[Obstacle] = (), detour_factor: float = 1.3) -> RoadTravel:
        """Travel under these obstacles. The detour factor is for points outside the map."""
        return self._travel(frozenset(obstacles), detour_factor)

    def covers(self, point: Point) -> bool:
        """Whether times to the point are by road, rather than estimated."""
        return self._snap(point) is not None

    def walk_metres(self, point: Point) -> float | None:
        """From the nearest road. Infinite across water, and None outside the map."""
        snap = self._snap(point)
        return snap.off_road_metres if snap else None

    def section_at(self, point: Point, within_metres: float = 40) -> RoadSection | None:
        """The road under a click. Its path, as a closure, closes that road and no other."""
        snap = self._index.nearest(point, within_metres)
        if snap is None:
            return None
        graph = self.graph
        edge = graph.edge_at(np.array([snap.spot]))[0]
        positions = graph.vertices[graph.first_vertex[edge] : graph.first_vertex[edge + 1]]
        name = str(graph.names[graph.name[edge]])
        return RoadSection(name, [Point(*position) for position in positions.tolist()])

    def roads_under(self, obstacle: Obstacle) -> list[str]:
        """The names of the roads that an obstacle covers, most covered first; "" for nameless."""
        stretches = self._footprint(obstacle.geometry).stretches
        names = self.graph.name[self.graph.edge_at(stretches[:, 0])]
        metres = np.bincount(names, weights=stretches[:, 1] - stretches[:, 0])
        covered = np.argsort(-metres, kind="stable")[: np.count_nonzero(metres)]
        return [str(name) for name in self.graph.names[covered]]

    def _new_travel(self, obstacles: frozenset[Obstacle], detour_factor: float) -> RoadTravel:
        placed = [(self._footprint(each.geometry), each.slowdown) for each in obstacles]
        off_map = StraightLines(detour_factor)
        return RoadTravel(self._index, Conditions(placed), self._snap, self._driving, off_map)

    def _driving(self, conditions: Conditions, profile: str) -> Driving:
        return Driving(self.graph, conditions, TOP_KMH[profile], partial(self._search, profile))

    def _search(self, profile: str, weights: Int32s) -> Search:
        """Start from the latest search, since most weights are as they were."""
        with self._lock:
            latest = self._latest_search.get(profile) or self._latest_search.get("road")
            search = latest.reweighted(weights) if latest else self._first_search(weights)
            self._latest_search[profile] = search
            return search

    def _first_search(self, weights: Int32s) -> Search:
        if not self._hierarchy:
            return Dijkstra(self.graph, weights)
        from app.geo.roads.hierarchy import Hierarchy  # numba is slow to import

        return Hierarchy(self.graph, weights)
