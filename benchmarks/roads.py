"""Measures road travel times on a large generated network.

    python benchmarks/roads.py [--junctions 250000] [--places 500] [--full-grid] [--seed 0]

The network is a warped grid with arterial roads, one-way streets, missing links and a river with
few bridges. `--full-grid` keeps every link and has no river: the hardest case for a hierarchy.
It exits with status 1 if a target is missed or an updated time differs from a recomputed one.
"""

import argparse
import math
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

import numpy as np

from app.geo.plane import Plane
from app.geo.point import Point
from app.geo.roads.build import Road, Ways, build_graph
from app.geo.roads.graph import RoadGraph
from app.geo.roads.network import RoadNetwork
from app.geo.roads.obstacles import Obstacle
from app.geo.travel import Mover

BLOCK_METRES = 110
ARTERIAL_EVERY = 12
BRIDGE_EVERY = 5 * ARTERIAL_EVERY
PLANE = Plane(Point(48.0, 11.0))
TRUCK = [Mover()]


def generate(path: Path, side: int, full_grid: bool, seed: int) -> None:
    random = np.random.default_rng(seed)
    metres = np.indices((side, side)).transpose(1, 2, 0) * float(BLOCK_METRES)
    metres += random.uniform(-25, 25, metres.shape) + 300 * np.sin(metres[..., ::-1] / 4000)
    positions = PLANE.lift(metres).reshape(-1, 2)
    nodes = [(node, lat, lon) for node, (lat, lon) in enumerate(positions.tolist())]
    ways = Ways()
    for line in range(side):
        arterial = line % ARTERIAL_EVERY == 0
        for first, stride in ((line * side, 1), (line, side)):
            for step, luck in enumerate(random.random(side - 1)):
                in_river = stride == 1 and step == side // 2 and line % BRIDGE_EVERY > 0
                if not full_grid and (in_river or (luck < 0.15 and not arterial)):
                    continue
                road = Road(60, 60) if arterial else Road(28, 0 if luck > 0.95 else 28)
                ways.add(road, (nodes[first + step * stride], nodes[first + (step + 1) * stride]))
    corners = [0, side - 1, -side, -1]
    build_graph(ways, positions[corners]).save(path)


def timed(label: str, action: Callable[[], object], target: float = math.inf) -> bool:
    started = time.perf_counter()
    action()
    seconds = time.perf_counter() - started
    print(f"{label:<44}{seconds:8.3f} s{'  MISSED' if seconds > target else ''}")
    return seconds <= target


def square(centre: Point, half_metres: float) -> dict[str, object]:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * half_metres
    return {"type": "Polygon", "coordinates": [Plane(centre).lift(corners)[:, ::-1].tolist()]}


def measure(path: Path, side: int, count: int, seed: int) -> bool:
    metres = np.random.default_rng(seed).uniform(0.03, 0.97, (count + 1, 2)) * side * BLOCK_METRES
    new, *places = (Point(*position) for position in PLANE.lift(metres).tolist())
    network = RoadNetwork(RoadGraph.load(path))
    graph, obstacles = network.graph, list[Obstacle]()
    print(f"{graph.junction_count} junctions, {len(graph.low)} edges, {count} places")

    def update() -> np.ndarray:
        return network.travel(obstacles).times(places, TRUCK).matrices["road"]

    met = [timed("first times in a new process", update), timed("nothing changed", update)]
    places.append(new)
    met.append(timed("one new incident", update, 0.3))

    # The middle of the longest route is on a road that many others use too.
    for label, half_metres, slowdown in (
        ("a busy road closed", 20, None),
        ("a second one", 20, None),
        ("an area of 3 x 3 km slowed", 1500, 3.0),
        ("an area of 3 x 3 km closed", 1500, None),
    ):
        before = update()
        ends = np.unravel_index(np.where(np.isinf(before), 0, before).argmax(), before.shape)
        route = network.travel(obstacles).route(places[ends[0]], places[ends[1]], TRUCK[0])
        assert route is not None
        obstacles.append(
            Obstacle.of(square(route.path[len(route.path) // 2], half_metres), slowdown)
        )
        met.append(timed(label, update, 2))
        print(f"  which changed {(update() != before).mean():.1%} of the times")
    del obstacles[0]
    met.append(timed("a road reopened", update, 2))
    travel, legs = network.travel(obstacles), list(pairwise(places[:201]))
    timed("200 routes", lambda: [travel.route(*leg, TRUCK[0]) for leg in legs])

    unit = 2**20 if sys.platform == "darwin" else 2**10
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"{'peak memory':<44}{megabytes:8.0f} MB")
    plain = RoadNetwork(graph, hierarchy=False).travel(obstacles)
    equal = np.array_equal(update(), plain.times(places, TRUCK).matrices["road"])
    print(f"equal to a full recomputation by Dijkstra: {equal}")
    return all(met) and megabytes < 1000 and equal


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--junctions", type=int, default=250_000)
    parser.add_argument("--places", type=int, default=500)
    parser.add_argument("--full-grid", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    side = math.isqrt(options.junctions) + 1
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "roads.npz")
        # Importing is a process of its own in the product too, so its memory does not count.
        with ProcessPoolExecutor(1) as pool:
            job = pool.submit(generate, path, side, options.full_grid, options.seed)
            timed("generating and importing", job.result)
        return 0 if measure(path, side, options.places, options.seed) else 1


if __name__ == "__main__":
    sys.exit(main())
