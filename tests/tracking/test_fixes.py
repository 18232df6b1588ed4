import asyncio
from datetime import datetime

import pytest
from sqlalchemy import func, select

from app.geo.point import Point
from app.planning.worker.replan import plan_now
from app.tracking import trail
from app.tracking.fixes import Fix
from app.tracking.models import TrailPoint
from app.web.fix_inbox import FixInbox
from tests.support.databases import sqlite_only

# Degrees of latitude in 5 s at 31 km/h, which is how fast a unit closes in by a straight line.
STEP = 0.000385


def tracked_entries(api):
    return [each for each in api.items("journal") if each["action"] == "tracked"]


def flags(api):
    return {each["reason"]: each for each in api.items("attention")}


@sqlite_only
def test_a_key_is_for_one_units_position_is_kept_hashed_and_can_be_revoked(api, vehicle, settings):
    other, first_key = api.unit(name="Engine 2"), vehicle.key
    assert vehicle.fix(47.02) == "taken"
    assert (vehicle.place, api.get(f"units/{other['id']}")["lat"]) == ((47.02, 9.0), 47.01)
    as_token = {"Authorization": f"Bearer {first_key}"}
    assert api.request("GET", "units", headers=as_token).status_code == 401

    vehicle.key = api.request(
        "POST", f"{vehicle.path}/tracker", headers={"Idempotency-Key": "once"}
    ).json()["key"]
    stored = b"".join(file.read_bytes() for file in settings.data_dir.glob("turnout.db*"))
    assert not any(key.encode() in stored for key in (first_key, vehicle.key))
    assert vehicle.fix(47.021) == "taken"
    api.expecting(204, "DELETE", f"{vehicle.path}/tracker")
    for key in (first_key, vehicle.key, api.token, ""):
        query, like_java = {"id": key, "lat": 47.022, "lon": 9}, {"Accept": "text/html, */*"}
        assert api.http.get("/track", params=query, headers=like_java).status_code == 401
    assert vehicle.place == (47.021, 9.0)


@sqlite_only
def test_bad_fixes_do_not_move_a_unit(api, vehicle):
    assert vehicle.fix(-33.9, 151.2) == "impossible"
    assert vehicle.fix(47.02) == "taken"
    for verdict, fix in [
        ("no_position", {"lat": 0, "lon": 0}),
        ("no_position", {"lat": "", "lon": ""}),
        ("inaccurate", {"lat": 47.021, "accuracy": 2000}),
        ("old", {"lat": 47.021, "age": 60}),
        ("future", {"lat": 47.021, "age": -600}),
        ("impossible", {"lat": 47.2}),
        ("impossible", {"lat": 91}),
        ("old", {"lat": 47.021, "after": 3600, "age": 1800}),
    ]:
        assert vehicle.fix(**fix) == verdict
        assert vehicle.place == (47.02, 9.0)
        assert api.get(f"{vehicle.path}/tracker")["ignored"] == verdict
    api.patch(vehicle.path, lat=47.03)
    assert vehicle.fix(47.021, age=30) == "old"
    api.patch("", archived=True)
    assert vehicle.fix(47.031) == "not_in_use"


@sqlite_only
def test_one_wrong_fix_does_not_lock_the_right_ones_out(vehicle):
    vehicle.fix(47.4)
    assert [vehicle.fix(47.01, after=10) for _ in range(4)] == ["impossible"] * 3 + ["taken"]


@sqlite_only
def test_a_tablet_reports_only_for_its_own_unit(api):
    own, other = api.unit(), api.unit(name="Engine 2")
    crew, fix = api.acting_as("field", unit_ids=[own["id"]]), {"lat": 47.02, "lon": 9.0}
    assert crew.expecting(200, "PUT", f"units/{own['id']}/position", json=fix)["verdict"] == "taken"
    crew.expecting(403, "PUT", f"units/{other['id']}/position", json=fix)
    api.post("/operations", slug="other", name="Other")
    api.expecting(404, "PUT", f"/operations/other/units/{own['id']}/position", json=fix)


