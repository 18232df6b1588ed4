from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.imports import cap, pick

pytestmark = sqlite_only

CALLS = """Call number;Call type;x;y
1;<b>Fire</b>;-22,97;-43,19
1;<b>Fire</b>;-22,97;-43,19
2;Alarm;-22,95;-43,18
3;Flood;-22,9;-43,28
4;Flood;north;-43,28
"""


def choose(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def test_from_an_awkward_file_and_an_alert_to_incidents(server, new_page):
    api = server.api
    page = new_page(server.url + api.sign_in_path())
    page.goto(f"{server.url}/operations/{api.slug}/import")
    choose(page, "calls.csv", CALLS)

    page.get_by_role("button", name='"x" is the latitude').click()
    page.select_option("#column-severity", "Call type")
    page.get_by_label("<b>Fire</b>").select_option("5")
    page.select_option("#default-severity", "2")
    page.get_by_label("Default for Needs").fill("fire:2")
    page.keyboard.press("Enter")
    page.get_by_label("Filter by a column").select_option("Call type")
    page.locator("[data-filter]").get_by_label("Alarm").uncheck()
    expect(page.locator("#summary")).to_contain_text("Filtered out: 1 row. With errors: 1 row.")
    expect(page.locator("#errors")).to_contain_text("north")
    expect(page.locator("#commit")).to_be_disabled()
    assert not accessibility_faults(page)
    page.get_by_label("Skip 1 bad row").check()
    page.get_by_role("button", name="Import 2 incidents").click()
    expect(page.locator("#done")).to_contain_text("5 rows make 2 incidents")
    assert pick(api.items("incidents"), "title", "severity", "requires", "lat") == [
        ("<b>Fire</b>", 5, {"fire": 2}, -22.97),
        ("Flood", 2, {"fire": 2}, -22.9),
    ]

    choose(page, "later.csv", CALLS.replace("north", "-22,91"))
    expect(page.locator("#summary")).to_contain_text("(1 new, 2 unchanged)")

    choose(page, "warning.xml", cap("storm"))
    expect(page.locator(".alert-area")).to_be_visible()
    assert not accessibility_faults(page)
    page.locator(".alert-sign").click()
    page.get_by_role("link", name="Make an incident").click()
    page.get_by_role("button", name="Add the incident").click()
    expect(page.locator("#alerts")).to_contain_text("An incident was made from it")
    assert pick(api.items("incidents"), "title", "lat", "address")[-1] == (
        "Warning storm",
        47.1,
        "Old town",
    )


def test_the_board_opens_on_what_was_imported(server, new_page):
    in_view = """() => {
      const map = document.getElementById("map").leaflet;
      return map.getBounds().contains([47.3, 9.4]);
    }"""
    server.api.incident()
    page = new_page(f"{server.url}{server.api.sign_in_path()}?next=/operations/flood")
    eventually(lambda: page.evaluate("sessionStorage.getItem('view flood')"))
    page.get_by_role("link", name="Import", exact=True).click()
    page.wait_for_url("**/import")
    choose(page, "hospitals.csv", "name,lat,lon,beds\nFar,47.3,9.4,5")
    page.get_by_role("button", name="Import 1 hospital").click()
    page.get_by_role("link", name="Open the board").click()
    page.wait_for_url("**/operations/flood")
    eventually(lambda: page.evaluate(in_view))
