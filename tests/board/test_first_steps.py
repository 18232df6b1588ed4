"""What a newcomer meets while an operation is still being set up."""

import json
import re
from html import unescape

from tests.support.databases import sqlite_only
from tests.support.maps import install_town

pytestmark = sqlite_only


def test_an_empty_operation_has_nothing_to_ask_for(board):
    assert "Nothing to ask for yet" in board.get("/what-to-ask-for").text
    board.get("/what-to-ask-for", expect=422, lon=9)
    more_units = json.dumps([{"type": "add_units", "kind": "ambulance"}])
    assert "tried: a place is needed" in board.get("/what-if", changes=more_units).text


def test_a_rescue_unit_without_capabilities_says_why_it_is_idle(api, board):
    unit, _ = api.unit(capabilities=[]), api.ambulance()
    assert board.text("units").count("No capabilities") == 1
    assert "Tick what it can do" in board.get(f"/board/record/unit/{unit['id']}").text


def test_the_import_page_s_examples_import(api, board):
    row = r'scope="row">(\w+)</th><td><code>(.*?)</code></td><td><code>(.*?)</code>'
    examples = re.findall(row, unescape(board.get("/import").text))
    assert len(examples) == 4
    for kind, *lines in examples:
        upload = {"data": {"kind": kind.lower()}, "files": {"file": ("a.csv", "\n".join(lines))}}
        api.expecting(None, "POST", "imports", **upload)
        assert len(api.items(kind.lower())) == 1


def test_a_hospital_is_not_ticked_to_be_added_a_second_time(api, board, database):
    def ticked():
        return re.findall(r'value="map:(\w+):[^"]*" checked', board.get("/roads").text)

    install_town(database)
    assert ticked() == ["hospital", "fire_station"]
    api.hospital(name="ST LUKE")
    assert ticked() == ["fire_station"]
