import json
from datetime import datetime

import pytest

from tests.support.databases import sqlite_only

INCIDENT = {"title": "Fire", "lat": 47, "lon": 9, "severity": 3, "requires": ["fire"]}


def test_the_least_fields_make_a_record_with_usable_defaults(api):
    incident = api.post("incidents", expect=201, **INCIDENT | {"requires": ["fire", "search"]})
    assert (incident["requires"], incident["work_minutes"]) == ({"fire": 1, "search": 1}, 60)
    unit = api.post("units", name="E1", lat=47, lon=9, kind="rescue")
    assert (unit["speed_kmh"], unit["home_lat"], unit["status"]) == (40, 47, "free")
    patient = api.post("patients", lat=47, lon=9)
    assert (patient["triage"], patient["tag"]) == ("untriaged", f"#{patient['id']}")
    assert api.get("")["severity_weights"] == {"1": 1, "2": 2, "3": 4, "4": 8, "5": 16}


def test_the_estimate_follows_the_needs_until_someone_sets_it(api):
    path = f"incidents/{api.incident()['id']}"
    assert api.patch(path, requires=["police"])["work_minutes"] == 20
    api.patch(path, work_minutes=7)
    assert api.patch(path, requires=["search"])["work_minutes"] == 7
    assert api.patch(path, work_minutes=None)["work_minutes"] == 60


def test_edits_to_different_fields_both_survive_and_are_journalled(api):
    incident, first, second = api.incident(), str(api.unit()["id"]), str(api.unit()["id"])
    path = f"incidents/{incident['id']}"
    api.patch(path, severity=5, unit_minutes={first: 5})
    now = api.acting_as("dispatcher").patch(path, title="Barn", unit_minutes={second: 9})
    assert (now["severity"], now["title"]) == (5, "Barn")
    assert now["unit_minutes"] == {first: 5, second: 9}

    *_, entry = api.items("journal", kind="incident", record_id=incident["id"])
    assert (entry["actor"], entry["changes"]["title"]) == ("dispatcher", ["House fire", "Barn"])


def test_only_changes_that_matter_outdate_the_plan(api):
    path = f"incidents/{api.incident()['id']}"
    for change in ({"title": "Barn"}, {"severity": 5}, {"severity": 5}):
        api.patch(path, **change)
    assert [e["replans"] for e in api.items("journal", kind="incident")] == [True, False, True]


@sqlite_only
@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("lat", 95),
        ("lon", float("nan")),
        ("work_minutes", float("inf")),
        ("severity", True),
        ("requires", ["boats"]),
        ("requires", []),
        ("title", "  "),
        ("title", "a\x00b"),
        ("title", "\ud800"),
        ("deadline", "2030-06-01T12:00:00"),
        ("deadline", "0001-01-01T00:00:00+05:00"),
        ("pinned_unit_ids", [999]),
        ("colour", "red"),
    ],
)
def test_invalid_input_names_its_field(api, field, value):
    body, headers = json.dumps(INCIDENT | {field: value}), {"Content-Type": "application/json"}
    response = api.request("POST", "incidents", content=body, headers=headers)

    assert response.status_code == 422
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["errors"][0]["field"] == field
    assert api.items("incidents") == []


@sqlite_only
def test_a_required_field_cannot_be_patched_to_null(api):
    api.patch(f"incidents/{api.incident()['id']}", title=None, expect=422)


def test_a_batch_of_patients_is_all_or_nothing(api):
    patients = [{"lat": 47, "lon": 9, "tag": f"T{number}"} for number in range(12)]
    api.post("patients/batch", patients=[*patients, patients[0]], expect=409)
    assert api.items("patients") == []
    assert len(api.post("patients/batch", patients=patients)["items"]) == 12


def test_pages_cover_a_list_once(api):
    ids, seen, cursor = [api.unit()["id"] for _ in range(5)], [], ""
    while cursor is not None:
        page = api.get("units", limit=2, cursor=cursor)
        seen, cursor = seen + [unit["id"] for unit in page["items"]], page["next"]
    assert seen == ids
    api.get("units", limit=1001, expect=422)
    api.get("units", cursor="²", expect=422)


def test_an_operation_does_not_see_anothers_records(api):
    incident = api.incident()
    api.post("/operations", slug="other", name="Other")
    api.slug = "other"
    api.get(f"incidents/{incident['id']}", expect=404)
    api.send(api.unit(), incident, expect=422)


def test_times_keep_their_instant_across_both_clock_changes(api):
    api.patch("", time_zone="Europe/Berlin")
    for text in ("2030-10-27T02:30+02:00", "2030-10-27T02:30+01:00", "2030-03-31T03:00+02:00"):
        stored = api.get(f"incidents/{api.incident(deadline=text)['id']}")["deadline"]
        assert datetime.fromisoformat(stored) == datetime.fromisoformat(text)


def test_notes_are_searchable_and_struck_rather_than_erased(api):
    note = api.post("journal", text="École is 100% flooded", at="2030-06-01T11:00:00Z")
    assert note["at"] < note["entered_at"]
    api.post(f"journal/{note['id']}/strike")
    (found,) = api.items("journal", q="éCOLE 0%")
    assert (found["summary"], found["struck_by"]) == (note["summary"], "admin")
    assert api.items("journal", q="1_0") == []


@sqlite_only
def test_a_history_names_the_units_of_pins_bars_and_minutes(api):
    pinned, barred = api.unit(name="Engine 1")["id"], api.unit(name="Ladder 2")["id"]
    incident = api.incident()["id"]
    orders = {"pinned_unit_ids": [pinned], "forbidden_unit_ids": [barred]}
    api.patch(f"incidents/{incident}", **orders, unit_minutes={pinned: 25})
    path = f"/operations/{api.slug}/history/incident/{incident}"
    history = api.http.get(path, headers={"Authorization": f"Bearer {api.token}"}).text
    assert "Pinned units: none → Engine 1" in history
    assert "Forbidden units: none → Ladder 2" in history
    assert "none → Engine 1 = 25" in history
