"""One small operation whose figures can be worked out by hand."""

import json
from datetime import datetime

import pytest

from app.after_action.changes import Follower
from app.dispatch.models import Assignment
from tests.support.databases import NOON, sqlite_only


@pytest.fixture
def played(api, clock):
    engine, medic, hospital = api.unit(), api.ambulance(), api.hospital(beds=2)
    first, second = (api.incident(title=title, severity=5) for title in ("Mill", "Dock"))
    api.incident(title="Never reached", severity=2, deadline="2030-06-01T12:50:00Z")
    false_alarm = api.incident(title="False alarm", severity=2)
    patient = api.patient(tag="SECRET-7", triage="untriaged")
    jobs = [
        api.send(engine, first),
        api.collect(medic, patient, hospital),
        api.send(engine, second),
    ]
    for minutes, job, status in [
        (10, 0, "on_scene"),
        (0, 1, "on_scene"),
        (5, 1, "transporting"),
        (5, 1, "at_hospital"),
        (10, 1, "done"),
        (0, 0, "done"),
        (10, 2, "on_scene"),
        (10, 2, "done"),
    ]:
        clock.advance(minutes)
        api.report(jobs[job], status)
    api.patch(f"incidents/{false_alarm['id']}", status="closed")
    with api.database.write() as ctx:
        for job, followed in zip(jobs, (True, True, False), strict=True):
            ctx.get(Assignment, job["id"]).followed_plan = followed
    clock.advance(10)
    return api


def history(replay, kind, field, number=0):
    """[(minute, value)]"""
    track = [each for each in replay["tracks"] if each["kind"] == kind][number]
    return [
        ((datetime.fromisoformat(frame["at"]) - NOON).total_seconds() / 60, frame[field])
        for frame in track["frames"]
        if field in frame
    ]


def test_the_report_has_waits_workloads_and_decisions(played):
    report = played.get("after-action")
    assert report["by_severity"]["5"] == {
        "calls": 2,
        "open": 0,
        "overdue": 1,
        "to_arrival": {"mean": 25, "median": 25, "longest": 40},
        "to_completion": {"mean": 40, "median": 40, "longest": 50},
    }
    minor = report["by_severity"]["2"]
    assert (minor["calls"], minor["open"], minor["to_arrival"]["mean"]) == (2, 1, 60)
    assert report["harm"] == 16 * (30 + 50) + 2 * 60
    assert report["deadlines_missed"] == 1
    assert report["by_triage"]["red"]["to_completion"]["mean"] == 30
    workloads = [(u["jobs"], u["travel_minutes"], u["work_minutes"]) for u in report["units"]]
    assert workloads == [(2, 20, 30), (1, 15, 15)]
    assert [(each["patients"], each["busiest_hour"]) for each in report["hospitals"]] == [(1, 1)]
    assert report["decisions"] == {"followed": 2, "overruled": 1, "without_plan": 0, "recalled": 0}
    assert [each["incidents"] for each in report["backlog"][::40]] == [4, 3, 1]


def test_the_replay_follows_units_incidents_and_beds(played, clock):
    played.patch(f"hospitals/{played.items('hospitals')[0]['id']}", beds=2)
    replay = played.get("after-action/replay")
    assert history(replay, "unit", "status") == [
        (0, "dispatched"),
        (10, "on_scene"),
        (30, "free"),
        (30, "dispatched"),
        (40, "on_scene"),
        (50, "free"),
    ]
    assert history(replay, "unit", "lat") == [(0, 47.01), (10, 47)]
    assert history(replay, "incident", "status", 1) == [(0, "open"), (50, "closed")]
    assert history(replay, "hospital", "beds_free") == [(0, 2), (0, 1), (60, 2)]


@sqlite_only
def test_frequent_positions_are_thinned_out_but_the_last_one_stays(played, clock):
    unit = played.items("units")[0]
    for step in range(1, 21):
        clock.advance(0.01)
        played.patch(f"units/{unit['id']}", lat=48 + step / 100)
    positions = history(played.get("after-action/replay"), "unit", "lat")
    assert len(positions) < 8 and positions[-1] == (60.2, 48.2)


@sqlite_only
@pytest.mark.parametrize("role", ["viewer", "hospital"])
def test_only_responders_get_patients(played, role):
    other = played.acting_as(role)
    assert "SECRET-7" in json.dumps(played.get("after-action/replay"))
    assert {each["kind"] for each in other.get("after-action/replay")["tracks"]} == {
        "incident",
        "unit",
        "hospital",
    }
    other.http.get(other.sign_in_path(role), follow_redirects=False)
    page = other.http.get(f"/operations/{other.slug}/after-action").text
    assert "Overruled it" in page and "SECRET-7" not in page


@sqlite_only
def test_an_operation_without_calls_has_an_empty_report(api):
    assert api.get("after-action")["harm"] == 0
    assert api.get("after-action/replay")["tracks"] == []
    api.http.get(api.sign_in_path(), follow_redirects=False)
    assert "Nothing to look back on" in api.http.get(f"/operations/{api.slug}/after-action").text
    api.incident()
    assert "0 of 1" in api.http.get(f"/operations/{api.slug}/after-action").text


def test_a_job_whose_first_entry_is_missing_from_the_journal_moves_nothing():
    follower = Follower()
    assert not list(follower.follow("assignment", 1, {"status": "on_scene", "hospital_id": 3}))
    assert list(follower.follow("assignment", 1, {"status": "en_route", "unit_id": 7})) == [
        ("unit", 7, {"status": "en_route"})
    ]
