"""The plan keeps cover for the calls to come, but never at the price of a life."""

import pytest

from app.maps.service import travel_for
from app.operations.service import enter
from app.planning.problem.rescue import pose_rescue
from app.planning.problem.snapshot import take_snapshot
from app.planning.schemas import PlanBody
from tests.support.databases import sqlite_only
from tests.support.plans import ids, north, visits

pytestmark = sqlite_only


@pytest.fixture
def town(api):
    """Grave calls have been coming from the centre, which one engine covers."""
    for _ in range(8):
        call = api.incident(severity=5, **north(0))
        api.patch(f"incidents/{call['id']}", status="closed")
    return api.unit(name="Central", **north(0)), api.unit(name="Outlying", **north(22))


@pytest.fixture
def posed(api, database):
    """The document of the rescue problem as it stands."""
    operation_id = api.get("")["id"]

    def pose():
        with database.read() as ctx:
            situation = take_snapshot(enter(ctx, operation_id), PlanBody())
        return pose_rescue(situation, travel_for(situation.terrain)).document

    return pose


def rents(document):
    return [unit["rent"] for unit in document["units"]]


def test_a_trifle_is_left_to_a_unit_that_covers_less_and_why_says_so(api, replan, town):
    _, outlying = town
    cellar = api.incident(severity=1, work_minutes=60, **north(10))
    plan = replan()
    assert visits(plan, outlying) == ids(cellar)
    reason = api.get("plan/why", unit_id=outlying["id"], incident_id=cellar["id"])["text"]
    assert "Central would arrive 2 min sooner, but is kept as cover for the next call" in reason


def test_a_life_gets_the_nearest_unit(api, replan, town):
    flat = api.incident(severity=5, work_minutes=60, **north(10))
    assert visits(replan(), town[0]) == ids(flat)


def test_old_calls_are_no_reason_to_keep_cover(api, replan, clock, town):
    clock.advance(120)
    cellar = api.incident(severity=1, work_minutes=60, **north(10))
    assert visits(replan(), town[0]) == ids(cellar)


@pytest.mark.parametrize("trapped", [False, True])
def test_cover_is_kept_where_a_lesser_call_has_had_someone_trapped(api, replan, trapped):
    call = api.incident(severity=1, **north(0))
    api.patient(incident_id=call["id"], trapped=trapped, **north(0))
    api.patch(f"incidents/{call['id']}", status="closed")
    central, outlying = api.unit(name="Central", **north(0)), api.unit(**north(40))
    cellar = api.incident(severity=1, work_minutes=60, **north(10))
    assert visits(replan(), outlying if trapped else central) == ids(cellar)


@pytest.mark.parametrize(("severity", "trifle_minutes"), [(4, 20), (5, 10)])
def test_the_only_capable_unit_does_no_trifle_before_a_far_grave_call(
    api, replan, town, severity, trifle_minutes
):
    api.patch(f"units/{town[1]['id']}", capabilities=["police"])
    fire = api.incident(severity=severity, work_minutes=20, **north(30))
    cellar = api.incident(severity=1, work_minutes=trifle_minutes, **north(1))
    assert visits(replan(), town[0]) == ids(fire, cellar)


@pytest.mark.parametrize(("severity", "far"), [(4, 15), (4, 30), (5, 30)])
@pytest.mark.parametrize("trifle_minutes", [10, 20])
def test_no_trifle_is_done_first_to_escape_the_price_of_a_far_grave_call(
    api, replan, town, severity, far, trifle_minutes
):
    api.patch(f"units/{town[1]['id']}", **north(0))
    fire = api.incident(severity=severity, work_minutes=90, **north(far))
    api.incident(severity=1, work_minutes=trifle_minutes, **north(1))
    plan = replan()
    assert ids(fire) in [visits(plan, unit)[:1] for unit in town]


def test_a_surge_of_calls_raises_the_rent_only_while_it_lasts(api, clock, posed):
    api.unit()
    api.incident(severity=1)
    [after_one] = rents(posed())
    for _ in range(2):
        api.incident(severity=1)
    [in_a_surge] = rents(posed())
    clock.advance(15)
    [afterwards] = rents(posed())
    assert in_a_surge > 10 * after_one
    assert after_one < afterwards < 2 * after_one


def test_a_versatile_unit_pays_more_rent_than_its_capabilities_would_apart(api, posed):
    for capabilities in (["fire"], ["search"], ["fire", "search"]):
        api.unit(name=" and ".join(capabilities), capabilities=capabilities)
    api.incident(severity=2, requires=["fire", "search"])
    engine, dogs, both = rents(posed())
    assert both > 1.1 * (engine + dogs)


def test_a_first_stop_costs_more_if_it_is_long_and_more_still_with_a_partner(api, posed, town):
    for minutes, engines in ((30, 1), (90, 1), (90, 2)):
        api.incident(severity=2, work_minutes=minutes, requires={"fire": engines}, **north(5))
    short, long, shared = posed()["first_stop_costs"][0]
    assert short < long < shared
