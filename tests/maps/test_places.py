from pathlib import Path

import pytest

from app.maps.install import import_file
from app.planning.worker.replan import plan_now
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


@pytest.mark.parametrize(
    ("typed", "lat", "lon"),
    [
        ("32T 500000 5205164", 47.0, 9.0),
        ("32N 500000mE 5205164mN", 47.0, 9.0),
        ("56H 334873 6252266", -33.857, 151.215),
        ("8FVF2222+22", 47.0, 9.0),
        ("https://www.google.com/maps/@47.001,9.001,17z", 47.001, 9.001),
        ("https://www.google.com/maps/place/X/@47.5,9.5,9z/data=!3d47.001!4d9.002", 47.001, 9.002),
        ("https://www.openstreetmap.org/?mlat=47.001&mlon=9.002#map=9/47.5/9.5", 47.001, 9.002),
        ("https://maps.apple.com/?ll=-33.857%2C151.215&q=Pin", -33.857, 151.215),
        ("geo:47.001,9.002;u=35", 47.001, 9.002),
    ],
)
def test_grids_codes_and_links_need_no_map(api, typed, lat, lon):
    (found,) = api.get("places", q=typed)["items"]
    assert (found["lat"], found["lon"]) == pytest.approx((lat, lon), abs=5e-4)
    assert found["sureness"] == "sure"


def test_what_gives_no_one_position_says_why(api, database):
    assert "holds no position" in api.get("places", q="https://maps.app.goo.gl/x1")["problem"]
    assert "also stands for south" in api.get("places", q="34S 260000 4200000")["problem"]
    assert "short plus code" in api.get("places", q="2222+22")["problem"]
    install_town(database)
    for typed, sureness in (("2222+22 Zweibrücken", "sure"), ("2222+22", "likely")):
        (found,) = api.get("places", q=typed)["items"]
        assert (round(found["lat"], 3), found["sureness"]) == (47, sureness)


def test_only_emergency_hospitals_are_suggested_and_their_names_differ(api, database):
    sketch = river_town().node((2000, 30), amenity="hospital", name="Spa", emergency="no")
    sketch.node((1020, 1900), amenity="hospital").node((900, 30), amenity="hospital")
    sketch.node((100, 30), amenity="hospital", name="Vale Rehabilitation")
    install_town(database, sketch.node((200, 30), amenity="pharmacy", name="Quill"))
    offered = {
        each["name"]: each["suggested"]
        for each in api.items("map/facilities")
        if each["kind"] == "hospital"
    }
    assert offered == {
        "Hospital Zweibrücken, Hill Road": True,
        "Hospital Zweibrücken, South Bank": True,
        "St Luke": True,
        "Spa": False,
        "Vale Rehabilitation": False,
    }


def test_a_call_beyond_the_water_is_unreachable(api, database):
    import_file(database, Path(__file__).parents[1] / "geo" / "island.osm")
    api.unit(lat=47.0, lon=9.0)
    island = api.incident(lat=47.05, lon=9.008)
    api.incident(lat=47.05, lon=8.999)
    plan_now(database, api.get("")["id"], rounds=1)
    plan = api.get("plan")
    assert [(each["incident_id"], each["reason"]) for each in plan["unserved"]] == [
        (island["id"], "unreachable")
    ]
    assert "Water lies between" in api.get("places/at", lat=47.05, lon=9.008)["warning"]
