"""What the board shows."""

from datetime import timedelta

import pytest

from app.incidents.schemas import NewIncident
from app.incidents.service import create_incidents
from app.operations.service import enter
from app.planning.schemas import PlanBody, Score
from app.web.board import facts, lists
from tests.support.databases import NOON, sqlite_only
from tests.support.plans import ids, north


def test_a_page_gets_only_the_parts_that_it_lacks(api, board):
    api.incident()
    hospital = api.hospital()
    first = board.picture()
    have = ".".join(first["digests"].values())
    assert board.picture(have=have)["parts"] == {}

    api.patch(f"hospitals/{hospital['id']}", beds=2)
    update = board.picture(have=have, after=first["position"] + 1)
    assert update["parts"].keys() == {"hospitals", "map hospital"}
    assert "2 of 2 free" in board.words(update["parts"]["hospitals"])


@sqlite_only
def test_a_plan_that_is_behind_never_offers_what_has_been_dispatched_or_closed(api, board):
    unit, medic, other = api.unit(), api.ambulance(), api.ambulance(name="Medic 2", **north(30))
    fire, hospital, patient = api.incident(), api.hospital(), api.patient()
    board.plan()
    assert board.html("units").count("data-dispatch") == 2
    assert "Dispatch all (2)" in board.text("plan")

    api.collect(other, patient, hospital)
    api.patch(f"incidents/{fire['id']}", status="closed")
    assert "data-dispatch" not in board.html("units")
    assert f"{unit['name']} Free 0 min Nothing planned" in board.text("units")
    assert medic["name"] not in board.text("patients")
    assert "Medic 2 dispatched" in board.text("patients")


@sqlite_only
def test_troubles_are_put_before_the_dispatcher(api, board, clock):
    unit = api.unit()
    api.ambulance()
    api.hospital(beds=0)
    api.patient(tag="T1", triage="untriaged")
    api.incident(title="Gas leak", requires={"utilities": 2})
    deadline = (NOON + timedelta(minutes=5)).isoformat()
    job = api.send(unit, api.incident(title="Old mill", severity=5, deadline=deadline))
    board.plan()
    attention = board.text("attention")
    assert "Over capacity Patient T1" in attention
    assert "Will miss its deadline of 12:05 #2 Old mill" in attention
    assert "No capable unit: needs utilities ×2 #1 Gas leak" in attention
    assert "Not triaged, planned as red Patient T1" in attention
    assert "Overdue" not in board.text("incidents")

    clock.advance(21)
    assert "Old mill Overdue 21 min" in board.text("incidents")
    api.report(job, "on_scene")
    assert "Overdue" not in board.text("incidents")

    api.report(job, "recalled")
    api.acting_as("field", unit_ids=[unit["id"]]).report(job, "done", expect=409)
    assert "Dealt with" in board.text("attention")


@sqlite_only
@pytest.mark.parametrize(
    ("quality", "shown"),
    [
        (
            {"optimal": True, "gap": 0, "gain": 0.439},
            "Optimal with these units 43 % better than by hand",
        ),
        ({"gap": 0.01201}, "Within 1.3 % of the best possible"),
        ({"gap": 0.56, "gain": 0.2}, "20 % better than by hand"),
        ({"gap": 1e-6, "gain": -0.2}, "Within 0.1 % of the best possible"),
    ],
)
def test_a_plan_never_claims_more_than_was_shown(board, monkeypatch, quality, shown):
    board.plan()
    body = PlanBody(made_at=NOON, rescue=Score(stops=1), **quality)
    stored = facts.latest_plan
    monkeypatch.setattr(facts, "latest_plan", lambda ctx: stored(ctx).model_copy(update=dict(body)))
    assert f"old {shown} What changed" in board.text("plan")


@sqlite_only
def test_a_long_queue_is_capped_but_its_latest_and_all_others_can_be_seen(api, board):
    with api.database.write() as ctx:
        fields = {"severity": 5, "requires": ["fire"], **north(1)}
        batch = [NewIncident(title=f"Collapse B{number}", **fields) for number in range(100)]
        last = create_incidents(enter(ctx, api.slug), batch)[-4].id
    trifle = api.incident(title="Cat up a tree", severity=1)

    rows = board.rows(board.html("incidents"))
    assert len(rows) == lists.PAGE + lists.JUST_IN
    assert rows[0] == trifle["id"]
    assert last not in rows
    assert len(board.features("incident")) == 101
    assert board.rows(board.search("incident", text="b96 COLLAPSE")) == [last]
    assert len(board.rows(board.search("incident", limit=140))) == 101


def test_closed_records_can_be_found(api, board):
    flood, fire = api.incident(title="100% flooded"), api.incident()
    unit, patient = api.unit(retired=True), api.patient(tag="T7")
    for path, record in (("incidents", flood), ("incidents", fire), ("patients", patient)):
        api.patch(f"{path}/{record['id']}", status="closed")

    assert board.rows(board.html("incidents")) == []
    assert board.rows(board.search("incident", show="closed")) == ids(fire, flood)
    assert board.rows(board.search("incident", show="closed", text="%")) == ids(flood)
    assert board.rows(board.search("patient", show="closed", text="t7")) == ids(patient)
    assert board.rows(board.search("unit", show="closed")) == ids(unit)
    assert "Reopen" in board.get(f"/board/record/incident/{fire['id']}").text


@sqlite_only
def test_a_unit_on_its_way_comes_with_its_leg(api, board):
    unit, fire = api.unit(**north(10)), api.incident()
    job = api.send(unit, fire)
    assert "journey" not in board.features("unit")[0]

    api.report(job, "en_route")
    journey = board.features("unit")[0]["journey"]
    assert journey["minutes"] == pytest.approx(10, abs=0.01)
    assert (sum(journey["steps"][::2]), sum(journey["steps"][1::2])) == (4_700_000, 900_000)
    assert [leg["style"] for leg in board.features("leg")] == ["active"]
