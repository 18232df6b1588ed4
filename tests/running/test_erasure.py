"""After an erasure or a deletion, a marker is nowhere in the database's files."""

import struct
import zlib
from collections import Counter
from itertools import chain
from uuid import uuid4

import pytest
import sqlalchemy as sa

from app.erasure import rules
from app.erasure.deleting import DEPENDENT
from app.journal.models import Entry
from app.planning.worker.replan import plan_now
from app.schema import metadata
from tests.support.api import Api
from tests.support.busy import make_busy
from tests.support.databases import sqlite_only
from tests.support.routes import all_routes, readable_paths, text_of

MARKER = "zq7secret"
PLACE = {"lat": 47.0135791, "lon": 9.0246813}
TRACES = [MARKER.encode(), b"47.0135791", *(struct.pack(f"{end}d", PLACE["lat"]) for end in "<>")]


@pytest.mark.parametrize("table", metadata.sorted_tables, ids=str)
def test_every_table_and_every_column_of_text_or_place_has_a_rule(table):
    assert "operation_id" in table.c or table.name in (*rules.ELSEWHERE, *DEPENDENT, "operations")
    if table.name in (*rules.REMOVED, *rules.SPECIAL, *rules.ELSEWHERE):
        return
    telling = [
        column.name
        for column in table.c
        if column.name.endswith(("lat", "lon"))
        or isinstance(column.type, sa.String | sa.JSON | sa.LargeBinary)
        if not isinstance(column.type, sa.Enum)
    ]
    assert table.name in rules.CHANGED | rules.KEPT, "see app/erasure/rules.py"
    ruled = [*rules.CHANGED.get(table.name, ()), *rules.KEPT.get(table.name, "").split()]
    assert sorted(ruled) == sorted(telling), "see app/erasure/rules.py"


def fill_with_marker(api, clock):
    def post(path, **body):
        key = {"Idempotency-Key": uuid4().hex}
        return api.expecting(None, "POST", path, json=body, headers=key)

    make_busy(api, planned=False)
    words = dict.fromkeys(("title", "description", "address", "caller", "callback"), MARKER)
    call = {"severity": 4, "requires": ["fire"], "hazards": [MARKER], **words, **PLACE}
    incident, twin = post("incidents", **call, external_ref=MARKER), post("incidents", **call)
    post(f"incidents/{twin['id']}/merge", into_id=incident["id"])
    details = {"tag": MARKER, "notes": MARKER * 500, "requires": [MARKER], "external_ref": MARKER}
    patient = post("patients", **details, **PLACE, incident_id=incident["id"], triage="red")
    medic, hospital = api.ambulance(name="Medic 2"), api.hospital(name="Second")
    job = api.collect(medic, patient, hospital, override=True)
    clock.advance(5)
    api.report(job, "on_scene")
    api.expecting(200, "PUT", f"units/{medic['id']}/position", json=PLACE)
    plan_now(api.database, api.get("")["id"], "greedy")
    clock.advance(5)
    api.report(job, "done")
    api.expecting(200, "PUT", f"units/{medic['id']}/position", json=PLACE)
    api.report(api.send(medic, api.incident(requires=["medical"])), "done")
    crew = api.acting_as("field", unit_ids=[medic["id"]])
    crew.patch(f"patients/{patient['id']}", triage="black", notes=f"{MARKER} again")
    crew.post("field/messages", text=MARKER)
    message = post("messages", unit_id=medic["id"], text=MARKER)
    crew.post(f"messages/{message['id']}/read", unit_id=medic["id"], answer=MARKER)
    post("journal", text=MARKER)
    post("handovers", note=MARKER)
    table = f"id,tag,lat,lon,triage\n{MARKER}2,{MARKER}2,{PLACE['lat']},9,green\n".encode()
    upload = {"data": {"kind": "patients"}, "files": {"file": (f"{MARKER}.csv", table)}}
    api.expecting(None, "POST", "imports", **upload)
    return crew


