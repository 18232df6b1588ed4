"""The plan starts from what is really happening."""

from datetime import timedelta

import pytest
from pytest import approx

from tests.support.databases import NOON, sqlite_only
from tests.support.plans import ids, minute, north, route, stops, visits

pytestmark = sqlite_only


def times(stop):
    return approx([minute(stop[key]) for key in ("depart", "arrive", "finish")], abs=0.05)


def after(minutes):
    return (NOON + timedelta(minutes=minutes)).isoformat()


def test_a_busy_unit_enters_where_and_when_its_queue_ends(api, replan):
    engine = api.unit(**north(0), pace=2)
    first, second = (api.incident(**north(at), work_minutes=10) for at in (5, 8))
    grave = api.incident(**north(10), severity=5, unit_minutes={str(engine["id"]): 7})
    jobs = [api.send(engine, first), api.send(engine, second)]

    active, queued, planned = stops(replan(), engine)
    assert [active["state"], queued["state"], planned["state"]] == [
        "dispatched",
        "queued",
        "planned",
    ]
    assert [active["assignment_id"], queued["assignment_id"]] == ids(*jobs)
    assert planned["incident_id"] == grave["id"]
    assert (times(active), times(queued), times(planned)) == (
        [0, 5, 25],
        [25, 28, 48],
        [48, 50, 57],
    )


def test_times_follow_the_crew_and_never_lie_in_the_past(api, replan, clock):
    engine = api.unit(**north(0))
    job = api.send(engine, api.incident(**north(10), work_minutes=20))
    api.report(job, "en_route")
    clock.advance(4)
    assert times(stops(replan(), engine)[0]) == [0, 10, 30]
    api.patch(f"units/{engine['id']}", **north(1))
    assert times(stops(replan(), engine)[0]) == [4, 13, 33]
    clock.advance(16)
    assert times(stops(replan(), engine)[0]) == [4, 20, 40]

    api.report(job, "on_scene")
    api.patch(f"assignments/{job['id']}", minutes_left=3)
    assert times(stops(replan(), engine)[0]) == [20, 20, 23]
    clock.advance(30)
    overrun = stops(replan(), engine)[0]
    assert overrun["overrun"] and times(overrun) == [20, 20, 60.5]


def test_a_unit_does_not_count_twice(api, replan):
    near, far = api.unit(**north(1)), api.unit(**north(90))
    blaze = api.incident(requires={"fire": 3})
    job = api.send(near, blaze)
    for status, expected in (("on_scene", ids(blaze)), ("done", [])):
        api.report(job, status)
        plan = replan()
        assert visits(plan, near) == expected and visits(plan, far) == ids(blaze)
        lacking = {"incident_id": blaze["id"], "reason": "no_capable_unit", "missing": {"fire": 1}}
        assert plan["unserved"] == [lacking]


def test_a_unit_comes_back_for_a_need_that_was_added(api, replan):
    engine = api.unit(capabilities=["fire", "debris"])
    blaze = api.incident(requires={"fire": 2})
    api.report(api.send(engine, blaze), "done")
    api.patch(f"incidents/{blaze['id']}", requires={"fire": 2, "debris": 1})
    assert visits(replan(), engine) == ids(blaze)


def test_recalled_work_goes_back_into_the_plan(api, replan):
    far, near = api.unit(**north(30)), api.unit(**north(1))
    blaze = api.incident()
    job = api.send(far, blaze)
    assert visits(replan(), near) == []
    api.report(job, "recalled")
    plan = replan()
    assert visits(plan, near) == ids(blaze) and visits(plan, far) == []


def test_overrides_hold_until_reality_overtakes_them(api, replan):
    near, far = api.unit(**north(1)), api.unit(**north(200))
    grave = api.incident(severity=5)
    trifle = api.incident(severity=1, first=True, pinned_unit_ids=ids(near))
    assert visits(replan(), near) == ids(trifle, grave)
    api.patch(f"incidents/{trifle['id']}", pinned_unit_ids=[], forbidden_unit_ids=ids(near))
    api.patch(f"incidents/{grave['id']}", pinned_unit_ids=ids(far))
    assert visits(replan(), far) == ids(trifle, grave)
    api.patch(f"units/{far['id']}", in_service=False)
    plan = replan()
    assert visits(plan, near) == ids(grave)
    assert [each["incident_id"] for each in plan["unserved"]] == ids(trifle)


def test_a_deadline_comes_before_severity_and_is_flagged_when_missed(api, replan):
    engine = api.unit(**north(0))
    grave = api.incident(severity=5, work_minutes=30)
    trapped = api.incident(severity=2, work_minutes=20, deadline=after(25))
    plan = replan()
    assert visits(plan, engine) == ids(trapped, grave)
    assert "deadline_missed" not in stops(plan, engine)[0]
    api.patch(f"incidents/{trapped['id']}", deadline=after(-5))
    assert stops(replan(), engine)[0]["deadline_missed"]


def test_shift_ends(api, replan, clock):
    engine = api.unit(shift_end=after(10))
    api.incident(work_minutes=30)
    assert stops(replan(), engine)[0]["past_shift_end"]
    clock.advance(10)
    plan = replan()
    assert stops(plan, engine) == [] and plan["unserved"][0]["reason"] == "no_capable_unit"


