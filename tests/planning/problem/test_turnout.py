"""A crew stands for the turnout time before each leg to a call."""

import pytest

from tests.support.databases import sqlite_only
from tests.support.plans import minute, north, stops

pytestmark = sqlite_only


def times(plan, unit, field):
    return [round(minute(stop[field]), 1) for stop in stops(plan, unit)]


def test_new_operations_put_life_first_and_allow_two_minutes(api):
    new = api.post("/operations", slug="new", name="New")
    assert (new["rescue_objective"], new["turnout_minutes"]) == ("response", 2)


@pytest.mark.parametrize("objective", ["response", "visits"])
def test_it_counts_until_the_crew_is_en_route(api, replan, clock, objective):
    api.patch("", turnout_minutes=3, rescue_objective=objective)
    engine = api.unit(lat=47.0)
    first = api.incident(severity=5, work_minutes=20, **north(10))
    api.incident(severity=1, work_minutes=20, **north(15))
    plan = replan()
    assert (times(plan, engine, "arrive"), times(plan, engine, "finish")) == ([13, 41], [33, 61])

    job = api.send(engine, first)
    clock.advance(1)
    assert times(replan(), engine, "arrive")[0] == 13
    clock.advance(4)
    assert times(replan(), engine, "arrive")[0] == 15
    api.report(job, "en_route"), clock.advance(2)
    assert times(replan(), engine, "arrive")[0] == 15


def test_an_ambulance_turns_out_for_a_patient_but_not_for_the_hospital(api, replan):
    api.patch("", turnout_minutes=3)
    medic = api.ambulance(lat=47.0)
    api.hospital(**north(0)), api.patient(**north(10))
    plan = replan()
    assert (times(plan, medic, "arrive"), times(plan, medic, "finish")) == ([13, 33], [23, 43])

    api.unit(**north(10))
    wreck = api.incident(work_minutes=30, **north(10))
    api.patch("patients/1", incident_id=wreck["id"], trapped=True)
    plan = replan()
    assert (times(plan, medic, "depart")[0], times(plan, medic, "finish")) == (20, [43, 63])