def test_a_drive_as_planned_is_not_journalled_and_a_delay_moves_the_arrival(api, vehicle):
    job = api.send(vehicle.unit, api.incident(lat=47.06))
    api.report(job, "en_route")

    def arrival():
        stop = plan_now(api.database, api.get("")["id"], rounds=1).routes[0].stops[0]
        return stop.arrive.timestamp() / 60

    promised, entries = arrival(), len(api.items("journal"))
    for step in range(1, 13):
        vehicle.fix(47.01 + 3 * step * STEP, after=15)
    assert (len(api.items("journal")), api.get("plan")["current"]) == (entries, True)

    for _ in range(10):
        vehicle.fix(47.01 + 36 * STEP, after=15)
    assert (len(tracked_entries(api)), api.get("plan")["current"]) == (1, False)
    assert arrival() - promised == pytest.approx(2.5, abs=0.1)


@sqlite_only
def test_a_fleet_on_the_move_replans_no_more_often_than_one_unit(api, new_vehicle):
    fleet = [new_vehicle(name=f"Engine {number}") for number in range(5)]
    for step in range(1, 11):
        for vehicle in fleet:
            vehicle.fix(47.01 + 6 * step * STEP, after=6)
    assert len(tracked_entries(api)) == 3  # one for each kilometre


@sqlite_only
def test_units_that_have_stopped_or_arrived_are_pointed_out(api, vehicle, clock):
    job = api.send(vehicle.unit, api.incident())
    api.report(job, "en_route")
    vehicle.fix(47.008)
    clock.advance(4)
    assert "stopped" not in flags(api)  # silence proves nothing
    vehicle.fix(47.0081)
    assert flags(api)["stopped"]["unit_id"] == vehicle.unit["id"]

    vehicle.fix(47.0005, after=90)
    arrived = clock.now()
    assert not flags(api).keys() & {"stopped", "arrived"}
    clock.advance(1.5)
    action = flags(api)["arrived"]["action"]
    api.post(action["path"], **action["body"])
    step = api.get(f"assignments/{job['id']}")["steps"][-1]
    assert (step["status"], datetime.fromisoformat(step["at"])) == ("on_scene", arrived)
    assert "arrived" not in flags(api)


def test_the_trail_is_thinned_replayed_and_pruned(api, vehicle, clock, database, monkeypatch):
    def points():
        with database.read() as ctx:
            return ctx.session.scalar(select(func.count(TrailPoint.id)))

    api.incident()
    for step in range(30):
        vehicle.fix(47.01 + 2 * step * STEP, after=10)
    assert points() == 10
    # What it kept in a dead spot, and sends an hour later.
    assert vehicle.fix(47.05, after=3600, age=3000) == "old"
    (track,) = (each for each in api.get("after-action/replay")["tracks"] if each["kind"] == "unit")
    assert [frame["lat"] for frame in track["frames"]][-2:] == [47.01 + 54 * STEP, 47.05]

    monkeypatch.setattr(trail, "MOST_POINTS", 10)
    trail.prune_trails(database)
    assert points() == 3
    clock.advance(31 * 24 * 60)
    trail.prune_trails(database)
    assert points() == 0


@sqlite_only
def test_fixes_that_arrive_together_share_a_write(database, new_vehicle):
    fleet, writes = [new_vehicle(name=f"Engine {number}") for number in range(8)], []
    database.after_commit.append(lambda: writes.append(None))

    async def report_all():
        inbox, keys = FixInbox(), ["unknown", *(each.key for each in fleet)]
        return await asyncio.gather(*(inbox.post(database, k, Fix(Point(47.02, 9))) for k in keys))

    assert asyncio.run(report_all()) == [None] + ["taken"] * 8
    assert len(writes) == 1
