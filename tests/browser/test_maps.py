import re

from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.maps import town_file

HAS_WHITE_PIXELS = """() => [...document.querySelectorAll("canvas.leaflet-tile")].some((tile) =>
  tile.width && new Uint32Array(tile.getContext("2d").getImageData(0, 0, 256, 256).data.buffer)
    .includes(0xffffffff))"""


@sqlite_only
def test_from_an_upload_to_a_closed_bridge(server, new_page, tmp_path):
    page = new_page(server.url + server.api.sign_in_path("admin"))
    page.goto(f"{server.url}/admin/map")
    page.get_by_label("Extract").set_input_files(town_file(tmp_path))
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("It knows 1 hospital and 1 fire station.")).to_be_visible()
    assert accessibility_faults(page) == []

    page.get_by_role("main").get_by_role("link", name="River flood").click()
    expect(page.get_by_text("© OpenStreetMap contributors")).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Add to the operation").click()
    assert [each["name"] for each in server.api.items("hospitals")] == ["St Luke"]
    eventually(lambda: page.evaluate(HAS_WHITE_PIXELS))  # streets are drawn

    box = page.get_by_role("combobox", name="Find a place")
    box.fill("9.0, 47.0")
    page.get_by_role("button", name="Swap them").click()
    expect(box).to_have_value("47.00000, 9.00000")
    box.fill("99 hill road")
    page.keyboard.press("Tab")  # before any suggestion is there
    expect(box).to_have_value(re.compile(r"^Hill Road.* \(given as 99 hill road\)$"))
    expect(page.locator(".location-status")).to_contain_text("does not have that house number")
    page.locator("location-box").evaluate("box => box.setPoint({ lat: 47, lon: 9 })")
    expect(box).to_have_value("99 hill road")
    box.fill("14 hill road")
    box.press("Enter")
    expect(box).to_have_value("Near Hill Road 12, Zweibrücken (given as 14 hill road)")
    box.fill("west bri")
    expect(page.get_by_role("option").first).to_contain_text("West Bridge")
    box.press("Enter")
    expect(box).to_have_value("West Bridge, Zweibrücken")

    page.get_by_role("button", name="Close a road").click()
    page.locator(".location-pin").element_handle().wait_for_element_state("stable")
    pin = page.locator(".location-pin").bounding_box()
    page.mouse.click(pin["x"] + pin["width"] / 2, pin["y"] + pin["height"])
    expect(page.locator(".closure-form output")).to_have_text("West Bridge")
    page.get_by_label("For how long").select_option("For 1 hour")
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Close road").click()
    expect(page.locator("#closures")).to_contain_text("West Bridge")
    (closure,) = server.api.items("closures", active=True)
    assert closure["until"] and closure["speed_factor"] == 0

    page.locator("#closures").get_by_role("button", name="Reopen").click()
    expect(page.locator(".closure-sign")).to_have_count(0)
    assert server.api.items("closures", active=True) == []
