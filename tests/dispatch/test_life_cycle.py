from datetime import datetime, timedelta

import pytest

from tests.support.databases import NOON


def status_of(api, kind, record):
    return api.get(f"{kind}/{record['id']}")["status"]


def test_a_job_runs_to_done_and_closes_its_incident(api):
    unit, incident = api.unit(), api.incident()
    job = api.send(unit, incident, expect=201)
    assert (job["status"], job["next_status"]) == ("dispatched", "en_route")

    for status in ("en_route", "on_scene"):
        api.report(job, status)
        assert status_of(api, "units", unit) == status
    assert status_of(api, "incidents", incident) == "open"

    api.report(job, "done")
    assert status_of(api, "incidents", incident) == "closed"
    unit = api.get(f"units/{unit['id']}")
    assert (unit["status"], unit["lat"]) == ("free", incident["lat"])


def test_an_incident_stays_open_until_every_count_is_met_by_different_units(api):
    first, second = api.unit(), api.unit(name="Engine 2")
    incident = api.incident(requires={"fire": 2})
    for _ in range(2):
        api.report(api.send(first, incident), "done")
    assert api.get(f"incidents/{incident['id']}")["needs_left"] == {"fire": 1}

    api.report(api.send(second, incident), "done")
    assert status_of(api, "incidents", incident) == "closed"


def test_a_need_added_after_a_unit_left_is_still_open(api):
    incident = api.incident(requires=["fire", "police"])
    api.report(api.send(api.unit(capabilities=["fire", "medical"]), incident), "done")
    changed = api.patch(f"incidents/{incident['id']}", requires=["fire", "medical"])
    assert changed["needs_left"] == {"medical": 1}


def test_a_second_call_queues_and_a_tap_changes_only_its_own_job(api):
    unit = api.unit()
    first = api.send(unit, api.incident())
    api.report(first, "on_scene")
    second = api.send(unit, api.incident(title="Shed fire"))
    assert (second["status"], status_of(api, "units", unit)) == ("queued", "on_scene")
    assert api.report(second, "en_route", expect=409)["reason"] == "queued"

    api.report(first, "done")
    assert status_of(api, "assignments", second) == "dispatched"


def test_a_repeat_changes_nothing_and_impossible_steps_say_why(api):
    job = api.send(api.unit(), api.incident())
    assert api.report(job, "on_scene", expect=200) == api.report(job, "on_scene", expect=200)
    assert api.report(job, "en_route", expect=409)["reason"] == "backwards"
    assert api.report(job, "transporting", expect=409)["reason"] == "no_transport"
    api.report(job, "done")
    assert api.report(job, "recalled", expect=409)["reason"] == "done"
    assert api.items("reviews") == []


def test_closing_an_incident_releases_its_units(api):
    incident = api.incident(requires={"fire": 3})
    there, coming = (api.send(api.unit(name=name), incident) for name in ("E1", "E2"))
    api.report(there, "on_scene")
    api.patch(f"incidents/{incident['id']}", status="closed")

    assert [status_of(api, "assignments", job) for job in (there, coming)] == ["done", "recalled"]
    assert {unit["status"] for unit in api.items("units")} == {"free"}


def test_reopening_a_finished_incident_makes_its_needs_stand_again(api):
    incident = api.incident()
    api.report(api.send(api.unit(), incident), "done")
    assert api.patch(f"incidents/{incident['id']}", status="open")["needs_left"] == {"fire": 1}


def test_a_late_tap_after_a_recall_is_put_before_the_dispatcher(api, clock):
    unit = api.unit()
    crew, job = api.acting_as("field", unit_ids=[unit["id"]]), api.send(unit, api.incident())
    clock.advance(10)
    api.report(job, "recalled")
    tapped = NOON + timedelta(minutes=5)

    refusal = crew.report(job, "on_scene", at=tapped.isoformat(), expect=409)

    (review,) = api.items("reviews")
    assert (review["id"], review["assignment_id"]) == (refusal["review_id"], job["id"])
    (entry,) = api.items("journal", kind="review")
    assert datetime.fromisoformat(entry["at"]) == tapped
    assert status_of(api, "assignments", job) == "recalled"
    api.post(f"reviews/{review['id']}/resolve")
    assert api.items("reviews") == []


