import pytest

from app.geo.coordinates import CoordinateError, grid_reference, parse_degrees, parse_position
from app.geo.point import Point, distance_km


@pytest.mark.parametrize(
    "text",
    [
        "47.14, -9.52",
        "47.14,-9.52",
        "47.14 −9.52",
        "(47.14, -9.52)",
        "47,14 -9,52",
        "47,14; -9,52",
        "47,14, -9,52",
        "47,14,-9,52",
        "47.14N 9.52W",
        "47.14N9.52W",
        "n 47.14 w 9.52",
        "N47.14W9.52",
        "9.52° W, 47.14° N",
        "47°08.4'N 9°31.2'W",
        "N 47 08.4 W 009 31.2",
        "47° 8′ 24″ N, 9° 31′ 12″ W",
        "47°8'24''N 9°31'12''W",
        "47 8 24 -9 31 12",
        "47:08:24N 9:31:12W",
        "POINT (-9.52 47.14)",
        "geo:47.14,-9.52",
    ],
)
def test_every_notation_gives_the_same_point(text):
    assert parse_position(text) == pytest.approx((47.14, -9.52))


def test_grid_references_are_read_with_or_without_spaces():
    washington_monument = Point(38.88946, -77.03524)
    for text in ("18S UJ 23480 06470", "18suj2348006470", "18S UJ 2348 0647"):
        assert distance_km(parse_position(text), washington_monument) < 0.02


@pytest.mark.parametrize("point", [Point(47.1, 9.5), Point(-33.9, 151.2), Point(21.3, -157.9)])
def test_a_written_grid_reference_reads_back(point):
    assert distance_km(parse_position(grid_reference(point)), point) < 0.002


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a position"),
        ("Mill Street 4", "not a position"),
        ("47,1412", "not a position"),
        ("nan, inf", "not a position"),
        ("122.3, 47.6", "between -90 and 90"),
        ("47.1, 190", "between -180 and 180"),
        ("47°61'N 9°3'E", "below 60"),
        ("47.1N 9.5S", "longitude is E or W"),
        ("-47.1N 9.5E", "contradicts"),
        ("47,1,9", "two ways"),
        ("18S UJ 2348 064", "equally many digits"),
        ("18S AJ 2348 0647", "no square"),
    ],
)
def test_bad_positions_name_their_cause(text, cause):
    with pytest.raises(CoordinateError, match=cause):
        parse_position(text)


def test_single_values():
    assert parse_degrees(" -22,9068 ", "lat") == -22.9068
    assert parse_degrees("122°30' W", "lon") == -122.5
    assert parse_degrees("1e-05", "lon") == 0.00001
    with pytest.raises(CoordinateError, match="latitude is N or S"):
        parse_degrees("12 E", "lat")