def traces_in_files(request, database):
    """Plans are compressed, so they are unpacked too."""
    with database.peek() as ctx:
        plans = ctx.session.scalars(sa.select(metadata.tables["plans"].c.body))
        contents = [zlib.decompress(body) for body in plans]
        if database.engine.dialect.name == "sqlite":
            files = database.settings.data_dir.glob("turnout.db*")
        else:
            ctx.session.execute(sa.text("CHECKPOINT"))
            oid = ctx.session.scalar(
                sa.text("SELECT oid FROM pg_database WHERE datname = current_database()")
            )
            files = (request.getfixturevalue("postgres").folder / f"data/base/{oid}").iterdir()
    contents += [file.read_bytes() for file in files]
    return [trace for trace in TRACES if any(trace in content for content in contents)]


def test_erasure_leaves_no_trace_and_the_same_report(request, api, database, clock):
    fill_with_marker(api, clock)
    other = Api(api.http, database, slug="other")
    other.post("/operations", slug="other", name="Other")
    kept = other.patient(tag="Kept", lat=47.12345)
    assert api.post("erasure", 409, confirm="flood")["reason"] == "not_archived"
    api.patch("", archived=True)
    assert "backups" in api.post("erasure", 409)["detail"]
    with database.write() as ctx:
        ctx.session.execute(sa.text("ANALYZE"))
    report = api.get("after-action")
    assert len(traces_in_files(request, database)) == 3

    assert api.post("erasure", confirm="flood")["compacted"]

    assert traces_in_files(request, database) == []
    assert api.get("after-action") == report
    assert other.items("patients") == [kept]
    assert api.items("journal")[-1]["action"] == "erased"
    assert api.items("journal", kind="incident")[0]["changes"]["title"] == [None, "Incident 1"]
    assert api.patch("", 409, archived=False)["reason"] == "erased"
    file = api.request("GET", "exports/operation.turnout").content
    api.expecting(201, "POST", "/operation-imports", files={"file": file}, data={"slug": "copy"})


@sqlite_only
def test_every_page_and_export_of_an_erased_operation_still_opens(api, clock):
    fill_with_marker(api, clock)
    api.patch("", archived=True)
    for _ in range(2):
        api.post("erasure", confirm="flood")
    headers = {"Authorization": f"Bearer {api.token}"}
    for path in readable_paths(all_routes(api.http.app), {"slug": "flood"}):
        if "/flood" in path:
            answer = api.http.get(path, headers=headers)
            assert answer.status_code < 500 and MARKER not in text_of(answer), path


def test_deletion_takes_everything_of_one_operation_and_nothing_else(request, api, database, clock):
    def counts():
        with database.read() as ctx:
            tables = (table for table in metadata.sorted_tables if "operation_id" in table.c)
            owners = (ctx.session.scalars(sa.select(table.c.operation_id)) for table in tables)
            return Counter(chain.from_iterable(owners))

    crew = fill_with_marker(api, clock)
    other = Api(api.http, database, slug="other")
    other_id = other.post("/operations", slug="other", name="Other", exercise=True)["id"]
    other.patient()
    assert api.post("deletion", 409, confirm="flood")["reason"] == "not_archived"
    api.patch("", archived=True)
    api.acting_as("admin", operation="flood").post("deletion", 403, confirm="flood")
    assert api.post("deletion", 409, confirm="other")["reason"] == "not_confirmed"
    before = counts()

    assert api.post("deletion", confirm="flood")["compacted"]

    assert traces_in_files(request, database) == []
    assert (counts().keys(), counts()[other_id]) == ({None, other_id}, before[other_id])
    crew.get("/operations", 401)
    with database.read() as ctx:
        assert ctx.session.scalar(sa.select(Entry.actor).filter_by(action="deleted")) == "admin"
    other.post("deletion", confirm="other")
    assert api.items("/operations") == []
