"""“What if” and “What to ask for”."""

import pytest
from pytest import approx

from app.geo.town import CENTRE
from app.maps.install import install_demo_map
from tests.support.databases import sqlite_only
from tests.support.plans import north, stops

pytestmark = sqlite_only


@pytest.fixture
def town(api, replan):
    """Too few engines, a distant hospital and a bigger one beyond it."""
    api.unit(**north(0)), api.unit(name="Engine 2", **north(1)), api.ambulance(**north(0))
    for severity in (5, 4, 3, 3):
        api.incident(severity=severity, work_minutes=30)
    for triage in ("red", "red", "yellow", "green"):
        api.patient(triage=triage)
    hospitals = api.hospital(beds=1, **north(10)), api.hospital(name="County", **north(30))
    replan()
    return hospitals


CHANGES = [
    ({"type": "add_units", "capabilities": ["fire"], "count": 2}, "severity", 1),
    ({"type": "remove_units", "capability": "fire"}, "severity", -1),
    ({"type": "add_units", "kind": "ambulance"}, "triage", 1),
    ({"type": "add_hospital", **north(1)}, "triage", 1),
    ({"type": "lose_hospital", "hospital_id": 1}, "triage", -1),
    ({"type": "add_beds", "hospital_id": 1, "beds": 2}, "triage", 1),
    ({"type": "weights", "triage_weights": {"green": 1000}}, "triage", -1),
]


@pytest.mark.parametrize(("change", "touched", "sign"), CHANGES)
def test_what_is_tried_is_what_applying_then_gives(api, replan, town, change, touched, sign):
    live = api.get("plan")
    answer = api.post("what-if", changes=[change])
    assert api.get("plan") == live
    assert answer["weighted_minutes_saved"] * sign > 0
    assert {each["by"] for each in answer["waits"] if each["before"] != each["after"]} == {touched}

    assert not api.post("what-if/apply", changes=answer["changes"])["current"]
    applied = replan(rounds=2000)
    for kind in ("rescue", "ambulance"):
        assert answer["before"][kind]["objective"] == approx(live[kind]["objective"])
        assert answer["after"][kind]["objective"] == approx(applied[kind]["objective"])


def test_a_change_without_effect_shows_none(api, town):
    answer = api.post("what-if", changes=[{"type": "add_units", "capabilities": ["police"]}])
    assert answer["minutes_saved"] == 0 and answer["added_units"][0]["name"] == "Extra police 1"
    assert all(each["before"] == each["after"] for each in answer["waits"])


def test_a_bad_change_names_its_field_and_nothing_is_applied(api, town):
    good = {"type": "add_units", "kind": "ambulance"}
    for bad, field in (
        ({"type": "add_units", "capabilities": ["magic"]}, "capabilities"),
        ({"type": "remove_units", "count": 3}, "count"),
        ({"type": "lose_hospital", "hospital_id": 99}, "hospital_id"),
        ({"type": "close_road", **north(0)}, "lat"),
    ):
        for path in ("what-if", "what-if/apply"):
            problem = api.post(path, 422, changes=[good, bad])
            assert problem["errors"][0]["field"] == f"changes.1.{field}"
    assert len(api.items("units")) == 3


def test_a_closed_bridge(api, database, replan):
    install_demo_map(database)
    api.patch("", map="demo")
    bridge = api.get("places", q="Mill Bridge")["items"][0]
    api.unit(lat=bridge["lat"] + 0.003, lon=bridge["lon"])
    api.incident(lat=bridge["lat"] - 0.003, lon=bridge["lon"])
    closing = {"type": "close_road", "lat": bridge["lat"], "lon": bridge["lon"]}
    answer = api.post("what-if", changes=[closing])
    assert answer["descriptions"] == ["Mill Bridge closed"] and answer["minutes_saved"] < -1
    api.post("what-if/apply", changes=answer["changes"])
    assert replan()["rescue"]["objective"] == approx(answer["after"]["rescue"]["objective"])


def test_a_unit_that_is_cut_off_keeps_its_job_but_gets_no_more(api, database):
    install_demo_map(database)
    api.patch("", map="demo")
    lat, lon = CENTRE
    engine, blaze = api.unit(lat=lat + 0.01, lon=lon), api.incident(lat=lat - 0.01, lon=lon)
    api.send(engine, blaze), api.incident(lat=lat + 0.011, lon=lon)
    barrier = {"type": "LineString", "coordinates": [[lon - 1, lat], [lon + 1, lat]]}
    answer = api.post("what-if", changes=[{"type": "close_road", "geometry": barrier}])
    (stop,) = stops(answer["after"], engine)
    assert stop["cut_off"] and stop["state"] == "dispatched"
    assert {"incident_id": blaze["id"], "reason": "unreachable"} in answer["after"]["unserved"]


def test_outside_help_is_ranked_by_what_it_would_do(api, town):
    api.incident(requires=["debris"])
    advice = api.post("what-to-ask-for")
    helpful = [each for each in advice["items"] if each["minutes_saved"] or each["newly_served"]]
    assert [each["label"].lower() for each in helpful] == [
        "one more unit: debris",
        "one more ambulance",
        "5 more beds at general",
        "one more unit: fire",
    ]
    assert helpful[0]["newly_served"] == 1 and len(advice["items"]) == 11
    tried = api.post("what-if", changes=[helpful[1]["change"]])
    assert tried["minutes_saved"] == helpful[1]["minutes_saved"]

    curves = {curve["variable"]: curve for curve in advice["curves"]}
    assert [curve["now"] for curve in curves.values()] == [1, 2, 6, 25]
    for curve in curves.values():
        reds = [point["times"]["red"]["mean_finish"] for point in curve["points"]]
        assert reds == sorted(reds, reverse=True) and reds[0] > reds[-1], curve["variable"]

    late = api.post("what-to-ask-for", arrives_in_minutes=600, curves=False)
    assert [each["label"] for each in late["items"] if each["minutes_saved"]] == [
        helpful[2]["label"]
    ]
