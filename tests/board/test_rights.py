"""Who sees what, and that users' text stays text."""

import re

import pytest

from tests.support.databases import sqlite_only

pytestmark = sqlite_only

TABS = ("overview", "send", "edit", "history")


def busy_operation(api, board, name=""):
    """Two patients, one of them being fetched, and a fire with a unit planned."""
    hospital, fire = api.hospital(name=f"General{name}"), api.incident(title=f"Fire{name}")
    medic, unit = api.ambulance(name=f"Medic{name}"), api.unit(name=f"Engine{name}")
    secrets = {"notes": f"SECRET{name}", "lat": 47.04321, "incident_id": fire["id"]}
    patient = api.patient(tag=f"SECRET1{name}", **secrets)
    api.patient(tag="SECRET2", triage="yellow", **secrets)
    api.report(api.collect(medic, patient, hospital), "en_route")
    board.plan()
    records = [("hospital", hospital), ("incident", fire), ("unit", medic), ("unit", unit)]
    return [f"/board/record/{kind}/{each['id']}" for kind, each in [*records, ("patient", patient)]]


def everything(board, sheets, tabs):
    pages = [board.get(path) for path in ("", "/board/picture", "/board/list/unit", "/board/units")]
    pages += [board.get(path, tab=tab) for path in sheets for tab in tabs]
    return "\n".join(page.text for page in pages)


@pytest.mark.parametrize("role", ["viewer", "hospital"])
def test_a_wall_display_has_no_patient_details_and_no_buttons(api, board, role):
    *sheets, patient_sheet = busy_operation(api, board)
    telltales = ("SECRET", "47.04321", "4704321", ",4321,", "data-api=", 'data-select="patient')
    assert all(each in everything(board, sheets, ["overview"]) for each in telltales)

    grant = {"hospital_id": api.items("hospitals")[0]["id"]} if role == "hospital" else {}
    wall = board.seen_by(role, **grant)
    shown = everything(wall, sheets, ["overview", "history"])
    assert [each for each in telltales if each in shown] == []
    assert not re.search("triage-(red|yellow)", wall.html("units") + wall.html("timeline"))
    assert "A patient → General" in wall.text("units")
    assert wall.text("patients").startswith("2 R 1 Y 1 G 0")
    wall.get(patient_sheet, expect=403)
    wall.get("/board/list/patient", expect=403)
    wall.get(sheets[0], tab="edit", expect=403)


def test_a_field_account_sees_patients_but_dispatches_nothing(api, board):
    sheets = busy_operation(api, board)
    shown = everything(board.seen_by("field"), sheets, ["overview"])
    assert "SECRET1" in shown
    assert "data-api=" not in shown


def test_the_shared_picture_is_not_for_another_operation(api, board):
    position = board.picture()["position"]
    api.post("/operations", slug="storm", name="Storm")
    board.seen_by("viewer", operation="storm").get("/board/picture", after=position, expect=403)


def test_text_stays_text_on_every_tab(api, board):
    sheets = busy_operation(api, board, name="<img src=x>'\"{{ 7*7 }}")
    parts = [part for part in board.picture()["parts"].values() if isinstance(part, str)]
    pages = [board.get(path, tab=tab).text for path in sheets for tab in TABS]
    for html in (board.get().text, *parts, *pages):
        assert "<img src=x" not in html
        assert "'\"{{" not in html
    assert all("&lt;img src=x&gt;&#39;&#34;{{ 7*7 }}" in page for page in pages)
