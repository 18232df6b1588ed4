"""What will be late, reassignments and teams, as the dispatcher is told of them."""

from tests.support.databases import sqlite_only
from tests.support.plans import north, stops

pytestmark = sqlite_only


def flags(api, reason):
    return [flag for flag in api.items("attention") if flag["reason"] == reason]


def busy(api, unit, minutes=60, severity=5):
    work = api.incident(title="Cellar", severity=severity, work_minutes=minutes)
    return api.report(api.send(unit, work), "on_scene")


def test_each_late_need_is_named_with_the_unit_to_ask_for(api, board):
    api.patch("", turnout_minutes=0)
    engine = api.unit(**north(0))
    medic = api.unit(name="Medic 1", capabilities=["medical", "police"], **north(0))
    patrol = api.unit(name="Patrol", capabilities=["police"], **north(0))
    busy(api, engine, 60)
    api.report(
        api.send(medic, api.incident(severity=5, requires=["medical"], work_minutes=90)), "on_scene"
    )
    crash = api.incident(title="Crash", severity=5, requires=["fire", "medical", "police"])
    api.report(api.send(patrol, crash), "done")
    board.plan()

    assert [stop.get("late") for stop in stops(api.get("plan"), engine)] == [None, True]
    (flag,) = flags(api, "late")
    assert (flag["incident_id"], flag["grave"]) == (crash["id"], True)
    assert flag["text"] == "Late: fire after 1 h 00; medical after 1 h 30"
    assert flag["detail"] == "Ask for a unit for fire, and a unit for medical."
    assert "Medic 1 planned for 13:30 · last of 2 Late" in board.text("incidents")
    assert board.rows(board.search("incident", show="late")) == [crash["id"]]

    api.patch("", overdue_minutes={"5": 75})
    assert not api.get("plan")["current"]
    board.plan()
    assert flags(api, "late")[0]["text"] == "Late: medical after 1 h 30"


def test_no_unit_is_asked_for_where_one_only_waits_for_its_team(api, board):
    busy(api, api.unit(**north(0)))
    api.unit(name="Grid 1", capabilities=["utilities"], **north(0))
    api.incident(title="Gas", severity=5, requires=["fire", "utilities"], together=True)
    board.plan()
    assert flags(api, "late")[0]["detail"] == "Ask for a unit for fire."


def test_a_late_patient_is_flagged_but_not_for_a_viewer(api, board):
    medic, patient = api.ambulance(**north(90)), api.patient()
    api.hospital()
    board.plan()

    assert [stop.get("late") for stop in stops(api.get("plan"), medic)] == [True, None]
    (flag,) = flags(api, "late")
    assert flag["patient_id"] == patient["id"]
    assert flags(api.acting_as("viewer"), "late") == []
    assert api.post(flag["action"]["path"], **flag["action"]["body"])["status"] == "dispatched"


def test_advice_to_reassign_comes_first_and_lapses_when_its_unit_moves_on(api, board):
    pumping = busy(api, api.unit(**north(0)), 40, severity=1)
    flat = api.incident(title="Flat", severity=5, work_minutes=30, **north(1))
    board.plan()

    first, late = api.items("attention")[:2]
    assert (first["reason"], first["incident_id"], first["grave"]) == (
        "reassignment",
        flat["id"],
        True,
    )
    assert first["text"] == "Reassign Engine 1: there in 4 min, not 41 min"
    assert first["detail"].startswith("#1 Cellar waits")
    assert late["detail"] == "Reassigning Engine 1 would help."
    assert first["text"] in board.get(f"/board/record/incident/{flat['id']}").text
    assert flags(api.acting_as("viewer"), "reassignment")[0]["action"] is None

    api.report(pumping, "done")
    assert flags(api, "reassignment") == []


def test_a_queued_call_still_waits(api, board):
    engine = api.unit()
    busy(api, engine)
    flat = api.incident(title="Flat", severity=5)
    assert api.send(engine, flat)["status"] == "queued"

    assert board.rows(board.search("incident", show="waiting")) == [flat["id"]]
    assert "Reassign now" in board.get(f"/board/record/incident/{flat['id']}").text


def test_a_unit_shows_whom_it_waits_for_and_a_lost_partner_is_flagged(api, board):
    engine, other = api.unit(), api.unit(name="Engine 2")
    fire = api.incident(requires={"fire": 2}, together=True)
    api.report(api.send(engine, fire), "on_scene")
    partner = api.send(other, fire)
    board.plan()
    assert "waits for Engine 2" in board.text("units")
    assert flags(api, "team_incomplete") == []

    api.report(partner, "recalled")
    board.plan()
    assert flags(api, "team_incomplete")[0]["detail"] == "Engine 2 has not been sent yet."

    api.patch(f"units/{other['id']}", in_service=False)
    board.plan()
    (flag,) = flags(api, "team_incomplete")
    assert (flag["unit_id"], flag["detail"]) == (engine["id"], "Nobody can come for fire.")


def test_an_operation_on_the_papers_objective_is_offered_the_switch(api, board):
    assert "Life first" not in board.text("plan")
    api.patch("", rescue_objective="visits")
    assert "Switch to Life first" in board.text("plan")
    assert "Life first" not in board.seen_by("viewer").text("plan")
