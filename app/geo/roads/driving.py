"""Times and paths between spots on the road, for one kind of unit under given conditions."""

from collections.abc import Callable, Sequence

import numpy as np

from app.geo.arrays import Int32s, Ints, owners, steps
from app.geo.point import Floats
from app.geo.roads.graph import RoadGraph
from app.geo.roads.obstacles import Conditions
from app.geo.roads.search import NO_ROAD, TICKS_PER_MINUTE, Anchor, Search, to_minutes, to_ticks


class Driving:
    def __init__(
        self,
        graph: RoadGraph,
        conditions: Conditions,
        top_kmh: float,
        search_for: Callable[[Int32s], Search],
    ) -> None:
        self._graph, self._conditions, self._top_kmh = graph, conditions, top_kmh
        edges = np.arange(len(graph.low))
        forward = self._along(edges, graph.start, graph.end)
        backward = self._along(edges, graph.end, graph.start)
        self._weights = np.maximum(np.column_stack([forward, backward]), 1)
        self._search = search_for(self._weights)

    def minutes(self, origins: Floats, destinations: Floats) -> Floats:
        """From each spot to each other."""
        ticks = self._search.table(self._anchors(origins), self._anchors(destinations))
        edges = self._graph.edge_at(origins)
        row, column = np.nonzero(edges[:, None] == self._graph.edge_at(destinations))
        direct = self._along(edges[row], origins[row], destinations[column])
        ticks[row, column] = np.minimum(ticks[row, column], direct)
        return to_minutes(ticks)

    def path(self, origin: float, destination: float) -> tuple[float, Floats] | None:
        """The minutes and the positions passed, or None if there is no road."""
        spots = np.array([origin, destination])
        edges = self._graph.edge_at(spots)
        start, end = self._anchors(spots)
        ticks, junctions = self._search.path(start, end)
        direct = self._along(edges[:1], spots[:1], spots[1:])[0]
        if edges[0] == edges[1] and direct <= min(ticks, NO_ROAD - 1):
            ticks, parts = direct, [self._graph.shape(origin, destination)]
        elif ticks < NO_ROAD:
            leave = self._end_of(edges[0], junctions[0], (start.to_low, start.to_high))
            enter = self._end_of(edges[1], junctions[-1], (end.from_low, end.from_high))
            first, last = self._graph.shape(origin, leave), self._graph.shape(enter, destination)
            parts = [first, self._shape_through(junctions), last]
        else:
            return None
        positions = np.vstack(parts)
        moved = np.abs(np.diff(positions, axis=0)).sum(axis=1) > 1e-9
        return int(ticks) / TICKS_PER_MINUTE, positions[np.append(True, moved)]

    def _along(self, edges: Ints, origins: Floats, destinations: Floats) -> Int32s:
        """Ticks between spots that share an edge."""
        backward = (destinations < origins).astype(np.int64)
        kmh = np.minimum(self._graph.kmh[edges, backward], self._top_kmh)
        metres = self._conditions.effort(origins, destinations)
        minutes = np.where(kmh > 0, metres * 0.06 / np.maximum(kmh, 1e-3), np.inf)
        # Whoever stands at a junction may leave it by any street, even on a one-way edge.
        return to_ticks(np.where(metres < 0.5, 0, minutes))

    def _anchors(self, spots: Floats) -> list[Anchor]:
        graph = self._graph
        edges = graph.edge_at(spots)
        ends = graph.start[edges], graph.end[edges]
        columns = [graph.low[edges], graph.high[edges]]
        leaving = [self._along(edges, spots, end) for end in ends]
        arriving = [self._along(edges, end, spots) for end in ends]
        return [Anchor(*row) for row in np.column_stack([*columns, *leaving, *arriving]).tolist()]

    def _end_of(self, edge: int, junction: int, ticks: Sequence[int]) -> float:
        """The spot at which an edge meets a junction; on a loop, the quicker of its two."""
        graph = self._graph
        is_loop = graph.low[edge] == graph.high[edge]
        at_low = ticks[0] <= ticks[1] if is_loop else junction == graph.low[edge]
        return float(graph.start[edge] if at_low else graph.end[edge])

    def _shape_through(self, junctions: Ints) -> Floats:
        graph = self._graph
        tails, heads = junctions[:-1], junctions[1:]
        backward = (heads < tails).astype(np.int64)
        keys = np.minimum(tails, heads) * graph.junction_count + np.maximum(tails, heads)
        edges = np.searchsorted(graph.pair_keys, keys)
        beyond = np.searchsorted(graph.pair_keys, keys, side="right")
        for hop in np.flatnonzero(beyond - edges > 1):
            edges[hop] += self._weights[edges[hop] : beyond[hop], backward[hop]].argmin()
        counts = graph.first_vertex[edges + 1] - graph.first_vertex[edges]
        hops, step = owners(counts), steps(counts)
        step = np.where(backward[hops], counts[hops] - 1 - step, step)
        vertices: Ints = graph.first_vertex[edges[hops]] + step
        return graph.vertices[vertices]
