import gzip
import json
import math
from pathlib import Path

import pytest

from app.commands import exporting
from app.core.errors import Invalid, TooLarge
from app.exchange.archive.layout import CARRIED, LEFT_OUT
from app.exchange.archive.reading import read_archive
from app.exchange.archive.renumbering import table_named_by
from app.schema import metadata
from tests.support.busy import make_busy
from tests.support.databases import sqlite_only
from tests.support.imports import cap, send_alert

# Never regenerate it: it stands for the files that users already have.
VERSION_1 = (Path(__file__).parent / "version-1.turnout").read_bytes()
REFERENCES = {
    "unit": ("unit_id", "unit_ids", "pinned_unit_ids", "forbidden_unit_ids", "unit_minutes"),
    "incident": ("incident_id", "merged_into_id"),
    "patient": ("patient_id", "patient_ids", "for_patient_id"),
    "hospital": ("hospital_id",),
    "assignment": ("assignment_id", "assignment_ids", "replaced_assignment_id"),
    "closure": ("closure_id",),
    "message": ("message_id",),
}
TABLE_OF = {"emergency": "emergencies"}
KIND_OF = {field: kind for kind, fields in REFERENCES.items() for field in fields}


def exported(api, slug):
    return api.request("GET", f"/operations/{slug}/exports/operation.turnout").content


def upload(api, content, expect=201, **naming):
    files = {"file": ("flood.turnout", content)}
    return api.expecting(expect, "POST", "/operation-imports", files=files, data=naming)


def by_rank(content):
    """The file with each id replaced by its row's position, or an error if there is no such row."""
    document = json.loads(gzip.decompress(content))
    ids = {name: [row.get("id") for row in document[name]] for name in CARRIED}

    def rank(kind, value):
        if isinstance(value, dict):
            return {rank(kind, int(key)): item for key, item in value.items()}
        if isinstance(value, list):
            return [rank(kind, item) for item in value]
        return value and ids[kind if kind in ids else f"{kind}s"].index(value)

    def walk(value, field=""):
        if field in KIND_OF:
            return rank(KIND_OF[field], value)
        assert not field.endswith(("_id", "_ids")), f"what does {field} refer to?"
        if isinstance(value, dict):
            return {name: walk(item, name) for name, item in value.items()}
        return [walk(item) for item in value] if isinstance(value, list) else value

    def row(values):
        kind, record_id = values.get("kind"), values.pop("record_id", None)
        kind = TABLE_OF.get(kind, kind)
        is_carried = record_id and (kind in CARRIED or f"{kind}s" in CARRIED)
        subject = rank(kind, record_id) if is_carried else None
        return subject, rank("journal", values.pop("change_id", None)), walk(values | {"id": 0})

    return {name: [row(each) for each in document[name]] for name in CARRIED}


def test_every_table_of_an_operation_is_carried_or_deliberately_left_out():
    tables = {name for name, table in metadata.tables.items() if "operation_id" in table.columns}
    assert tables == CARRIED.keys() | LEFT_OUT.keys()
    for name in CARRIED:
        for key in metadata.tables[name].foreign_keys:
            assert table_named_by(key.parent.name) == key.column.table.name


def test_a_copy_beside_its_original_is_whole_and_goes_on_working(api):
    make_busy(api)
    original = exported(api, "flood")
    assert upload(api, original, 409)["reason"] == "slug_taken"
    assert upload(api, original, slug="copy")["time_zone"] == "Europe/Zurich"

    was, now = by_rank(original), by_rank(exported(api, "copy"))
    assert now["journal"].pop()[2]["action"] == "imported"
    assert now == was
    assert [name for name, rows in was.items() if not rows] == []

    api.slug = "copy"
    api.post(f"incidents/{api.items('incidents', status='merged')[0]['id']}/unmerge")
    api.send(api.unit(name="Engine 9"), api.incident())
    assert by_rank(exported(api, "flood")) == was


@sqlite_only
def test_every_area_that_an_alert_can_have_is_carried(api):
    angles = (math.tau * step / 21_000 for step in range(21_000))
    jagged = " ".join(
        f"{47 + math.sin(angle) * (1 + number % 2 / 100):.5f},"
        f"{9 + math.cos(angle) * (1 + number % 2 / 100):.5f}"
        for number, angle in enumerate(angles)
    )
    areas = (
        "<circle>47,9 0</circle><circle>48,9 0</circle>",
        "<circle>48,9 0</circle><polygon>47,9 47,10 46,10</polygon>",
        f"<polygon>{jagged}</polygon>",
    )
    sent = [
        send_alert(api, cap(number, info=f"<area>{area}</area>"))
        for number, area in enumerate(areas)
    ]
    api.slug = upload(api, exported(api, "flood"), slug="copy")["slug"]
    copies = reversed(api.items("alerts"))
    assert [each["geometry"] for each in copies] == [each["geometry"] for each in sent]


