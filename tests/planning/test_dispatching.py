"""From advice to assignments."""

from app.operations.service import enter
from app.planning.worker.turn import Turn
from tests.support.databases import sqlite_only
from tests.support.plans import ids, north

pytestmark = sqlite_only


def sent(jobs):
    return [(job["unit_id"], job["incident_id"] or job["patient_id"]) for job in jobs]


def reasons(outcome):
    return {each["unit_id"]: each["reason"] for each in outcome["skipped"]}


def test_a_click_sends_the_stop_that_was_seen_and_no_other(api, replan):
    engine, blaze = api.unit(), api.incident()
    seen = replan()["version"]
    grave = api.incident(severity=5)
    replan()
    click = {"unit_id": engine["id"], "incident_id": blaze["id"]}
    assert api.post("plan/dispatch", 409, **click)["reason"] == "plan_changed"
    assert reasons(api.post("plan/dispatch-idle", version=seen)) == {engine["id"]: "plan_changed"}

    click["incident_id"] = grave["id"]
    assert api.post("plan/dispatch", 201, **click)["followed_plan"]
    assert api.post("plan/dispatch", 409, **click)["reason"] == "plan_changed"
    queued = api.post("plan/dispatch", 201, unit_id=engine["id"])
    assert (queued["incident_id"], queued["status"]) == (blaze["id"], "queued")
    assert api.post("plan/dispatch", 409, unit_id=engine["id"])["reason"] == "nothing_planned"


def test_an_outdated_plan_sends_nobody_to_a_need_that_is_met(api, replan):
    near, far = api.unit(), api.unit(**north(50))
    blaze = api.incident()
    replan()
    assert api.send(far, blaze)["followed_plan"] is False
    assert api.post("plan/dispatch", 409, unit_id=near["id"])["reason"] == "plan_outdated"
    assert api.send(near, api.incident())["followed_plan"] is None


def test_idle_units_go_but_an_overflow_takes_a_confirmation(api, replan):
    engine, blaze = api.unit(), api.incident()
    first, second = api.ambulance(**north(20)), api.ambulance(**north(-20))
    general = api.hospital(beds=1)
    yellow, red = api.patient(triage="yellow", **north(20)), api.patient(**north(-20))
    replan()
    refusal = api.post("plan/dispatch", 409, unit_id=first["id"])
    assert (refusal["reason"], refusal["confirm_with"]) == ("no_bed", "overflow")
    outcome = api.post("plan/dispatch-idle")
    assert sent(outcome["dispatched"]) == [tuple(ids(engine, blaze)), tuple(ids(second, red))]
    assert reasons(outcome) == {first["id"]: "no_bed"}
    (job,) = api.post("plan/dispatch-idle", overflow=True)["dispatched"]
    assert (job["patient_id"], job["hospital_id"], job["overflow"]) == (*ids(yellow, general), True)


def test_auto_dispatch_is_off_until_asked_and_times_the_ambulance(api, replan, clock):
    engine, medic, _ = api.unit(**north(0)), api.ambulance(**north(10)), api.hospital()
    collapse = api.incident(work_minutes=60)
    patient = api.patient(incident_id=collapse["id"], trapped=True)
    replan()
    assert api.items("assignments") == []
    api.patch("", auto_dispatch=True)
    replan()
    (rescue,) = api.items("assignments")
    assert sent([rescue]) == [tuple(ids(engine, collapse))]
    api.report(rescue, "on_scene")
    for minutes, expected in ((40, []), (6, [tuple(ids(medic, patient))])):
        clock.advance(minutes)
        replan()
        assert sent(api.items("assignments", unit_id=medic["id"])) == expected


def test_auto_dispatch_does_not_undo_a_recall(api, replan, clock):
    api.patch("", auto_dispatch=True), api.unit(), api.incident(), replan()
    api.report(api.items("assignments")[0], "recalled")
    for minutes, expected in ((1, 1), (10, 2)):
        clock.advance(minutes)
        replan()
        assert len(api.items("assignments")) == expected


def test_auto_dispatch_waits_for_a_current_plan_but_not_for_ever(api, database, replan, clock):
    api.patch("", auto_dispatch=True), replan()
    engine, blaze = api.unit(), api.incident()
    api.unit(capabilities=["police"])
    riot = api.incident(requires=["police"])
    for severity, expected in ((4, []), (5, [tuple(ids(engine, blaze))])):
        with database.read() as ctx:
            turn = Turn.begin(database, enter(ctx, api.slug))
        api.patch(f"incidents/{riot['id']}", severity=severity)
        turn.finish(turn.first_draft("auto"), "auto")
        assert sent(api.items("assignments")) == expected
        clock.advance(1)
