"""Plans under `response`: lives first, teams that meet, and the reasons for both."""

from pytest import approx

from tests.support.databases import sqlite_only
from tests.support.plans import ids, minute, north, stops, visits

pytestmark = sqlite_only


def times(stop):
    return approx([minute(stop[key]) for key in ("depart", "arrive", "start", "finish")], abs=0.05)


def collapse(api, **fields):
    needs = {"requires": ["search", "debris"], "together": True, "work_minutes": 30}
    return api.incident(**north(0) | needs | fields)


def team(api):
    dogs = api.unit(name="Dogs", capabilities=["search"], **north(2))
    return dogs, api.unit(name="Digger", capabilities=["debris"], **north(20))


def test_a_long_rescue_comes_before_a_quick_lesser_job_and_why_says_so(api, replan):
    engine = api.unit(name="Engine", **north(0))
    roof = api.incident(title="Roof", severity=5, work_minutes=90, **north(0))
    shed = api.incident(title="Shed", severity=3, work_minutes=15, **north(0))
    assert visits(replan(), engine) == ids(roof, shed)
    reasons = [api.get("plan/why", unit_id=engine["id"], incident_id=it) for it in ids(roof, shed)]
    price = "first would get it there 1 h 30 sooner but delay “Roof” by 15 min, which is worse"
    assert f"Going to “Shed” {price}" in reasons[0]["text"]
    assert f"Going there {price}" in reasons[1]["text"]
    api.patch("", rescue_objective="visits")
    assert visits(replan(), engine) == ids(shed, roof)


def test_a_call_that_has_waited_long_gains_on_a_new_one(api, replan, clock):
    old = api.incident(severity=3, work_minutes=30, **north(0))
    clock.advance(180)
    new = api.incident(severity=3, work_minutes=20, **north(0))
    engine = api.unit(**north(0))
    assert visits(replan(), engine) == ids(old, new)


def test_waiting_never_lifts_a_call_of_severity_4_above_a_life(api, replan, clock):
    leak = api.incident(severity=4, work_minutes=30, **north(0))
    clock.advance(180)
    flat = api.incident(severity=5, work_minutes=60, **north(0))
    engine = api.unit(**north(0))
    assert visits(replan(), engine) == ids(flat, leak)


def test_a_near_unit_is_sent_as_first_help_beside_a_far_one_that_can_do_it_all(api, replan):
    far = api.unit(name="Rescue", capabilities=["fire", "search"], **north(30))
    near = api.unit(name="Engine", **north(1))
    api.incident(severity=5, requires=["fire", "search"], **north(0))
    replan()
    assert [job["unit_id"] for job in api.post("plan/dispatch-idle")["dispatched"]] == ids(
        near, far
    )


def test_a_unit_is_held_back_until_it_would_wait_only_briefly(api, replan, clock):
    (dogs, digger), _ = team(api), collapse(api)
    plan = replan()
    assert times(stops(plan, dogs)[0]) == [13, 15, 20, 50]
    assert times(stops(plan, digger)[0]) == [0, 20, 20, 50]
    sent = api.post("plan/dispatch-idle")
    assert [job["unit_id"] for job in sent["dispatched"]] == ids(digger)
    assert [(it["unit_id"], it["reason"]) for it in sent["skipped"]] == [(dogs["id"], "too_early")]
    api.report(sent["dispatched"][0], "en_route")
    clock.advance(13)
    replan()
    assert [job["unit_id"] for job in api.post("plan/dispatch-idle")["dispatched"]] == ids(dogs)
    assert times(stops(replan(), dogs)[0]) == [13, 15, 20, 50]


def test_when_a_partner_is_recalled_the_one_on_scene_waits_for_another(api, replan):
    (dogs, digger), scene = team(api), collapse(api)
    spare = api.unit(name="Crane", capabilities=["debris"], **north(35))
    later = api.incident(requires=["search"], severity=1, work_minutes=10, **north(0))
    api.report(api.send(dogs, scene), "on_scene")
    job = api.send(digger, scene)
    assert times(stops(replan(), dogs)[0]) == [0, 0, 20, 50]
    api.report(job, "recalled")
    api.patch(f"units/{digger['id']}", in_service=False)
    plan = replan()
    assert visits(plan, spare) == ids(scene) and visits(plan, dogs) == ids(scene, later)
    assert [times(stop) for stop in stops(plan, dogs)] == [[0, 0, 35, 65], [65, 65, 65, 75]]


def test_a_unit_with_a_queue_behind_its_team_is_still_joined(api, replan):
    (dogs, digger), scene = team(api), collapse(api)
    api.send(dogs, scene)
    api.send(dogs, api.incident(requires=["search"], work_minutes=10, **north(0)))
    plan = replan()
    assert visits(plan, digger) == ids(scene)
    assert [times(stop) for stop in stops(plan, dogs)] == [[0, 2, 20, 50], [50, 50, 50, 60]]


def test_units_sent_to_wait_for_each_other_are_flagged(api, replan):
    for unit in team(api):
        api.send(unit, collapse(api))
    assert [each["reason"] for each in replan()["unserved"]] == ["deadlock"]


def test_notes_have_codes(api, replan):
    api.patch("", rescue_objective="visits")
    team(api), collapse(api)
    plan = replan()
    assert [(each["code"], each["text"]) for each in plan["note_details"]] == [
        ("teams_not_planned", *plan["notes"])
    ]


def test_what_if_counts_from_when_a_team_can_begin(api, replan):
    team(api), collapse(api)
    replan()
    change = {"type": "add_units", "capabilities": ["debris"], **north(0)}
    [waits] = api.post("what-if", changes=[change])["waits"]
    assert [waits[it]["mean_arrival"] for it in ("before", "after")] == approx([20, 2], abs=0.05)
