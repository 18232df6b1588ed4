"""Water, tunnels, barriers, fords and the map's own closures."""

import math
from datetime import datetime
from pathlib import Path

import pytest

from app.geo.osm.conditions import closing_conditions, holds
from app.geo.point import Point
from app.geo.travel import Mover
from tests.geo.sketch import at, river_town


def minutes(bundle, origin, destination, obstacles=()):
    travel = bundle.roads.travel(obstacles)
    time = travel.times([origin, destination], [Mover()]).minutes(0, 0, 1)
    route = travel.route(origin, destination, Mover())
    assert (route.minutes if route else math.inf) == pytest.approx(time)
    return time


def along_the_bank(bundle, obstacles=()):
    return minutes(bundle, at(500, 0), at(1500, 0), obstacles)


def test_nobody_walks_over_water(imported):
    island = imported(Path(__file__).with_name("island.osm").read_bytes())
    mainland, shore = Point(47.0, 9.0), Point(47.05, 9.008)
    assert minutes(island, mainland, shore) == minutes(island, shore, mainland) == math.inf
    assert minutes(island, shore, Point(47.055, 9.008)) < 2
    assert minutes(island, mainland, Point(47.05, 9.004)) < 15  # in the river itself


def test_a_footbridge_leads_over_and_a_long_walk_is_flagged(imported):
    def moated():
        ring = [(1600, 1300), (2400, 1300), (2400, 1900), (1600, 1900), (1600, 1300)]
        return river_town().way(*ring, waterway="canal")

    assert minutes(imported(moated()), at(0, 0), at(2000, 1500)) == math.inf
    bridged = imported(moated().way((2000, 1290), (2000, 1310), highway="path", bridge="yes"))
    assert minutes(bridged, at(2000, 1000), at(2000, 1500)) == pytest.approx(5, abs=0.1)
    times = bridged.roads.travel().times([at(2000, 1200), at(2000, 1500)], [Mover()])
    assert list(times.estimated) == [False, True]


def test_a_tunnel_is_joined_only_from_inside(imported):
    sketch = river_town().road((1000, 0), (1000, 1000), tunnel="yes")
    house = [(990, 290), (1010, 290), (1010, 310), (990, 310), (990, 290)]
    roads = imported(sketch.way(*house, building="yes")).roads
    walks = [roads.walk_metres(at(*point)) for point in [(1000, 300), (1008, 400), (1000, 400)]]
    assert walks == pytest.approx([300, 400, 0], abs=1)
    assert roads.walk_metres(at(8, 400)) == pytest.approx(8, abs=1)  # on the bridge
    assert roads.walk_metres(at(15, 400)) == pytest.approx(400, abs=1)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        *(({"barrier": kind}, 10.5) for kind in ("log", "planter", "guard_rail", "bus_trap")),
        ({"barrier": "bus_trap", "emergency": "yes"}, 1.5),
        ({"barrier": "sump_buster"}, 1.5),
        ({"ford": "stepping_stones"}, 10.5),
    ],
)
def test_what_stops_an_emergency_vehicle(imported, tags, expected):
    bundle = imported(river_town().node((1000, 0), **tags))
    assert along_the_bank(bundle) == pytest.approx(expected, rel=0.01)


def test_a_log_drawn_as_a_line_stops_it_too_and_a_ford_delays_it(imported):
    log = imported(river_town().way((1000, -5), (1000, 0), (1000, 5), barrier="log"))
    assert along_the_bank(log) == pytest.approx(10.5, rel=0.01)
    ford = imported(river_town().node((1000, 0), ford="yes"))
    assert minutes(ford, at(0, 0), at(3000, 0)) == pytest.approx(4.5 + 3, rel=0.01)


def test_a_seasonal_closure_is_avoided_in_its_season(imported):
    closed = {"motor_vehicle__conditional": "no @ (Nov 01-Apr 30)"}
    bundle = imported(river_town().road((1000, 0), (1000, 1000), **closed))
    times = [
        minutes(bundle, at(1000, 0), at(1000, 1000), bundle.closed_at(datetime(2026, month, 9)))  # noqa: DTZ001
        for month in (7, 12)
    ]
    assert times == pytest.approx([1.5, 4.5], rel=0.01)


@pytest.mark.parametrize(
    ("tag", "is_closed"),
    [
        ("no @ (Nov-Apr)", True),
        ("no @ winter", True),
        ("no @ (May 1-Oct 31)", False),
        ("no @ (Dec 20-24)", True),
        ("no @ (2026 Mar 02-2026 Dec 22)", False),
        ("no @ (2026 Mar 02-2027 Jan 15)", True),
        ("no @ (22:00-06:00)", True),
        ("no @ (Mo-Fr 07:00-09:00,16:00-18:00)", False),
        ("no @ (Sa,Su; We 20:00-24:00)", True),
        ("delivery @ (22:00-06:00); no @ (Sa-Su)", False),
        ("no @ (weight>7.5)", False),
        ("no @ (Nov-Apr AND snow)", False),
        ("no @", False),
    ],
)
def test_conditions_late_on_a_wednesday_in_december(tag, is_closed):
    now = datetime(2026, 12, 23, 23, 0)  # noqa: DTZ001
    assert any(holds(each, now) for each in closing_conditions(tag, lat=47)) == is_closed
