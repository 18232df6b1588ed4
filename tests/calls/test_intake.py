"""From what a caller says to an incident."""

import pytest

from tests.support.databases import sqlite_only
from tests.support.maps import install_town

HERE = {"lat": 47.0, "lon": 9.0}
CALLER = {"caller": "Ada Brook", "callback": "+44 1632 960 001"}


def test_a_call_type_gives_what_the_call_leaves_out(api):
    usual = {"severity": 4, "requires": {"fire": 2}, "together": True, "work_minutes": 50}
    api.post("/call-types", key="barn", name="Barn fire", **usual)

    plain = api.post("incidents", call_type="barn", **HERE)
    assert plain | usual | {"title": "Barn fire", "call_type": "barn"} == plain
    own = api.post("incidents", call_type="barn", title="Hay", severity=5, together=False, **HERE)
    assert (own["title"], own["severity"], own["together"]) == ("Hay", 5, False)
    assert "'shed'" in api.post("incidents", call_type="shed", **HERE, expect=422)["detail"]

    unit = api.unit()
    api.send(unit, own)
    (crew,) = api.get("field")["units"]
    assert crew["jobs"][0]["scene"]["kind"] == "Barn fire"


@sqlite_only
def test_every_shipped_call_type_makes_an_incident(api):
    keys = [each["key"] for each in api.items("/call-types")]
    assert {"fire", "flood", "storm", "collapse", "traffic", "medical"} <= {
        key.split("-")[0] for key in keys
    }
    assert all(api.post("incidents", call_type=key, **HERE)["requires"] for key in keys)


@sqlite_only
def test_a_call_without_a_type_or_a_place_names_all_that_it_lacks(api):
    errors = api.post("incidents", title="Smoke", expect=422)["errors"]
    assert [each["field"] for each in errors] == ["severity", "requires", "lat", "lon"]


def test_a_second_call_raises_the_severity_counts_nobody_twice_and_can_be_undone(api):
    first = api.incident(severity=2, casualties={"red": 1, "green": 2})
    again = {"same_as": first["id"], "severity": 5, "casualties": {"red": 2, "green": 1}}
    second = api.post("incidents", **again, **CALLER)

    assert (second["status"], second["merged_into_id"]) == ("merged", first["id"])
    merged = api.get(f"incidents/{first['id']}")
    assert (merged["severity"], merged["requires"], merged["caller"]) == (5, {"fire": 1}, "")
    patients = api.items("patients")
    assert sorted(each["triage"] for each in patients) == ["green", "green", "red", "red"]
    assert {each["incident_id"] for each in patients} == {first["id"]}

    assert api.post(f"incidents/{second['id']}/unmerge")["callback"] == CALLER["callback"]
    assert api.get(f"incidents/{first['id']}")["severity"] == 2


@sqlite_only
def test_a_second_call_never_lowers_anything_and_needs_an_open_incident(api):
    first = api.incident(severity=4, work_minutes=10)
    api.post("incidents", same_as=first["id"], severity=1)
    kept = api.get(f"incidents/{first['id']}")
    assert (kept["severity"], kept["work_minutes"]) == (4, 10)

    api.acting_as("field").post("incidents", same_as=first["id"], expect=403)
    api.patch(f"incidents/{first['id']}", status="closed")
    assert "is closed" in api.post("incidents", same_as=first["id"], expect=422)["detail"]
    assert len(api.items("incidents")) == 2


@sqlite_only
def test_the_caller_is_journalled_apart_and_shown_only_to_responders(api):
    path = f"incidents/{api.incident(**CALLER)['id']}"
    api.patch(path, callback="112", severity=4)

    assert api.acting_as("field").get(path)["caller"] == "Ada Brook"
    viewer = api.acting_as("viewer")
    assert (viewer.get(path)["caller"], viewer.get(path)["callback"]) == ("", "")
    changes = [entry["changes"] for entry in api.items("journal", kind="incident")]
    assert {"callback": [CALLER["callback"], "112"]} in changes
    public = [entry["changes"] for entry in viewer.items("journal", kind="incident")]
    assert {"severity": [3, 4]} in public
    assert not any(each.keys() & CALLER.keys() for each in public)


@sqlite_only
def test_a_call_without_a_position_is_planned_from_a_guess_until_it_is_moved(api):
    call = {"call_type": "fire-small", "address": "behind the old sawmill"}
    assert "guess" in api.post("incidents", **call, expect=422)["detail"]

    unit = api.unit()
    guessed = api.post("incidents", **call)
    assert (guessed["lat"], guessed["unverified"]) == (unit["lat"], True)
    assert guessed["address"] == call["address"]
    assert [flag["reason"] for flag in api.items("attention")] == ["unverified"]
    assert api.incident(lat=47.016)["possible_duplicate_ids"] == [guessed["id"]]
    api.send(unit, guessed)
    (crew,) = api.get("field")["units"]
    assert crew["jobs"][0]["scene"]["unverified"]

    assert api.patch(f"incidents/{guessed['id']}", severity=3)["unverified"]
    assert not api.patch(f"incidents/{guessed['id']}", lat=47.03)["unverified"]


@sqlite_only
def test_the_guess_is_the_village_or_street_that_a_description_names(api, database):
    install_town(database)
    for name in ("Zweibrücken", "Hill Road"):
        place = api.items("places", q=name)[0]
        words = f"caller sees a red barn somewhere past {name} and then up through some woods"
        guessed = api.post("incidents", call_type="fire-small", address=words)
        assert (guessed["lat"], guessed["lon"]) == (place["lat"], place["lon"])


@sqlite_only
@pytest.mark.parametrize("outcome", ["false_alarm", None])
def test_reports_count_outcomes(api, outcome):
    api.report(api.send(api.unit(), api.incident()), "done")
    path = f"incidents/{api.incident()['id']}"
    api.patch(path, outcome="cancelled", expect=422)
    assert api.patch(path, status="closed", outcome=outcome)["outcome"] == outcome
    assert api.get("after-action")["outcomes"] == {"resolved": 1, outcome or "not_given": 1}

    assert api.patch(path, status="open")["outcome"] is None
    assert api.get("after-action")["outcomes"] == {"resolved": 1}
