"""Many units on a small screen, and a board that holds still."""

from playwright.sync_api import expect

from app.planning.worker.replan import plan_now
from tests.support.api import eventually
from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.maps import install_town

pytestmark = sqlite_only

LAPTOP = {"width": 1366, "height": 768}
WHOLLY_IN_VIEW = """([list, rows]) => {
  const { bottom } = document.querySelector(list).getBoundingClientRect();
  return [...document.querySelectorAll(rows)]
    .filter((row) => row.getBoundingClientRect().bottom <= Math.min(bottom, innerHeight)).length;
}"""
BUTTON_AT = "([x, y]) => document.elementFromPoint(x, y).closest('button').ariaLabel"
ZOOM = """() => document.getElementById("map").leaflet.getZoom()"""


def test_a_laptop_shows_a_new_map_and_twenty_units_that_hold_still(web_server, new_page):
    api = web_server.api
    page = new_page(f"{web_server.url}{api.sign_in_path()}?next=/operations/flood", LAPTOP)
    expect(page.locator("#map-hint")).to_be_visible()
    install_town(api.database)
    eventually(lambda: page.evaluate(ZOOM) > 10)
    expect(page.locator("#map-hint")).to_be_hidden()

    page.keyboard.press("n")
    page.get_by_label("What happened").fill("Landslide")
    page.locator("#new-incident").get_by_label("Location").fill("Zweibrücken")
    page.keyboard.press("Enter")
    expect(page.locator("#new-incident")).to_contain_text("only the middle of the")
    page.keyboard.press("Enter")
    expect(page.locator("#incidents")).to_contain_text("Unverified")
    page.keyboard.press("Escape")

    api.unit(name="Engine 2")
    api.incident()
    plan_now(api.database, api.get("")["id"], method="greedy")
    button = page.locator("#units [data-dispatch]")
    button.hover()
    box = button.bounding_box()
    api.unit(name="Engine 1", in_service=False)
    expect(page.locator("#units .entry-title")).to_have_text(["Engine 2", "Engine 1"])
    assert page.evaluate(BUTTON_AT, [box["x"] + 9, box["y"] + 9]).startswith("Dispatch Engine 2")
    page.mouse.move(600, 300)
    expect(page.locator("#units .entry-title")).to_have_text(["Engine 1", "Engine 2"])

    for number in range(3, 24):
        api.unit(name=f"Engine {number}")
    expect(page.locator("#units .entry")).to_have_count(23)
    units = page.locator("#units .panel-list")
    page.locator("#timeline .lane-name", has_text="Engine 23").click()
    expect(units).not_to_have_js_property("scrollTop", 0)
    page.keyboard.press("Escape")
    expect(units).to_have_js_property("scrollTop", 0)
    page.keyboard.press("l")
    assert page.evaluate(WHOLLY_IN_VIEW, ["#units .panel-list", "#units .entry"]) >= 20

    with page.expect_popup() as opened:
        page.get_by_role("link", name="its own window").click()
    table = opened.value
    expect(table.locator("tbody tr")).to_have_count(23)
    assert table.evaluate(WHOLLY_IN_VIEW, ["#unit-table", "tbody tr"]) == 23
    assert accessibility_faults(table) == []
    table.get_by_role("button", name="Dispatch Engine 2").click()
    expect(table.get_by_role("row", name="Engine 2 ").first).to_contain_text("Dispatched")
    table.get_by_role("button", name="Engine 7").click()
    expect(page.locator("#record h2")).to_have_text("Engine 7")
