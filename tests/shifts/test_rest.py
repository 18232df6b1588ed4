from datetime import datetime, timedelta

from app.planning.worker.replan import plan_now
from tests.support.databases import sqlite_only


def replan(api):
    plan_now(api.database, api.get("")["id"], rounds=50)
    return api.get("plan")


def flags(api, reason):
    return [each for each in api.items("attention") if each["reason"] == reason]


@sqlite_only
def test_a_resting_crew_is_planned_from_the_end_of_its_rest_and_not_sent_before(api, clock):
    until = clock.now() + timedelta(minutes=45)
    unit, _ = api.unit(rest_until=until.isoformat()), api.incident()
    api.patch("", auto_dispatch=True)

    (stop,) = replan(api)["routes"][0]["stops"]
    assert datetime.fromisoformat(stop["depart"]) >= until
    assert api.get(f"units/{unit['id']}")["status"] == "free"

    clock.advance(45)
    replan(api)
    assert api.get(f"units/{unit['id']}")["status"] == "dispatched"


def test_a_dispatcher_can_insist_on_a_resting_crew_which_ends_its_rest(api):
    unit, incident = api.unit(), api.incident()
    api.post(f"units/{unit['id']}/rest")

    refusal = api.send(unit, incident, expect=409)
    assert (refusal["reason"], refusal["confirm_with"]) == ("resting", "override")
    api.send(unit, incident, override=True)
    assert api.get(f"units/{unit['id']}")["rest_until"] is None


@sqlite_only
def test_rest_is_suggested_past_the_limit_and_begins_after_the_job(api, clock):
    api.patch("", work_limit_minutes=60)
    unit, began = api.unit(), clock.now()
    job = api.send(unit, api.incident())
    clock.advance(50)
    api.report(job, "done")
    clock.advance(15)  # too short for a break
    job = api.send(unit, api.incident(work_minutes=40))
    api.report(job, "on_scene")
    replan(api)

    assert datetime.fromisoformat(api.get(f"units/{unit['id']}")["working_since"]) == began
    (flag,) = flags(api, "needs_rest")
    rested = api.post(flag["action"]["path"])
    assert datetime.fromisoformat(rested["rest_until"]) == clock.now() + timedelta(minutes=70)
    assert flags(api, "needs_rest") == []


@sqlite_only
def test_a_rest_that_has_not_begun_does_not_hold_up_a_reassignment(api):
    unit, fire = api.unit(), api.incident(severity=5)
    api.send(unit, api.incident(severity=1))
    api.post(f"units/{unit['id']}/rest")

    job = api.post("plan/reassign", unit_id=unit["id"], incident_id=fire["id"])

    assert job["status"] == "dispatched"
    assert api.get(f"units/{unit['id']}")["rest_until"] is None


@sqlite_only
def test_twenty_minutes_without_a_job_are_a_break(api, clock):
    unit = api.unit()
    api.report(api.send(unit, api.incident()), "done")
    clock.advance(20)
    assert api.get(f"units/{unit['id']}")["working_since"] is None

    api.send(unit, api.incident())
    assert datetime.fromisoformat(api.get(f"units/{unit['id']}")["working_since"]) == clock.now()
