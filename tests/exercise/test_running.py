"""Exercises on the clock of a test, with the director's ticks made by hand."""

from datetime import datetime, timedelta

import pytest

from app.accounts.sign_in import sign_in_by_link
from app.exercise.director import tick
from app.exercise.models import Cue, Exercise
from app.exercise.next_events import NextEvents
from app.exercise.truth import true_minutes
from app.incidents.models import Incident
from app.maps.install import install_demo_map
from app.maps.models import Slot
from app.maps.service import installed
from app.operations.service import enter
from tests.support.api import TOWN, Api
from tests.support.databases import sqlite_only

time = datetime.fromisoformat


class Drill(Api):
    """A client of an exercise that has a copy of the fleet of `api`, and no map."""

    def __init__(self, api, *, scripted=False, **options):
        options = {"fleet_from": api.slug, "speed": 60, "estimate_error": 0} | options
        super().__init__(api.http, api.database, slug=api.post("/exercises", **options)["slug"])
        self.units = {unit["name"]: unit for unit in self.items("units")}
        if not scripted:
            with self.database.write() as ctx:
                ctx.session.query(Cue).delete()

    def run(self, minutes):
        """At 60 times speed, in ticks of two seconds."""
        for _ in range(minutes // 2):
            self.database.clock.advance(2 / 60)
            tick(self.database)

    def steps(self, job):
        """{status: minutes since the dispatch}"""
        job = self.get(f"assignments/{job['id']}")
        start = time(job["created_at"])
        return {s["status"]: (time(s["at"]) - start).total_seconds() / 60 for s in job["steps"]}


@pytest.fixture
def fleet(api):
    """Each is 0.01 degrees, or 2.2 minutes, north of the town."""
    api.unit()
    api.ambulance()
    api.hospital(beds=1)
    return api


@sqlite_only
def test_simulated_crews_answer_the_desk_and_real_ones_are_left_to_it(fleet):
    fleet.unit(name="Engine 2")
    drill = Drill(fleet)
    drill.patch("", check_in_minutes=6, turnout_minutes=4)
    simulated, real = drill.units["Engine 1"], drill.units["Engine 2"]
    drill.post("/tokens", name="Crew", role="field", operation=drill.slug, unit_ids=[real["id"]])
    fire = drill.incident(work_minutes=60, requires={"fire": 2})
    for unit in (simulated, real):
        drill.send(unit, fire)
    drill.post("messages", everyone=True, text="Radio check")
    drill.run(2)
    assert [bool(job["acknowledged_at"]) for job in drill.items("assignments")] == [True, False]

    drill.post(f"incidents/{fire['id']}/hazards", hazard="Gas")
    drill.run(16)
    flags = {(flag["reason"], flag["unit_id"]) for flag in drill.items("attention")}
    unheard = {("no_response", real["id"]), ("message_unread", real["id"])}
    assert {flag for flag in flags if flag[1]} == unheard


def test_crews_drive_work_wait_for_the_trapped_and_hand_over(fleet):
    drill = Drill(fleet)
    fire = drill.incident(work_minutes=12)
    patient = drill.patient(incident_id=fire["id"], trapped=True, service_minutes=3)
    rescue = drill.send(drill.units["Engine 1"], fire)
    ride = drill.collect(drill.units["Medic 1"], patient, drill.items("hospitals")[0])
    drill.run(34)
    start = {"dispatched": 0, "en_route": 0, "on_scene": 2.17}
    assert drill.steps(rescue) == pytest.approx(start | {"done": 14.17}, abs=0.01)
    onwards = {"transporting": 17.17, "at_hospital": 21.6, "done": 31.6}
    assert drill.steps(ride) == pytest.approx(start | onwards, abs=0.01)
    assert "Medic 1 (simulated)" in {entry["actor"] for entry in drill.items("journal")}
    assert fleet.items("incidents") == fleet.items("assignments") == []

    assert drill.items("hospitals")[0]["beds_free"] == 0
    drill.run(12)
    assert drill.items("hospitals")[0]["beds_free"] == 3


@sqlite_only
def test_work_takes_its_true_time_which_the_api_never_shows(fleet):
    drill = Drill(fleet, estimate_error=0.6)
    fire = drill.incident(work_minutes=4)
    job = drill.send(drill.units["Engine 1"], fire)
    drill.run(30)
    steps = drill.steps(job)
    exercise = Exercise(scenario="earthquake", seed=1, estimate_error=0.6)
    truth = true_minutes(exercise, Incident(id=fire["id"]), 4)
    assert steps["done"] - steps["on_scene"] == pytest.approx(truth) != 4
    assert drill.get(f"incidents/{fire['id']}")["work_minutes"] == 4
    assert drill.get(f"assignments/{job['id']}")["expected_finish"] is None


def test_a_unit_is_left_alone_once_its_tablet_has_signed_in(fleet):
    drill = Drill(fleet)
    engine = drill.units["Engine 1"]
    link = drill.sign_in_path("field", unit_ids=[engine["id"]])
    job = drill.send(engine, drill.incident())
    drill.run(2)
    with drill.database.write() as ctx:
        sign_in_by_link(ctx, link.removeprefix("/sign-in/"))
    drill.run(6)
    assert list(drill.steps(job)) == ["dispatched", "en_route"]


def test_a_recalled_crew_stops_where_it_is(fleet):
    drill = Drill(fleet)
    job = drill.send(drill.units["Engine 1"], drill.incident(lat=46.99))
    drill.run(2)
    drill.report(job, "recalled")
    drill.run(4)
    assert drill.get(f"units/{job['unit_id']}")["lat"] == pytest.approx(47.0008, abs=0.0001)


def test_two_servers_play_each_call_and_each_report_once(fleet):
    drill = Drill(fleet, scripted=True)
    job = drill.send(drill.units["Engine 1"], drill.incident())
    with drill.database.write() as ctx:
        inside = enter(ctx, drill.slug)
        calls_to_come = ctx.session.query(Cue).filter_by(kind="call").count()
        agenda = NextEvents.of(inside, ctx.session.get(Exercise, inside.operation_id))
        inside.operation.clock_time += timedelta(hours=5)
    before = len(drill.items("incidents"))
    for _ in range(2):
        with drill.database.write() as ctx:
            agenda.play(enter(ctx, drill.slug))
    assert len(drill.items("incidents")) == before + calls_to_come > before
    steps = [step["status"] for step in drill.get(f"assignments/{job['id']}")["steps"]]
    assert steps == ["dispatched", "en_route", "on_scene", "done"]


def test_the_clock_pauses_changes_speed_and_skips_no_time_while_servers_are_down(fleet, clock):
    drill = Drill(fleet)
    start = time(drill.get("clock")["now"])

    def minutes():
        return (time(drill.get("")["now"]) - start).total_seconds() / 60

    drill.run(4)
    drill.patch("clock", speed=0)
    drill.run(4)
    assert minutes() == 4
    drill.patch("clock", speed=30)
    drill.run(4)
    assert minutes() == 6
    clock.advance(600)
    while_down = minutes()
    tick(drill.database)
    assert minutes() == while_down == 7.5


@sqlite_only
def test_the_clock_stops_once_when_everything_is_dealt_with(fleet):
    drill = Drill(fleet)
    for kind in ("incidents", "patients"):
        drill.run(2)
        assert drill.get("clock")["speed"] == 60
        for record in drill.items(kind):
            drill.patch(f"{kind}/{record['id']}", status="closed")
    drill.run(2)
    assert drill.get("clock")["speed"] == 0
    drill.patch("clock", speed=5)
    drill.run(2)
    assert drill.get("clock")["speed"] == 5


@sqlite_only
def test_a_scripted_call_that_is_refused_does_not_hold_up_the_rest(fleet):
    drill = Drill(fleet, scripted=True)
    opening = len(drill.items("incidents"))
    drill.incident(external_ref=f"call-{opening + 1}")
    with drill.database.write() as ctx:
        enter(ctx, drill.slug).operation.clock_time += timedelta(hours=5)
    drill.run(2)
    assert any("left out: external_ref" in entry["summary"] for entry in drill.items("journal"))
    assert len(drill.items("incidents")) > opening + 3


@sqlite_only
def test_refusals_name_their_cause(api):
    def refused(**options):
        return api.post("/exercises", expect=422, **options)["detail"]

    assert "'flood'" in refused(scenario="volcano")
    assert "no map is imported" in refused(map="imported")
    assert "no operation 'quake'" in refused(fleet_from="quake")
    assert "no units" in refused(fleet_from=api.slug)
    assert "from 1 to 60" in refused(speed=0.5)
    api.unit()
    assert "both lat and lon" in refused(fleet_from=api.slug, lat=TOWN["lat"])
    assert api.post("/exercises", expect=409, fleet_from=api.slug, slug=api.slug)
    assert api.patch("clock", expect=409, speed=5)["reason"] == "not_an_exercise"
    api.acting_as("dispatcher", operation=api.slug).post("/exercises", expect=403)
    assert len(api.items("/operations")) == 1


@sqlite_only
def test_an_imported_map_gives_the_addresses_and_the_hospitals(api):
    install_demo_map(api.database)
    with api.database.write() as ctx:
        installed(ctx, Slot.DEMO).slot = Slot.IMPORTED
    assert "nothing within 3 km" in api.post("/exercises", 422, map="imported", **TOWN)["detail"]
    started = api.post("/exercises", scenario="flood", map="imported")
    drill = Api(api.http, api.database, slug=started["slug"])
    assert (started["map"], started["exercise"], started["clock_speed"]) == ("imported", True, 0)
    assert drill.items("hospitals")[0]["name"] == "Wrenford General Hospital"
    assert all(incident["address"] for incident in drill.items("incidents"))
