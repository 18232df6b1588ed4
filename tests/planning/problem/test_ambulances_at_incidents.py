"""An ambulance meets a medical need, and that is weighed against the patients who wait."""

from itertools import pairwise

import pytest

from tests.support.databases import sqlite_only

pytestmark = sqlite_only


def medical_call(api, **fields):
    return api.incident(**{"title": "Collapse", "requires": ["medical"], "lat": 47.02} | fields)


def stops(plan, unit):
    (route,) = [each for each in plan["routes"] if each["unit_id"] == unit["id"]]
    assert all(one["finish"] <= two["depart"] for one, two in pairwise(route["stops"]))
    return route["stops"]


def kinds(plan, unit):
    names = ("incident", "patient", "hospital")
    return [name for stop in stops(plan, unit) for name in names if f"{name}_id" in stop]


def test_the_nearer_ambulance_goes_and_takes_a_patient_on_from_there(api, replan):
    far, near = api.ambulance(lat=47.2), api.ambulance(name="Medic 2")
    call, hospital = medical_call(api), api.hospital()
    plan = replan()
    assert (kinds(plan, near), kinds(plan, far), plan["unserved"]) == (["incident"], [], [])

    job = api.report(api.post("plan/dispatch", unit_id=near["id"]), "on_scene")
    api.patient(incident_id=call["id"], lat=47.02, trapped=True)

    assert api.get(f"incidents/{call['id']}")["needs_left"] == {}
    assert kinds(replan(), near) == ["incident", "patient", "hospital"]
    queued = api.post("plan/dispatch", unit_id=near["id"])
    assert (queued["status"], queued["hospital_id"]) == ("queued", hospital["id"])
    assert kinds(replan(), near) == ["incident", "patient", "hospital"]
    api.report(job, "done")
    assert api.get(f"incidents/{call['id']}")["status"] == "closed"


@pytest.mark.parametrize("objective", ["response", "visits"])
@pytest.mark.parametrize(
    ("severity", "triage", "expected"),
    [
        (5, "yellow", ["incident", "patient", "hospital"]),
        (3, "green", ["incident", "patient"]),
        (4, "red", ["patient", "hospital", "incident"]),
        (1, "yellow", ["patient", "hospital", "incident"]),
    ],
)
def test_the_graver_comes_first(api, replan, objective, severity, triage, expected):
    api.patch("", rescue_objective=objective), api.hospital()
    medic, call = api.ambulance(), medical_call(api, severity=severity)
    api.patient(triage=triage)
    plan = replan()
    assert (kinds(plan, medic), plan["unserved"]) == (expected, [])
    assert "Medic 1" in api.get("plan/why", unit_id=medic["id"], incident_id=call["id"])["text"]


def test_no_quick_lesser_job_keeps_a_red_patient_waiting(api, replan):
    medic, _, _ = api.ambulance(), api.hospital(), api.patient()
    medical_call(api, severity=4, work_minutes=1, lat=47.01)
    assert kinds(replan(), medic) == ["patient", "hospital", "incident"]


def test_a_rescue_medic_spares_an_ambulance_that_has_a_patient(api, replan):
    medic, squad = api.ambulance(), api.unit(capabilities=["medical"], lat=47.05)
    api.hospital(), api.patient(triage="yellow"), medical_call(api, severity=4)
    plan = replan()
    assert (kinds(plan, medic), kinds(plan, squad)) == (["patient", "hospital"], ["incident"])


def test_an_ambulance_is_part_of_a_team(api, replan):
    medic, engine = api.ambulance(), api.unit(lat=47.1)
    call = medical_call(api, requires=["fire", "medical"], together=True)
    for _ in range(2):
        plan = replan()
        assert stops(plan, medic)[0]["start"] == stops(plan, engine)[0]["start"]
        api.request("POST", "assignments", json={"unit_id": medic["id"], "incident_id": call["id"]})
    assert stops(plan, medic)[0]["state"] == "dispatched"


def test_each_ambulance_counts_once_and_overrides_hold(api, replan):
    first, second = api.ambulance(), api.ambulance(name="Medic 2")
    api.hospital(), api.patient(), api.patient()
    call = medical_call(api, requires={"medical": 3}, severity=1, pinned_unit_ids=[first["id"]])
    plan = replan()
    assert kinds(plan, first)[0] == kinds(plan, second)[-1] == "incident"
    assert plan["unserved"][0]["missing"] == {"medical": 1}
    api.patch(f"incidents/{call['id']}", forbidden_unit_ids=[second["id"]])
    assert "incident" not in kinds(replan(), second)


def test_an_ambulance_leaves_a_lesser_call_for_a_red_patient(api, replan):
    medic, _ = api.ambulance(), api.hospital()
    api.send(medic, medical_call(api, severity=2))
    red = api.patient()
    assert [each["patient_id"] for each in replan()["reassignments"]] == [red["id"]]


def test_an_ambulance_keeps_the_patient_that_it_has_found_for_a_small_gain(api, replan):
    medic, other, _ = api.ambulance(), api.ambulance(name="Medic 2", lat=47.04), api.hospital()
    call = medical_call(api, work_minutes=8)
    api.report(api.send(medic, call), "on_scene")
    api.patient(incident_id=call["id"], lat=47.02, triage="yellow")
    plan = replan()
    assert (kinds(plan, medic), kinds(plan, other)) == (["incident", "patient", "hospital"], [])


def test_taking_a_red_patient_on_at_once_finishes_the_visit(api, replan):
    medic, _, call = api.ambulance(), api.hospital(), medical_call(api)
    api.report(api.send(medic, call), "on_scene")
    red = api.patient(incident_id=call["id"], lat=47.02)
    (advice,) = replan()["reassignments"]
    assert advice["minutes"] == advice["delay_minutes"] == 0
    api.post("plan/reassign", unit_id=medic["id"], patient_id=red["id"])
    assert api.get(f"incidents/{call['id']}")["status"] == "closed"
