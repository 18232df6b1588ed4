"""Finding a record by whatever is known of it."""

import pytest

from tests.support.databases import sqlite_only

pytestmark = sqlite_only


@pytest.mark.parametrize("show", ["all", "closed"])
def test_an_incident_is_found_by_any_of_its_words(api, board, show):
    call = api.incident(
        address="Mühlweg 4", external_ref="CAD-77", description="Blue door", caller="Ada Brook"
    )
    api.post("journal", text="Key with the neighbour", kind="incident", record_id=call["id"])
    api.post("incidents", same_as=call["id"], callback="960001")
    others = [api.incident() for _ in range(8)]
    for each in (call, others[-1]) if show == "closed" else ():
        api.patch(f"incidents/{each['id']}", status="closed")

    def found(text, reader=board):
        return board.rows(reader.search("incident", text=text, show=show))

    public, private = ("cad-77", "blue", "muhlweg", "MUEHLWEG", "#1"), ("neighbour", "brook")
    for text in (*public, *private):
        assert found(text) == [call["id"]], text
    assert call["id"] in found("960001")
    viewer = board.seen_by("viewer")
    assert [text for text in (*public, *private, "960001") if found(text, viewer)] == list(public)


def test_rows_of_one_title_differ_by_number_and_place(api, board):
    api.incident(title="Flooded cellar", address="Mill Street 4")
    site = api.incident(title="Flooded cellar", lat=47.02)
    api.patient(tag="T1", incident_id=site["id"])
    assert "#1 Flooded cellar 0 min Mill Street 4" in board.text("incidents")
    assert "#2 Flooded cellar 0 min 47.0200, 9.0000" in board.text("incidents")
    assert "Patient T1 0 min #2 Flooded cellar" in board.text("patients")