def test_the_most_urgent_get_the_beds_and_the_rest_are_still_collected(api, replan):
    medic = api.ambulance()
    general = api.hospital(beds=2)
    api.hospital(name="Diverting", diverting=True, lon=9.0)
    yellow, red, unknown, green, _black = (
        api.patient(triage=triage) for triage in ("yellow", "red", "untriaged", "green", "black")
    )
    burnt = api.patient(requires=["burns"])
    plan = replan()
    assert sorted(visits(plan, medic)) == ids(yellow, red, unknown, green)
    handovers = [stop for stop in stops(plan, medic) if "hospital_id" in stop]
    assert {stop["hospital_id"] for stop in handovers} == {general["id"]}
    over = {stop["for_patient_id"]: stop.get("over_capacity", False) for stop in handovers}
    assert over == {red["id"]: False, unknown["id"]: False, yellow["id"]: True}
    assert plan["unserved"] == [{"patient_id": burnt["id"], "reason": "no_hospital"}]

    api.patch(f"hospitals/{general['id']}", beds=None)
    last = [stop for stop in stops(replan(), medic) if "hospital_id" in stop][-1]
    assert last["beds_unknown"] and "over_capacity" not in last


def test_a_transport_holds_its_bed_and_frees_its_ambulance_at_the_hospital(api, replan):
    medic, general = api.ambulance(**north(0)), api.hospital(**north(6), beds=1)
    job = api.collect(medic, api.patient(), general)
    api.patient(**north(8))
    api.report(job, "transporting")
    handover, pickup, second_handover = stops(replan(), medic)
    assert handover["state"] == "transporting" and times(handover) == [0, 6, 16]
    assert times(pickup) == [16, 18, 28]
    assert second_handover["over_capacity"] and "over_capacity" not in handover


def test_a_trapped_patient_is_met_when_the_rescue_ends(api, replan):
    medic = api.ambulance(**north(4))
    api.hospital()
    collapse = api.incident(work_minutes=60)
    patient = api.patient(incident_id=collapse["id"], trapped=True)
    assert {"patient_id": patient["id"], "reason": "not_freed"} in replan()["unserved"]
    engine = api.unit(**north(5))
    assert times(stops(replan(), medic)[0]) == [61, 65, 75]
    api.report(api.send(engine, collapse), "done")
    assert times(stops(replan(), medic)[0]) == [0, 4, 14]


def test_a_rescue_weighs_as_much_more_as_those_who_are_trapped(api, replan):
    api.patch("", rescue_objective="visits")
    engine, medic, hospital = api.unit(**north(0)), api.ambulance(), api.hospital()
    blaze, collapse = (api.incident(**north(0), severity=it, work_minutes=10) for it in (4, 2))
    api.patient(incident_id=collapse["id"], triage="red")
    assert visits(replan(), engine) == ids(blaze, collapse)

    trapped = api.patient(incident_id=collapse["id"], triage="red", trapped=True)
    waiting = replan()
    api.collect(medic, trapped, hospital)
    for plan in (waiting, replan()):
        assert visits(plan, engine) == ids(collapse, blaze)
        assert plan["rescue"]["objective"] == approx((2 + 25) * 10 + 8 * 20)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("home", ["Home"] * 3),
        ("even", ["North", "North", "South"]),
        ("staging", ["North", "South", "South"]),
    ],
)
def test_where_ambulances_end(api, replan, rule, expected):
    points = [{"name": "North", **north(5), "count": 1}, {"name": "South", **north(-9), "count": 2}]
    api.patch("", ambulance_end=rule, staging_points=points)
    fleet = [api.ambulance(**north(at)) for at in (3, 2, 1)]
    plan = replan()
    assert [route(plan, medic)["end"]["name"] for medic in fleet] == expected


def test_beyond_the_limit_the_least_urgent_are_backlog(api, replan, monkeypatch):
    monkeypatch.setattr("app.planning.problem.posing.MOST_TARGETS", 2)
    engine = api.unit()
    hopeless = api.incident(severity=5, requires=["police"])
    trifle, grave, middling = (api.incident(severity=each) for each in (1, 5, 3))
    plan = replan()
    assert visits(plan, engine) == ids(grave, middling)
    reasons = {each["incident_id"]: each["reason"] for each in plan["unserved"]}
    assert reasons == {trifle["id"]: "backlog", hopeless["id"]: "no_capable_unit"}
    assert "2 most urgent of 4" in plan["notes"][0]


def test_extreme_but_valid_input_still_gets_a_plan(api, replan):
    snail = api.unit(speed_kmh=0.1, pace=100, lat=-47, lon=-171)
    for _ in range(12):
        api.incident(work_minutes=100_000)
    assert len(stops(replan(), snail)) == 12


def test_the_least_weight_that_settings_take_still_gets_a_plan(api, replan):
    api.patch("", severity_weights={"3": 5e-324}, triage_weights={"green": 5e-324})
    engine, medic, _ = api.unit(), api.ambulance(), api.hospital()
    call, _ = api.incident(severity=3), api.patient(triage="green")
    plan = replan()
    assert (visits(plan, engine), len(stops(plan, medic))) == (ids(call), 1)
