"""Taking a unit off lesser work for a life: the advice, the route, and undoing it."""

import pytest

from tests.support.databases import sqlite_only

NEAR, FAR = {"lat": 47.003}, {"lat": 47.1}


@pytest.fixture
def engine(api):
    api.patch("", turnout_minutes=2, pack_up_minutes=3)
    return api.unit(lat=47.0)


@pytest.fixture
def pumping(api, engine):
    cellar = api.incident(title="Cellar", severity=1, work_minutes=40)
    return api.report(api.send(engine, cellar), "on_scene")


def burning_flat(api, **fields):
    return api.incident(**{"title": "Flat", "severity": 5, "work_minutes": 30} | NEAR | fields)


def follow(api, advice, expect=201):
    names = ("unit_id", "incident_id", "patient_id", "assignment_id")
    return api.post("plan/reassign", expect, **{name: advice.get(name) for name in names})


def status(api, job):
    return api.get(f"assignments/{job['id']}")["status"]


def test_the_crew_at_the_cellar_goes_to_the_flat_and_the_cellar_waits(api, replan, pumping):
    flat = burning_flat(api)
    (advice,) = replan()["reassignments"]
    # 0.65 minutes of driving, after 3 to pack up and 2 to turn out.
    assert advice == {
        "unit_id": pumping["unit_id"],
        "incident_id": flat["id"],
        "assignment_id": pumping["id"],
        "leaves": {"incident_id": pumping["incident_id"]},
        "minutes": 5.7,
        "minutes_otherwise": 42.7,
        "minutes_saved": 37.0,
        "delay_minutes": 38.3,
    }

    job = follow(api, advice)

    assert (job["status"], job["replaced_assignment_id"]) == ("dispatched", pumping["id"])
    assert status(api, pumping) == "recalled"
    assert "Engine 1 to Flat: reassigned" in [entry["summary"] for entry in api.items("journal")]
    plan = replan()
    first, second = plan["routes"][0]["stops"]
    assert (first["incident_id"], second["incident_id"]) == (flat["id"], pumping["incident_id"])
    assert first["arrive"][14:19] == "05:40" and not plan["reassignments"]
    assert follow(api, advice, 409)["reason"] == "already_assigned"


@pytest.mark.parametrize("undone", ["new", "old"])
def test_undo_takes_back_both_halves_and_it_is_not_done_again(api, replan, pumping, undone):
    api.patch("", auto_reassign=True), burning_flat(api), replan()
    (job,) = [each for each in api.items("assignments") if each["replaced_assignment_id"]]

    api.post(f"assignments/{(job if undone == 'new' else pumping)['id']}/undo")

    assert not replan()["reassignments"]
    assert (status(api, job), status(api, pumping)) == ("recalled", "on_scene")


@sqlite_only
def test_it_is_not_automatic_with_auto_dispatch_alone(api, replan, pumping):
    api.patch("", auto_dispatch=True), burning_flat(api)
    assert replan()["reassignments"] and status(api, pumping) == "on_scene"


@sqlite_only
def test_a_unit_on_its_way_turns_where_it_is(api, replan, engine, clock):
    api.report(api.send(engine, api.incident(severity=2, **FAR)), "en_route")
    clock.advance(5)
    burning_flat(api, lat=47.02)
    (advice,) = replan()["reassignments"]
    assert advice["minutes"] == pytest.approx(2.7, abs=0.1)
    follow(api, advice)
    assert api.get(f"units/{engine['id']}")["lat"] == pytest.approx(47.023, abs=0.001)


def test_a_job_in_the_units_own_queue_is_brought_forward(api, replan, engine, pumping):
    other = api.send(engine, api.incident(title="Shed", severity=1))
    queued = api.send(engine, burning_flat(api))
    (advice,) = replan()["reassignments"]
    assert follow(api, advice)["id"] == queued["id"]
    states = [status(api, job) for job in (pumping, other, queued)]
    assert states == ["recalled", "queued", "dispatched"]


@pytest.mark.parametrize(
    ("cellar", "flat"),
    [
        ({"severity": 4}, {}),
        ({"first": True}, {}),
        ({"pinned_unit_ids": [1]}, {}),
        ({"work_minutes": 4}, {}),
        ({}, {"severity": 4}),
        ({}, {"forbidden_unit_ids": [1]}),
        ({}, {"requires": ["police"]}),
        ({}, {"requires": ["fire", "police"], "together": True}),
    ],
)
@sqlite_only
def test_no_advice(api, replan, pumping, cellar, flat):
    api.patch(f"incidents/{pumping['incident_id']}", **cellar), burning_flat(api, **flat)
    assert not replan()["reassignments"]


@sqlite_only
def test_no_advice_when_a_free_unit_is_nearly_as_quick(api, replan, pumping):
    api.unit(name="Engine 2", lat=47.02), burning_flat(api)
    assert not replan()["reassignments"]


@sqlite_only
def test_the_advice_stands_while_the_unit_that_was_sent_is_far_off(api, replan, pumping):
    far = api.unit(name="Engine 2", **FAR)
    api.send(far, burning_flat(api))
    (advice,) = replan()["reassignments"]
    assert advice["minutes_otherwise"] == pytest.approx(23, abs=0.1)
    follow(api, advice)
    assert [(it["reason"], it["unit_id"]) for it in api.items("reviews")] == [
        ("not_needed", far["id"])
    ]
    assert not replan()["reassignments"]


@sqlite_only
def test_a_team_is_taken_off_its_work_together(api, replan, pumping):
    car = api.unit(name="Car", capabilities=["police"])
    api.send(car, api.incident(severity=1, requires=["police"], work_minutes=60))
    burning_flat(api, requires=["fire", "police"], together=True)
    advice = replan()["reassignments"]
    assert {each["unit_id"] for each in advice} == {pumping["unit_id"], car["id"]}
    assert {each["minutes"] for each in advice} == {5.7}


@sqlite_only
def test_stale_advice_changes_nothing(api, replan, engine, pumping):
    flat = burning_flat(api)
    (advice,) = replan()["reassignments"]
    other = api.send(api.unit(name="Engine 2"), flat)
    assert follow(api, advice, 409)["reason"] == "plan_outdated"
    api.report(other, "recalled"), api.report(pumping, "done")
    next_job = api.send(engine, api.incident(severity=4))
    assert follow(api, advice, 409)["reason"] == "plan_changed"
    api.patch(f"incidents/{flat['id']}", status="closed")
    api.post("plan/reassign", 409, unit_id=engine["id"], incident_id=flat["id"])
    assert status(api, next_job) == "dispatched"


@sqlite_only
def test_an_ambulance_turns_from_a_green_patient_but_never_with_one_aboard(api, replan):
    medic, hospital, green = api.ambulance(), api.hospital(), api.patient(triage="green", **FAR)
    api.report(api.collect(medic, green), "en_route")
    red = api.patient()
    (advice,) = replan()["reassignments"]
    assert (advice["patient_id"], advice["hospital_id"]) == (red["id"], hospital["id"])

    job = follow(api, advice)

    assert job["hospital_id"] == hospital["id"]
    assert api.get(f"patients/{green['id']}")["status"] == "waiting"
    api.report(job, "transporting")
    another = api.patient()
    assert not replan()["reassignments"]
    refusal = api.post("plan/reassign", 409, unit_id=medic["id"], patient_id=another["id"])
    assert refusal["reason"] == "patient_aboard"
