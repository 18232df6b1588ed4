import pytest

from app.geo.point import Point, along, distance_km
from app.geo.travel import Mover, StraightLines

PARIS, LONDON = Point(48.8566, 2.3522), Point(51.5074, -0.1278)


def test_distance():
    assert distance_km(PARIS, LONDON) == pytest.approx(343.6, abs=0.2)


def test_along_measures_length_not_vertices():
    path = [Point(0, 0), Point(0, 1), Point(0, 1), Point(0, 4)]
    assert along(path, 0.5) == pytest.approx((0, 2))
    assert (along(path, -1), along(path, 2), along(path[:1], 0.5)) == (path[0], path[3], path[0])


def test_along_crosses_the_date_line():
    assert along([Point(0, 179), Point(0, -179)], 0.75) == pytest.approx((0, -179.5))


def test_ground_units_detour_and_air_units_do_not():
    movers = [Mover(60), Mover(120, air=True)]
    times = StraightLines(1.5).times([PARIS, LONDON], movers)
    km = distance_km(PARIS, LONDON)
    for index, expected in enumerate([1.5 * km, km / 2]):
        route = StraightLines(1.5).route(PARIS, LONDON, movers[index])
        assert times.minutes(index, 0, 1) == pytest.approx(expected) == route.minutes
