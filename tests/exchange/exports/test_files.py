import csv
import io
import json
import zipfile

import openpyxl
import pytest
from shapely.geometry import shape

import solvers
from app.exchange.exports.files import EXPORTS
from app.planning.worker.replan import plan_now
from tests.support.busy import make_busy
from tests.support.databases import sqlite_only

pytestmark = sqlite_only

FORMULAS = ["=1+1", "+1", "-1+A1", "@SUM(A1)", "＝1", "#N/A", 'a,"b"']


def download(api, name):
    response = api.request("GET", f"exports/{name}")
    assert response.is_success, response.text
    return response.content


def rows(api, name):
    return list(csv.DictReader(io.StringIO(download(api, name).decode("utf-8-sig"))))


def import_into(api, slug, kind, name, content):
    path, files = f"/operations/{slug}/imports", {"file": (name, content)}
    api.expecting(None, "POST", path, data={"kind": kind}, files=files)
    return api.items(f"/operations/{slug}/{kind}")


def test_cells_never_become_formulas_and_read_back_as_they_were(api):
    for title in FORMULAS:
        api.incident(title=title, lon=-9.5)
    written = rows(api, "incidents.csv")
    assert [row["title"][0] for row in written] == [*"'''''#a"]
    assert written[0]["lon"] == "-9.5"
    sheet = openpyxl.load_workbook(io.BytesIO(download(api, "incidents.xlsx")))["incidents"]
    assert [(cell.value, cell.data_type) for cell in sheet["C"][1:]] == [(f, "s") for f in FORMULAS]

    for slug in ("csv", "xlsx"):
        api.post("/operations", slug=slug, name=slug)
        name = f"incidents.{slug}"
        again = import_into(api, slug, "incidents", name, download(api, name))
        assert [each["title"] for each in again] == FORMULAS


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_lists_import_again(api, extension):
    api.patch("", time_zone="Asia/Kolkata")
    api.post("/operations", slug="again", name="Again")
    api.incident(requires={"fire": 2, "medical": 1}, deadline="2030-06-01T15:00:00Z")
    api.incident(title="Zürich HB", external_ref="007", work_minutes=12.5, description="a;\nb")
    api.incident(hazards=["Gas, in the yard", "Dog"])
    api.unit(capabilities=["fire", "search"], in_service=False, air=True, pace=1.5)
    api.ambulance()
    api.hospital(specialities=["burns", "intensive care"], beds=None, diverting=True)
    api.hospital(name="Second", specialities=["intensive care"])
    api.patient(tag="007", triage="yellow", requires=["burns", "trauma"], notes="Asthma")
    assert rows(api, "incidents.csv")[0]["requires"] == "fire:2 medical"
    assert rows(api, "incidents.csv")[0]["deadline"] == "2030-06-01T20:30:00+05:30"

    for kind in ("incidents", "units", "hospitals", "patients"):
        name = f"{kind}.{extension}"
        again = import_into(api, "again", kind, name, download(api, name))
        for was, now in zip(api.items(kind), again, strict=True):
            assert now | {"id": was["id"], "external_ref": was["external_ref"]} == was


def test_the_plan_the_map_and_the_problems_show_the_live_situation(api, tmp_path):
    make_busy(api)
    plan = [(row["unit"], row["state"], row["destination"]) for row in rows(api, "plan.csv")]
    assert ("Medic 1", "en_route", "Patient T-77") in plan
    assert ("Boat 1", "planned", "Shed fire") in plan
    assert ("", "unserved", "Gas leak") in plan
    assert len(rows(api, "journal.csv")) == len(api.items("journal"))

    features = json.loads(download(api, "map.geojson"))["features"]
    layers = {feature["properties"]["layer"] for feature in features}
    assert layers == {"incident", "unit", "hospital", "patient", "closure", "alert", "route"}
    assert all(8.9 < shape(feature["geometry"]).centroid.x < 9.2 for feature in features)
    assert "Smoke seen" not in [feature["properties"].get("title") for feature in features]

    for name in ("rescue.json", "ambulance.json"):
        (tmp_path / name).write_bytes(download(api, name))
        assert any(solvers.solve(solvers.read(tmp_path / name), method="greedy").routes.values())


def test_a_viewer_gets_no_patient_details_from_any_file_or_form(api):
    make_busy(api)
    api.patient(lat=47.0123, lon=9.0456)
    plan_now(api.database, api.get("")["id"], rounds=1)
    assert b"47.0123" in download(api, "plan.csv")
    viewer = api.acting_as("viewer")
    refused, texts = set(), []
    for name in EXPORTS:
        response = viewer.request("GET", f"exports/{name}")
        if response.status_code == 403:
            refused.add(name.partition(".")[0])
        elif name.endswith(".xlsx"):
            book = zipfile.ZipFile(io.BytesIO(response.content))
            texts += [book.read(part).decode() for part in book.namelist()]
        else:
            texts.append(response.raise_for_status().text)
    for form in ("orders", "assignments", "activity", "situation"):
        headers = {"Authorization": f"Bearer {viewer.token}"}
        texts.append(api.http.get(f"/operations/flood/print/{form}", headers=headers).text)
    assert refused == {"patients", "reviews", "ambulance", "event", "operation"}
    assert "Shed fire" in "".join(texts)
    assert not [text for text in texts if "T-7" in text or "Asthma" in text]
    assert not [text for text in texts if "47.0123" in text]
