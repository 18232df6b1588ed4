"""Call types in files, in imports of incidents, and in exercises."""

import pytest

from app.call_types.service import offered_call_types
from app.core.errors import Invalid
from app.exercise.scenarios import SCENARIOS
from app.exercise.scenarios.own_calls import with_call_types
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


def upload(api, text, expect=201, path="/call-types/import", **form):
    return api.expecting(expect, "POST", path, files={"file": ("a.csv", text)}, data=form)


def by_key(api):
    return {each["key"]: each for each in api.items("/call-types")}


def test_an_export_imports_unchanged_and_an_edit_updates_it(api):
    exported, count = api.request("GET", "/call-types/export").content, len(by_key(api))
    assert upload(api, exported) == {"added": 0, "updated": 0, "unchanged": count}

    text = "Code;Name;Severity;Needs\nB 2.1;Chimney fire;3;2 x fire\n;Flooded cellar;2;fire\n"
    assert upload(api, text) == {"added": 1, "updated": 1, "unchanged": 0}
    stored = by_key(api)
    assert stored["b-2-1"]["requires"] == {"fire": 2}
    assert (stored["flood-basement"]["severity"], stored["flood-basement"]["work_minutes"]) == (
        2,
        60,
    )


def test_a_decimal_comma_shows_what_a_point_means(api):
    upload(api, "name;severity;needs;work_minutes\nShort;1;fire;42,5\nLong;1;fire;1.200\n")
    assert [by_key(api)[key]["work_minutes"] for key in ("short", "long")] == [42.5, 1200]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Raft,9,fire", "row 3, severity"),
        ("Raft,2,boats", "row 3, requires"),
        ("Raft,,fire", "row 3, severity"),
        ("Barn,2,fire", "also in row 2"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_imported(api, rows, cause):
    refusal = upload(api, f"name,severity,requires\nBarn,3,fire\n{rows}\n", expect=422)
    assert cause in refusal["detail"]
    assert "barn" not in by_key(api)


def test_imported_incidents_take_from_their_call_type_what_the_file_lacks(api):
    text = "call type,lat,lon,severity\nflood-basement,47,9,\nGas leak,47.1,9,5\n"
    upload(api, text, path="imports", kind="incidents")
    cellar, leak = api.items("incidents")
    assert (cellar["title"], cellar["severity"], cellar["work_minutes"]) == (
        "Flooded cellar",
        1,
        60,
    )
    assert (leak["severity"], leak["together"], leak["call_type"]) == (5, True, "hazard-gas")

    upload(api, f"{text}Cat on a roof,47.2,9,1\n", 422, path="imports", kind="incidents")
    assert len(api.items("incidents")) == 2


def test_an_exercise_draws_on_the_call_types_that_its_fleet_can_serve(api):
    api.patch(f"/call-types/{by_key(api)['flood-road']['id']}", retired=True)
    with api.database.read() as ctx:
        stored = offered_call_types(ctx)
    scenario = with_call_types(SCENARIOS["flood"], stored, ["police"])
    assert {each.key for wave in scenario.waves for each in wave.types} == {"traffic-damage"}
    with pytest.raises(Invalid, match="no call type"):
        with_call_types(scenario, stored, [])
