import pytest

from app.geo.osm.road_tags import limit_kmh, road_of


def road(text):
    return road_of(dict(tag.split("=") for tag in f"highway={text}".split()))


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50),
        ("25 mph", 40.2),
        ("25mph", 40.2),
        ("DE:rural", 90),
        ("DE:zone30", 30),
        ("60;80", 60),
        ("signals", None),
        ("0", None),
    ],
)
def test_speed_limits(text, kmh):
    assert limit_kmh(text) == pytest.approx(kmh, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ("residential", (28, 28)),
        ("primary maxspeed=100 maxspeed:backward=50", (80, 40)),
        ("track maxspeed=100", (24, 24)),
        ("tertiary oneway=-1", (0, 40)),
        ("tertiary junction=roundabout", (40, 0)),
        ("tertiary oneway=yes oneway:emergency=no", (40, 40)),
        ("tertiary oneway:motor_vehicle=yes", (40, 0)),
        ("tertiary oneway=yes oneway:motor_vehicle=no", (40, 40)),
        ("tertiary vehicle:forward=no", (0, 40)),
        ("motorway", (96, 0)),
    ],
)
def test_speeds_and_directions(tags, speeds):
    assert road(tags)[:2] == pytest.approx(speeds)


@pytest.mark.parametrize(
    ("tags", "drivable"),
    [
        ("service access=private", True),
        ("service access=no", False),
        ("service access=no emergency=yes", True),
        ("service access=no motor_vehicle=yes", True),
        ("service access=no bus=yes", True),
        ("residential emergency=no", False),
        ("track motor_vehicle=no", False),
        ("track tracktype=grade5", False),
        ("footway", False),
        ("footway emergency=designated", True),
        ("steps emergency=yes", False),
        ("construction", False),
    ],
)
def test_access_for_emergency_vehicles(tags, drivable):
    assert (road(tags) is not None) == drivable
