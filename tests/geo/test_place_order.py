"""The first suggestion is the one that a hurried dispatcher takes."""

import pytest

from app.geo.places import Place, Places, write_places
from app.geo.point import Point

HERE, NEXT_DOOR, FAR = Point(47, 9), Point(47.01, 9), Point(47.1, 9)
PLACES = [
    Place("High Street", "street", HERE, "Ashbyfield"),
    Place("High Street", "street", FAR, "Ashby"),
    Place("High Street 41", "address", FAR, "Ashby"),
    Place("North Quay Avenue", "street", HERE),
    Place("North Quay Avenue 615", "address", NEXT_DOOR),
    Place("North Quay Avenue 640", "address", NEXT_DOOR),
    Place("N Quay Ave & Pier Rd", "bus_stop", HERE),
]


@pytest.mark.parametrize(
    ("typed", "name", "point"),
    [
        ("high street ashby", "High Street", FAR),
        ("high street ash", "High Street", HERE),
        ("n quay ave", "North Quay Avenue", HERE),
        ("600 n quay", "North Quay Avenue 615", NEXT_DOOR),
        ("100 n quay", "North Quay Avenue", HERE),
        ("640 n quay apt 3", "North Quay Avenue 640", NEXT_DOOR),
        ("40 high street", "High Street", HERE),
        ("40 high street, ashby", "High Street 41", FAR),
    ],
)
def test_the_first_suggestion(tmp_path, typed, name, point):
    write_places(tmp_path / "places.db", PLACES)
    first = Places(tmp_path / "places.db").search(typed, near=HERE)[0]
    assert (first.name, first.point) == (name, point)
