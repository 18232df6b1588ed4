"""True times, estimated from finished jobs."""

from random import Random

import pytest

from app.after_action.times.arrivals import Run, estimate_arrival
from tests.support.databases import sqlite_only

MINUTES_A_DEGREE = 111.195 * 1.3 * 60 / 40


def take(api, clock, job, **steps):
    for status, minutes in steps.items():
        clock.advance(minutes)
        api.report(job, status)


def test_slow_engines_are_found_out_and_planned_with(api, clock):
    """They take 3 minutes to turn out, drive at half their speed, and work 50 minutes."""
    engine, lat = api.unit(lat=47.0, pace=2), 47.0
    for number in range(1, 11):
        lat += number / 500
        job = api.send(engine, api.incident(lat=lat))
        clock.advance(3), api.report(job, "en_route")
        api.patch(f"units/{engine['id']}", lat=lat - 0.001, lon=9.0)
        forgotten = 1000 if number == 4 else 0
        take(api, clock, job, on_scene=2 * MINUTES_A_DEGREE * number / 500, done=100 + forgotten)
        if number == 4:
            assert not api.get("times")["arrival"]["offered"]
    waiting, judged = api.incident(), api.incident(work_minutes=7)

    found = api.post("times/apply")

    assert (found["arrival"]["turnout_minutes"], found["arrival"]["speed_factor"]) == (3, 0.5)
    assert [(it["key"], it["jobs"], it["minutes"]) for it in found["durations"]] == [
        ("fire", 9, 50)
    ]
    api.post("times/apply")
    assert (api.get("")["turnout_minutes"], api.get(f"units/{engine['id']}")["speed_kmh"]) == (
        3,
        20,
    )
    estimates = [api.get(f"incidents/{it['id']}") for it in (waiting, judged)] + [api.incident()]
    assert [each["work_minutes"] for each in estimates] == [50, 7, 50]
    api.patch("", usual_work_minutes={"fire": None})
    usual = next(it for it in api.items("/capabilities") if it["key"] == "fire")["work_minutes"]
    assert api.get(f"incidents/{waiting['id']}")["work_minutes"] == usual != 50


@sqlite_only
def test_time_with_patients_and_handovers(api, clock, database):
    medic, hospital = api.ambulance(), api.hospital(beds=None)
    for _ in range(5):
        job = api.collect(medic, api.patient(), hospital)
        take(api, clock, job, on_scene=5, transporting=17, at_hospital=5, done=35)
    api.post("times/apply")
    api.patient()
    problem = api.get("exports/ambulance.json")
    assert (problem["patients"][0]["service"], problem["hospitals"][0]["handover"]) == (17, 35)


def test_noise_and_late_reports_do_not_throw_the_fit():
    random = Random(1)
    drives = [random.uniform(1, 12) for _ in range(300)]
    runs = [Run(drive, 2.5 + 1.6 * drive + random.gauss(0, 0.7)) for drive in drives]
    found = estimate_arrival([*runs, *[Run(2, 90)] * 3], turnout=2)
    assert found.turnout_minutes == pytest.approx(2.5, abs=0.5)
    assert found.speed_factor == pytest.approx(1 / 1.6, abs=0.04)


@pytest.mark.parametrize(("reported", "expected"), [(1, (1, 0.5)), (None, (5, 1))])
def test_drives_of_one_length_tell_speed_only_with_reports_of_setting_off(reported, expected):
    found = estimate_arrival([Run(4, 9, reported)] * 12, turnout=2)
    assert (found.turnout_minutes, found.speed_factor) == expected