def test_an_incident_that_a_merge_gave_more_needs_than_a_call_may_have_is_read():
    needs = {f"need-{number}": 1 for number in range(18)}
    archive = read_archive(altered("incidents", requires=needs), most_megabytes=1)
    assert archive.tables["incidents"][0]["requires"] == needs


@sqlite_only
def test_a_file_of_version_1_imports_with_its_capabilities_and_tells_no_webhook(api):
    hook = api.post("/webhooks", name="CAD", url="http://127.0.0.1:9/", paused=True)
    upload(api.acting_as("dispatcher"), VERSION_1, 403)
    api.slug = upload(api, VERSION_1, slug="old", name="Old flood")["slug"]
    assert api.items("/capabilities")[-1]["name"] == "Boat rescue"
    assert api.items("hospitals")[0]["beds_free"] == 4
    assert [patient["tag"] for patient in api.items("patients")] == ["T-77", "T-78"]
    assert any(route["stops"] for route in api.get("plan")["routes"])
    assert api.get(f"/webhooks/{hook['id']}")["pending"] == 1


@sqlite_only
def test_the_commands_import_and_export_a_file(settings, tmp_path, monkeypatch):
    monkeypatch.setenv("TURNOUT_DATA_DIR", str(settings.data_dir))
    (tmp_path / "old.turnout").write_bytes(VERSION_1)
    exporting.import_operation(tmp_path / "old.turnout", slug="old")
    exporting.export("units.csv", "old", tmp_path / "units.csv")
    assert "Boat 1" in (tmp_path / "units.csv").read_text()
    with pytest.raises(Invalid, match=r"units\.csv: is not an operation"):
        exporting.import_operation(tmp_path / "units.csv")


def undo(field, value):
    return {"fields": {field: [value, value]}, "patient_ids": [], "assignment_ids": []}


def plan(lat=47, finish="2030-06-01T12:00:00Z", **fields):
    noon = "2030-06-01T12:00:00Z"
    stop = {"depart": noon, "arrive": noon, "finish": finish, "state": "planned"}
    route = {"unit_id": 1, "kind": "rescue", "start": {"lat": lat, "lon": 9}, "free_at": noon}
    return {"made_at": noon, "routes": [route | {"stops": [stop]}], **fields}


def altered(table, **values):
    document = json.loads(gzip.decompress(VERSION_1))
    (document[table][0] if table else document).update(values)
    return json.dumps(document).encode()


@sqlite_only
def test_a_bad_file_is_refused_with_its_cause_and_leaves_nothing(api):
    cases = [
        (b"name,lat,lon\n", "is not an operation"),
        (b"[" * 100_000, "is not an operation"),
        (VERSION_1[:-20], "damaged or incomplete"),
        (altered(None, version=2), "has version 2"),
        (altered(None, drones=[]), "needs a newer Turnout"),
        (altered(None, capabilities=[]), "unknown capability 'boats'"),
        (altered("units", lat=91), "units, row 1, lat: should be less"),
        (altered("units", id=2), "same id"),
        (altered("units", external_ref="x1"), "cannot be stored"),
        (altered("incidents", pinned_unit_ids=[99]), "no id 99 among its units"),
        (altered("incidents", merge_undo=undo("requires", "x")), "impossible value for requires"),
        (altered("incidents", merge_undo=undo("severity", "1")), "impossible value for severity"),
        (altered("assignments", steps=[]), "assignments, row 1, steps"),
        (altered("assignments", patient_id=1), "either an incident"),
        (altered("alerts", geometry={"type": "GeometryCollection"}), "alerts, row 1, geometry"),
        (altered("alerts", geometry={"type": "Point", "coordinates": [9, 91]}), "on the earth"),
        (altered("journal", summary="\0"), "journal, row 1, summary"),
        (altered("plans", body={"routes": 5}), "plans, row 1, body.routes"),
        (altered("plans", body={}), "body.made_at: has an impossible value"),
        (altered("plans", body=plan(rescue={"seconds": "NaN"})), "body.rescue.seconds: has an"),
        (altered("plans", body=plan(lat=91)), "body.routes.0.start.lat: has an"),
        (altered("plans", body=plan(finish="9999-01-01T00:00:00Z")), "stops.0.finish: has an"),
        (altered("units", position_at="2200-12-31T23:00:00-14:00"), "between the years"),
        (altered("journal", kind="hospital", changes={"beds": [None, "5"]}), "changes.beds: has"),
        (altered("journal", kind="unit", changes={"lon": [9, 181]}), "changes.lon: has"),
    ]
    for content, cause in cases:
        assert cause in upload(api, content, 422, slug="bad")["detail"]
    assert len(api.items("/operations")) == 1
    assert "boats" not in [each["key"] for each in api.items("/capabilities")]


def test_a_small_file_that_unpacks_to_a_large_one_is_refused():
    with pytest.raises(TooLarge, match="over 1 MB"):
        read_archive(gzip.compress(b" " * 2**21), most_megabytes=1)
