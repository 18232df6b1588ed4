"""Event files: playing them, and making one from an operation."""

import json
from contextlib import closing
from random import Random

import pytest

from app.core.database import Database
from app.core.errors import Invalid
from app.core.settings import Settings
from app.exchange.events.reading import read_event
from app.exchange.events.schemas import Event
from app.exercise.replaying import imported_map, play_event
from app.geo import town
from app.maps.install import install_demo_map
from app.maps.models import Slot
from app.maps.service import installed
from tests.support.databases import sqlite_only
from tests.support.service import turnout

HERE = {"lat": 47.0, "lon": 9.0}
# Ten minutes' drive away.
THERE = {"lat": 47.0 + 10 * 40 / 60 / 1.3 / 111.195, "lon": 9.0}
ENGINE = {"name": "Engine", "capabilities": ["fire"], **HERE}
CELLAR = {"title": "Cellar", "severity": 1, "requires": ["fire"], "work_minutes": 40, **HERE}


def play(reassign=False, **event):
    return play_event(read_event(json.dumps(event).encode(), "event.json"), reassign=reassign)


def times(trips):
    def rounded(minute):
        return None if minute is None else round(minute, 1)

    return [(rounded(it.depart), rounded(it.start), rounded(it.end), it.done) for it in trips]


def test_the_command_writes_a_trace_with_a_reassignment(tmp_path):
    flat = CELLAR | THERE | {"title": "Flat", "severity": 5, "at": 10, "true_minutes": 20}
    file, trace = tmp_path / "event.json", tmp_path / "trace.json"
    file.write_text(json.dumps({"units": [ENGINE], "incidents": [CELLAR, flat]}))
    flags = ("--event", file, "--trace", trace, "--reassign", "--json")

    done = turnout(Settings(data_dir=tmp_path / "data"), "simulate", *flags)

    assert json.loads(done.stdout)["auto"]["severity_5_wait"] == 15, done.stderr
    visits = json.loads(trace.read_text())["visits"]
    found = [(it["incident"], round(it["start"]), round(it["end"]), it["done"]) for it in visits]
    assert found == [("Cellar", 2, 10, False), ("Flat", 25, 45, True), ("Cellar", 57, 97, True)]
    assert visits[1]["depart"] == 13


def test_a_team_begins_when_its_last_unit_is_there_and_each_keeps_its_pace():
    crane = {"name": "Crane", "capabilities": ["lifting"], "pace": 2, **THERE}
    call = CELLAR | {"requires": ["fire", "lifting"], "together": True, "true_minutes": 15}
    visits = play(units=[ENGINE, crane], incidents=[call]).trace.visits
    assert sorted(each[1:] for each in times(visits)) == [(12, 27, True), (12, 42, True)]


def test_the_future_changes_nothing_before_it():
    random = Random(1)
    calls = [
        CELLAR
        | {"title": f"Call {number}", "at": 6 * number, "lat": 47 + random.random() / 20}
        | {"severity": random.randint(1, 5), "true_minutes": random.uniform(10, 60)}
        for number in range(10)
    ]
    units = [ENGINE, ENGINE | {"name": "Engine 2"}, ENGINE | {"name": "Engine 3", "at": 15}]
    whole, cut = (play(True, units=units, incidents=each).trace for each in (calls, calls[:6]))

    def early(trace):
        return [(it.unit, it.incident, it.depart) for it in trace.visits if it.depart < 36]

    assert early(whole) == early(cut) and len(early(cut)) >= 3
    assert min(it.depart for it in whole.visits if it.unit == "Engine 3") == 15


def test_patients_wait_for_their_rescue_and_closures_slow_the_way():
    centre = town.CENTRE._asdict()
    scene = {"lat": town.CENTRE.lat + 0.01, "lon": town.CENTRE.lon}
    lat, lon = town.CENTRE
    ring = [[lon - 1, lat - 1], [lon + 1, lat - 1], [lon + 1, lat + 1], [lon - 1, lat + 1]]
    event = {
        "map": "demo",
        "units": [ENGINE | centre, {"name": "Medic", "kind": "ambulance", **centre}],
        "incidents": [CELLAR | scene],
        "hospitals": [{"name": "General", **centre}],
        "patients": [{"tag": "A", "triage": "red", "incident": "Cellar", "trapped": True, **scene}],
    }
    mud = {"geometry": {"type": "Polygon", "coordinates": [ring]}, "speed_factor": 0.5}
    clear, slowed = play(**event).trace, play(**event, closures=[mud]).trace
    (trip,) = clear.patient_trips
    assert (trip.start, trip.hospital, trip.done) == (clear.visits[0].end, "General", True)
    assert slowed.visits[0].start > clear.visits[0].start + 1


def test_what_nobody_can_do_is_left_unfinished():
    assert play(units=[ENGINE], incidents=[CELLAR | {"requires": ["boat"]}]).outcome.unfinished == 1


@sqlite_only
def test_an_operation_is_exported_with_its_true_times(api, clock):
    engine, medic, hospital = api.unit(pace=2), api.ambulance(), api.hospital()
    first = api.incident()
    job = api.send(engine, first)
    clock.advance(5), api.report(job, "on_scene"), api.incident(), api.patient(notes="Secret")
    api.patch(f"incidents/{api.incident(title='False alarm')['id']}", status="closed")
    clock.advance(50), api.report(job, "done"), api.patch(f"hospitals/{hospital['id']}", beds=0)

    content = api.request("GET", "exports/event.json").content

    event = read_event(content, "event.json")
    calls = [(each.title, each.at, each.true_minutes) for each in event.incidents]
    assert calls == [("House fire", 0, 25), ("House fire (2)", 5, None)]
    assert (event.units[0].lat, event.hospitals[0].beds) == (engine["lat"], 5)
    assert b"Secret" not in content
    outcome, trace = play_event(event)
    assert outcome.unfinished == 0 and trace.patient_trips[0].unit == medic["name"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "is not JSON"),
        ("[]", "must hold one JSON object"),
        ({"units": [ENGINE, ENGINE]}, "units: more than one is called 'Engine'"),
        ({"incidents": [CELLAR | {"at": -1}]}, "incidents, number 1, at: should be greater"),
        ({"settings": {"archived": True}}, "archived is not a setting of an event"),
        ({"patients": [{"tag": "A", "triage": "red", "incident": "X", **HERE}]}, "is no incident"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(content, cause):
    text = content if isinstance(content, str) else json.dumps({"units": []} | content)
    with pytest.raises(Invalid, match=cause):
        read_event(text.encode(), "event.json")


def test_an_event_on_an_imported_map_drives_by_its_roads(tmp_path):
    """The demo town stands in for the installation's own map."""
    with closing(Database.open(Settings(data_dir=tmp_path))) as database:
        with pytest.raises(Invalid, match="none is imported"):
            imported_map(database)
        install_demo_map(database)
        with database.write() as ctx:
            installed(ctx, Slot.DEMO).slot = Slot.IMPORTED
        roads = imported_map(database)
    call = CELLAR | {"lat": town.CENTRE.lat + 0.01, "lon": town.CENTRE.lon}
    event = {"units": [ENGINE | town.CENTRE._asdict()], "incidents": [call]}
    on_own_map = play_event(Event(**event, map="imported"), roads=roads).trace
    assert on_own_map == play(**event, map="demo").trace != play(**event).trace
    assert any(roads.iterdir())
