"""Needs attention, through the API and on the board."""

from tests.support.databases import sqlite_only

pytestmark = sqlite_only


def reasons(api, **query):
    return [flag["reason"] for flag in api.items("attention", **query)]


def test_a_grave_flag_comes_first_and_goes_with_its_cause(api, board):
    api.unit()
    api.unit(name="Dogs", capabilities=["search"], in_service=False)
    lesser = api.incident(title="Leak", severity=2, requires=["utilities"])
    grave = api.incident(title="Collapse", severity=5, requires=["search"])
    board.plan()

    first, second = api.items("attention")
    assert (first["reason"], first["incident_id"]) == ("no_capable_unit", grave["id"])
    assert (first["grave"], second["grave"], second["incident_id"]) == (True, False, lesser["id"])
    assert (first["detail"], second["detail"]) == ("Able, but out of service: Dogs.", "")
    assert f'data-grave="{first["key"]}"' in board.html("attention")
    assert "No capable unit: needs search #2 Collapse" in board.text("attention")

    api.patch(f"incidents/{grave['id']}", status="closed")
    assert api.items("attention") == [second]


def test_a_review_has_its_action_and_is_kept_from_viewers(api):
    job = api.send(api.unit(), api.incident())
    api.report(job, "recalled")
    api.acting_as("field", unit_ids=[job["unit_id"]]).report(job, "on_scene", expect=409)

    (flag,) = api.items("attention")
    assert (flag["unit_id"], flag["assignment_id"]) == (job["unit_id"], job["id"])
    assert reasons(api.acting_as("viewer")) == []
    api.post(flag["action"]["path"], expect=200)
    assert reasons(api) == []


def test_the_board_counts_what_the_api_lists_page_by_page(api, board):
    for _ in range(5):
        api.incident(requires=["search"])
    board.plan()

    page = api.get("attention", limit=3)
    rest = api.get("attention", limit=3, cursor=page["next"])
    assert len({flag["key"] for flag in page["items"] + rest["items"]}) == 5
    assert rest["next"] is None
    assert "2 more incidents with no capable unit" in board.text("attention")


def test_each_operation_numbers_its_incidents_from_one(api):
    assert [api.incident()["number"] for _ in range(2)] == [1, 2]
    api.post("/operations", slug="storm", name="Storm")
    fire = {"title": "Fire", "lat": 47, "lon": 9, "severity": 3, "requires": ["fire"]}
    assert api.post("/operations/storm/incidents", **fire)["number"] == 1
