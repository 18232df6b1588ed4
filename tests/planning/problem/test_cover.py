"""The plan keeps cover for the calls to come, but never at the price of a life."""

import pytest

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
    central, outlying = api.unit(name="Central", **north(0)), api.unit(**north(24))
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
