import pytest

from tests.geo.sketch import river_town
from tests.support.databases import sqlite_only
from tests.support.maps import install_town, spot

pytestmark = sqlite_only


def test_names_are_searched_and_coordinates_are_taken_as_they_are(api, database):
    assert "No map" in api.get("places", q="hill road")["problem"]
    install_town(database)
    found = api.get("places", q="HILL RD 12")["items"][0]
    assert (found["name"], found["locality"]) == ("Hill Road 12", "Zweibrücken")
    (exact,) = api.get("places", q="47°0.5'N 9°0.3'E")["items"]
    assert (exact["lat"], exact["lon"]) == pytest.approx((47.008333, 9.005))
    assert "below 60" in api.get("places", q="47°70'N 9°0'E")["problem"]


def test_longitude_first_is_offered_but_not_assumed(api):
    answer = api.get("places", q="-122.33, 47.6")
    assert "between -90 and 90" in answer["problem"]
    assert [(each["kind"], each["lat"]) for each in answer["items"]] == [
        ("swapped_coordinates", 47.6)
    ]


def test_far_swapped_and_unmapped_points_are_warned_about(api, database):
    assert api.get("places/at", lat=9, lon=47)["warning"] is None
    api.unit()
    assert api.get("places/at", lat=9, lon=47)["swapped"]["lat"] == 47
    assert "minus sign" in api.get("places/at", lat=47, lon=-9)["warning"]
    install_town(database)
    assert "outside the road map" in api.get("places/at", **spot(-5000, 0))["warning"]
    near = api.get("places/at", **spot(510, 10))
    assert (near["nearest"]["name"], near["warning"]) == ("St Luke", None)


def test_facilities_become_records_once(api, database):
    gone = {"amenity": "hospital", "name": "Old Infirmary (historical)"}
    install_town(database, river_town().node((2000, 30), **gone))
    refs = [each["ref"] for each in api.items("map/facilities")]
    api.post("map/facilities", refs=refs)
    assert api.post("map/facilities", refs=refs) == {"hospital_ids": [], "unit_ids": []}
    assert [(each["name"], each["beds"]) for each in api.items("hospitals")] == [("St Luke", None)]
    assert [each["capabilities"] for each in api.items("units")] == [["fire"]]
    api.post("map/facilities", 422, refs=["nothing"])
