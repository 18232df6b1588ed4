"""Cached and updated times must equal a computation from scratch, by either search."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

from app.geo.point import Point, distance_km
from app.geo.roads.build import Road, Ways, build_graph
from app.geo.roads.network import RoadNetwork
from app.geo.roads.obstacles import Obstacle
from app.geo.travel import Mover
from tests.geo.sketch import at, box, line

SIDE, BLOCK = 22, 100
MOVERS = [Mover(55), Mover(5)]


def random_graph(random, same_speed=False):
    """A grid with gaps, one-way streets, parallel roads and loops."""
    ways, extra = Ways(), iter(range(SIDE**2, 10**6))

    def node(x, y):
        return x * SIDE + y, *at(x * BLOCK, y * BLOCK)

    def bend(x, y):
        return next(extra), *at(*(np.array([x, y]) + random.uniform(0.1, 0.4, 2)) * BLOCK)

    for x, y in np.ndindex(SIDE - 1, SIDE - 1):
        for end in ((x + 1, y), (x, y + 1), (x, y)):
            for _ in range(random.choice(3, p=[0.9, 0.1, 0] if end == (x, y) else [0.2, 0.7, 0.1])):
                kmh = 40 if same_speed else random.uniform(15, 90)
                road = Road(*random.permutation([kmh, kmh * (random.random() > 0.25)]))
                ways.add(road, [node(x, y), bend(x, y), bend(x, y), node(*end)])
    return build_graph(ways, np.array([at(x, y) for x in (0, 2100) for y in (0, 2100)]))


def random_point(random):
    return at(*random.uniform(-300, SIDE * BLOCK + 200, 2))


def random_obstacle(random):
    corner, size = random.uniform(0, SIDE * BLOCK, 2), random.uniform(30, 700, 2)
    shape = box(*corner, *corner + size) if random.random() < 0.6 else line(corner, corner + size)
    return Obstacle.of(shape, random.choice([None, None, 2.5]))


@pytest.mark.parametrize("hierarchy", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_updated_times_equal_a_full_recomputation(seed, hierarchy):
    random = np.random.default_rng(seed)
    graph = random_graph(random)
    network, obstacles = RoadNetwork(graph, hierarchy), []
    points = [random_point(random) for _ in range(40)]
    for step in range(14):
        if step % 2:
            points = [*points[2:], *(random_point(random) for _ in range(3)), points[5]]
        elif step % 6 == 4:
            del obstacles[0]
        else:
            obstacles.append(random_obstacle(random))
        updated = network.travel(obstacles).times(points, MOVERS)
        fresh = RoadNetwork(graph, hierarchy=False).travel(obstacles).times(points, MOVERS)
        for name in ("road", "slow"):
            np.testing.assert_array_equal(updated.matrices[name], fresh.matrices[name])


@pytest.mark.parametrize("hierarchy", [False, True])
def test_each_drawn_route_is_as_long_as_its_time_says(hierarchy):
    random = np.random.default_rng(5)
    graph = random_graph(random, same_speed=True)
    travel = RoadNetwork(graph, hierarchy).travel([Obstacle.of(line((900, -50), (1000, 1700)))])
    points = [Point(*vertex) for vertex in random.choice(graph.vertices, 14)]
    times = travel.times(points, [Mover()]).matrices["road"]
    assert np.isfinite(times).mean() > 0.5
    for (one, other), expected in np.ndenumerate(times):
        route = travel.route(points[one], points[other], Mover())
        km = sum(distance_km(*leg) for leg in pairwise(route.path)) if route else np.inf
        assert km * 1.5 == pytest.approx(expected, abs=0.06)


def test_threads_with_different_closures_do_not_disturb_each_other():
    random = np.random.default_rng(9)
    graph = random_graph(random)
    closures = [[random_obstacle(random)] for _ in range(3)]
    jobs = [(closures[n % 3], [random_point(random) for _ in range(15)]) for n in range(24)]

    def answers(network, each):
        return list(each(lambda j: network.travel(j[0]).times(j[1], MOVERS).matrices["road"], jobs))

    with ThreadPoolExecutor(6) as pool:
        together = answers(RoadNetwork(graph, hierarchy=True), pool.map)
    np.testing.assert_array_equal(together, answers(RoadNetwork(graph), map))