def test_a_late_report_of_a_skipped_step_adds_only_its_time(api, clock):
    job = api.send(api.unit(), api.incident())
    clock.advance(9)
    api.report(job, "on_scene")
    job = api.report(job, "en_route", at=(NOON + timedelta(minutes=1)).isoformat())
    assert [step["status"] for step in job["steps"]] == ["dispatched", "en_route", "on_scene"]
    assert job["status"] == "on_scene"


def test_a_report_from_the_future_is_refused(api):
    job = api.send(api.unit(), api.incident())
    refusal = api.report(job, "done", at=(NOON + timedelta(hours=5)).isoformat(), expect=422)
    assert refusal["errors"][0]["field"] == "at"


@pytest.mark.parametrize(
    ("unit", "reason", "can_override"),
    [
        ({"capabilities": ["police"]}, "not_capable", True),
        ({"kind": "ambulance"}, "wrong_kind", False),
        ({"in_service": False}, "out_of_service", False),
    ],
)
def test_an_unfit_unit_is_refused(api, unit, reason, can_override):
    unit, incident = api.unit(**unit), api.incident()
    assert api.send(unit, incident, expect=409)["reason"] == reason
    api.send(unit, incident, override=True, expect=201 if can_override else 409)


def test_only_a_dispatcher_takes_work_away_from_a_unit(api):
    unit = api.unit()
    crew, job = api.acting_as("field", unit_ids=[unit["id"]]), api.send(unit, api.incident())
    crew.report(job, "recalled", expect=403)
    crew.patch(f"units/{unit['id']}", in_service=False)
    assert status_of(api, "assignments", job) == "dispatched"
    assert [review["reason"] for review in api.items("reviews")] == ["out_of_service"]

    api.patch(f"units/{unit['id']}", in_service=True)
    api.patch(f"units/{unit['id']}", in_service=False)
    assert status_of(api, "assignments", job) == "recalled"


def test_a_status_does_not_make_an_old_position_look_fresh(api, clock):
    unit = api.unit()
    clock.advance(30)
    api.report(api.send(unit, api.incident()), "en_route")
    now = api.get(f"units/{unit['id']}")
    assert now["position_at"] == unit["position_at"] != now["status_at"]


def test_an_old_position_does_not_replace_a_newer_one(api, clock):
    path = f"units/{api.unit()['id']}"
    clock.advance(10)
    api.patch(path, lat=47.2, lon=9.2)
    assert api.patch(path, lat=47.1, lon=9.1, position_at=NOON.isoformat())["lat"] == 47.2


def test_a_recall_with_the_patient_aboard_goes_before_the_dispatcher(api):
    ambulance, patient, hospital = api.ambulance(), api.patient(), api.hospital()
    api.report(api.collect(ambulance, patient, hospital), "recalled")
    assert api.items("reviews") == []
    job = api.collect(ambulance, patient, hospital)
    api.report(job, "transporting")
    api.patch(f"units/{ambulance['id']}", in_service=False)
    assert [each["reason"] for each in api.items("reviews")] == ["patient_aboard"]

    api.patch(f"units/{ambulance['id']}", in_service=True)
    api.post(f"assignments/{job['id']}/undo")
    assert api.items("reviews") == []


def test_correcting_an_incidents_place_moves_the_patients_who_wait_there(api):
    incident = api.incident(lat=47.0, lon=9.0)
    site = {"incident_id": incident["id"], "lon": 9.0}
    _waiting, _apart, aboard = (api.patient(lat=lat, **site) for lat in (47.0, 47.002, 47.0))
    api.report(api.collect(api.ambulance(), aboard, api.hospital()), "transporting")
    api.patch(f"incidents/{incident['id']}", lat=47.03, lon=9.0)
    assert [each["lat"] for each in api.items("patients")] == [47.03, 47.002, 47.0]
