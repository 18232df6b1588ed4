"""Turns the ways of a map into a graph of junctions."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from app.geo.arrays import Flags, Ints, offsets, owners, steps
from app.geo.plane import Plane
from app.geo.point import Floats, great_circle_km
from app.geo.roads.dissection import dissection_ranks
from app.geo.roads.graph import RoadGraph

# A part that no road joins to the rest is a real island or river bank if it has this share of
# the largest part's length, or this many kilometres. Anything smaller is a stray.
ISLAND_SHARE = 0.25
ISLAND_KM = 100
LONGEST_NAME = 80
# The crew stops to look at the water, and crosses at a walk.
FORD_MINUTES = 3

Speeds = NDArray[np.float32]


class NoRoads(ValueError):
    """Nothing that a vehicle could drive on and return from."""


class Road(NamedTuple):
    """How a way may be driven. A speed of 0 forbids that direction."""

    forward_kmh: float
    backward_kmh: float
    fenced: bool = False
    name: str = ""


class Ways:
    """Collects drivable ways compactly, as a map is read."""

    def __init__(self) -> None:
        self.roads: list[Road] = []
        self.lengths = array("q")
        self.node_ids = array("q")
        self.positions = array("d")
        self.barriers: set[int] = set()
        self.fords: set[int] = set()

    def add(self, road: Road, nodes: Iterable[tuple[int, float, float]]) -> None:
        """Add a way through two or more nodes, each as (id, lat, lon)."""
        before = len(self.node_ids)
        for node_id, lat, lon in nodes:
            self.node_ids.append(node_id)
            self.positions.extend((lat, lon))
        self.lengths.append(len(self.node_ids) - before)
        self.roads.append(road)


class Edges(NamedTuple):
    """Pieces of way between junctions. Each pair of columns is for its start and its end."""

    way: Ints
    vertex: Ints
    junction: Ints

    def only(self, chosen: Flags | Ints) -> "Edges":
        return Edges(self.way[chosen], self.vertex[chosen], self.junction[chosen])


def build_graph(ways: Ways, outline: Floats) -> RoadGraph:
    if not ways.roads:
        raise NoRoads
    positions = np.array(ways.positions).reshape(-1, 2)
    speeds = np.array([road[:2] for road in ways.roads], dtype=np.float32)
    edges = _split_at_junctions(ways)
    edges = edges.only(_connected(edges, speeds[edges.way] > 0, positions))
    edges = _in_dissection_order(edges, positions)

    kmh = _slowed_by_fords(speeds[edges.way], edges, ways, positions)
    reverse = edges.vertex[:, 0] > edges.vertex[:, 1]
    counts = np.abs(edges.vertex[:, 1] - edges.vertex[:, 0]) + 1
    edge = owners(counts)
    vertices = edges.vertex[edge, 0] + np.where(reverse[edge], -1, 1) * steps(counts)
    names, name = np.unique([road.name[:LONGEST_NAME] for road in ways.roads], return_inverse=True)
    return RoadGraph(
        low=edges.junction[:, 0].copy(),
        high=edges.junction[:, 1].copy(),
        kmh=np.where(reverse[:, None], kmh[:, ::-1], kmh),
        fenced=np.array([road.fenced for road in ways.roads])[edges.way],
        name=name[edges.way],
        names=names,
        first_vertex=offsets(counts),
        vertices=positions[vertices],
        outline=outline,
    )


def _split_at_junctions(ways: Ways) -> Edges:
    node_ids, lengths = np.array(ways.node_ids), np.array(ways.lengths)
    _, node, uses = np.unique(node_ids, return_inverse=True, return_counts=True)
    way, bounds = owners(lengths), offsets(lengths)
    barrier = np.isin(node_ids, list(ways.barriers))
    is_cut = (uses[node] > 1) | barrier
    is_cut[bounds[:-1]] = is_cut[bounds[1:] - 1] = True
    cuts = np.flatnonzero(is_cut)
    vertex = np.column_stack([cuts[:-1], cuts[1:]])[way[cuts[:-1]] == way[cuts[1:]]]
    # Every edge that ends at a barrier gets a junction of its own there.
    junction, blocked = node[vertex], barrier[vertex]
    junction[blocked] = len(uses) + np.arange(blocked.sum())
    return Edges(way[vertex[:, 0]], vertex, junction)


def _slowed_by_fords(kmh: Speeds, edges: Edges, ways: Ways, positions: Floats) -> Speeds:
    """The delay is spread over the edge. A ford at a junction gives half to each edge there."""
    if not ways.fords:
        return kmh
    is_ford = np.isin(np.array(ways.node_ids), list(ways.fords))
    first, last = np.sort(edges.vertex, axis=1).T
    passed = np.cumsum(is_ford) - is_ford / 2
    hours = (passed[last] - passed[first]) * FORD_MINUTES / 60
    covered = _km_covered(positions)
    km = np.maximum(covered[last] - covered[first], 1e-6)
    return np.asarray(kmh / (1 + kmh * (hours / km)[:, None]), dtype=np.float32)


def _km_covered(positions: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(great_circle_km(positions[:-1], positions[1:]))])


def _connected(edges: Edges, allowed: Flags, positions: Floats) -> Flags:
    """The edges of the large parts in which every junction can reach every other."""
    arcs = np.vstack([edges.junction[allowed[:, 0]], edges.junction[allowed[:, 1], ::-1]])
    size = edges.junction.max() + 1
    links = coo_array((np.ones(len(arcs)), (arcs[:, 0], arcs[:, 1])), shape=(size, size))
    part = connected_components(links, connection="strong")[1][edges.junction]
    inside = part[:, 0] == part[:, 1]
    covered = _km_covered(positions)
    lengths = covered[edges.vertex[:, 1]] - covered[edges.vertex[:, 0]]
    part_km = np.bincount(part[:, 0], weights=lengths * inside)
    if part_km.max() == 0:
        raise NoRoads
    large = part_km[part[:, 0]] >= min(ISLAND_SHARE * part_km.max(), ISLAND_KM)
    return np.asarray(inside & large)


def _in_dissection_order(edges: Edges, positions: Floats) -> Edges:
    """Renumber the junctions, turn each edge to run from low to high, and sort the edges."""
    _, first_use, junction = np.unique(edges.junction, return_index=True, return_inverse=True)
    junction = junction.reshape(-1, 2)
    places = positions[edges.vertex.ravel()[first_use]]
    junction = dissection_ranks(Plane.around(places).flatten(places), junction)[junction]
    turn = (junction[:, 0] > junction[:, 1])[:, None]
    vertex = np.where(turn, edges.vertex[:, ::-1], edges.vertex)
    junction.sort(axis=1)
    return Edges(edges.way, vertex, junction).only(np.lexsort(junction.T[::-1]))
