import math

import pytest

from app.geo.point import along, distance_km
from app.geo.roads.obstacles import Obstacle
from app.geo.travel import Mover
from tests.geo.sketch import Sketch, at, box, line, river_town

KM = 1.5  # minutes


def minutes(network, origin, destination, *obstacles, mover=Mover()):  # noqa: B008
    """The time by the matrix, having checked that the route agrees."""
    travel, points = network.travel(obstacles), [at(*origin), at(*destination)]
    time, route = travel.times(points, [mover]).minutes(0, 0, 1), travel.route(*points, mover)
    assert (route.minutes if route else math.inf) == pytest.approx(time)
    return pytest.approx(time, rel=0.004)


@pytest.fixture
def town(imported):
    return imported(river_town()).roads


def test_the_route_goes_round_by_the_bridge(town):
    assert minutes(town, (500, 0), (500, 1000)) == 2 * KM
    route = town.travel().route(at(500, 0), at(500, 1000), Mover())
    assert distance_km(along(route.path, 0.5), at(0, 500)) < 0.002


def test_the_walk_to_the_road_is_added_but_not_between_neighbours(town):
    assert minutes(town, (500, 0), (1500, 200)) == KM + 2
    assert minutes(town, (1500, 200), (1510, 200)) == 0.1
    assert minutes(town, (1500, 200), (1500, 200)) == 0


def test_a_bridge_is_not_entered_from_the_side(town):
    assert minutes(town, (100, 300), (1100, 0)) == 3 + KM


def test_air_units_fly_over_closures_and_far_points_are_estimated(town):
    everything = Obstacle.of(box(-500, -500, 4000, 4000))
    assert minutes(town, (500, 0), (500, 1000), everything, mover=Mover(120, air=True)) == 0.5
    assert minutes(town, (0, 0), (-10_000, 0)) == 13 * KM
    assert list(town.travel().times([at(0, 0), at(-10_000, 0)], [Mover()]).estimated) == [0, 1]


def test_unit_speed_scales_but_a_walker_gains_nothing_on_a_motorway(imported):
    roads = imported(Sketch().road((0, 0), (8000, 0), highway="motorway", oneway="no")).roads
    assert minutes(roads, (0, 0), (8000, 0)) == 5
    assert minutes(roads, (0, 0), (8000, 0), mover=Mover(50)) == 4
    assert minutes(roads, (0, 0), (8000, 0), mover=Mover(5)) == 96


def test_one_way_streets_hold_within_a_single_edge(imported):
    ring = Sketch().road((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0), oneway="yes")
    roads = imported(ring).roads
    assert minutes(roads, (200, 0), (700, 0)) == 0.5 * KM
    assert minutes(roads, (700, 0), (200, 0)) == 3.5 * KM


def test_a_stray_island_is_not_snapped_to(imported):
    roads = imported(river_town().road((1400, 100), (1600, 100))).roads
    assert minutes(roads, (500, 0), (1500, 100)) == KM + 1


def test_bollards_stop_vehicles_and_gates_do_not(imported):
    for barrier, km in (("bollard", 7), ("gate", 1)):
        roads = imported(river_town().node((1000, 0), barrier=barrier)).roads
        assert minutes(roads, (500, 0), (1500, 0)) == km * KM


def test_closing_bridges_diverts_and_then_cuts_off(town):
    west, east = Obstacle.of(line((-50, 500), (50, 500))), Obstacle.of(box(2900, 400, 3100, 600))
    assert town.roads_under(west) == ["West Bridge"]
    assert minutes(town, (500, 0), (500, 1000), west) == 6 * KM
    assert minutes(town, (500, 0), (500, 1000), west, east) == math.inf
    assert minutes(town, (500, 0), (500, 1000)) == 2 * KM


def test_a_barrier_cuts_a_road_only_where_it_stands(town):
    barrier = Obstacle.of(line((900, 2000), (1100, 2000)))
    assert minutes(town, (1000, 1000), (1000, 1900), barrier) == 0.9 * KM
    assert minutes(town, (1000, 2100), (1000, 2900), barrier) == 0.8 * KM
    assert minutes(town, (1000, 1900), (1000, 2100), barrier) == math.inf


def test_a_clicked_road_closes_without_its_cross_street(town):
    section = town.section_at(at(1005, 1500))
    clicked = Obstacle.of({"type": "LineString", "coordinates": [p[::-1] for p in section.path]})
    assert [section.name] == town.roads_under(clicked) == ["Hill Road"]
    assert minutes(town, (500, 1000), (1500, 1000), clicked) == KM
    assert minutes(town, (500, 1000), (1000, 1100), clicked) == 0.5 * KM + 1  # the rest on foot
    assert minutes(town, (500, 1000), (1000, 2000), clicked) == math.inf


def test_a_point_in_a_closed_area_is_cut_off(town):
    assert minutes(town, (0, 0), (2000, 0), Obstacle.of(box(1950, -50, 2050, 50))) == math.inf


def test_of_overlapping_slowdowns_the_worst_counts(town):
    mud, water = Obstacle.of(box(1000, -9, 2000, 9), 2), Obstacle.of(box(1500, -9, 2000, 9), 3)
    assert minutes(town, (500, 0), (2500, 0), mud, water) == (1 + 0.5 * 2 + 0.5 * 3) * KM


def test_an_area_that_crosses_itself_closes_both_its_halves(town):
    ring = line((-99, 400), (3099, 600), (3099, 400), (-99, 600), (-99, 400))["coordinates"]
    bow_tie = Obstacle.of({"type": "Polygon", "coordinates": [ring]})
    assert sorted(town.roads_under(bow_tie)) == ["East Bridge", "West Bridge"]


def test_an_area_as_wide_as_the_earth_closes_everything(town):
    ring = [[-180, -85], [180, -85], [180, 85], [-180, 85], [-180, -85]]
    assert len(town.roads_under(Obstacle.of({"type": "Polygon", "coordinates": [ring]}))) == 5
