"""A dispatcher's work on the board."""

import pytest
from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import TABLET, accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.plans import north, visits

pytestmark = sqlite_only

ROUTE = """() => {
  let scene;
  document.getElementById("map").leaflet.eachLayer((layer) => layer.symbols && (scene = layer));
  return scene.lines.filter((line) => line.path.length).map((line) => line.path.at(-1));
}"""


@pytest.fixture
def api(server):
    return server.api


@pytest.fixture
def open_board(server, new_page):
    def open_as(role="dispatcher", **options):
        link = server.api.sign_in_path(role)
        page = new_page(f"{server.url}{link}?next=/operations/flood", **options)
        expect(page.locator("#connection")).to_have_text("Live")
        return page

    return open_as


def press(within, name):
    within.get_by_role("button", name=name, exact=True).filter(visible=True).last.click()


def keys(page, *strokes):
    for stroke in strokes:
        page.keyboard.press(stroke)


def enter_call_by_keyboard(page):
    keys(page, "n")
    page.keyboard.type("Barn <b>fire</b>")
    keys(page, "Tab")
    page.keyboard.type("47.00500, 9.02000")
    expect(page.locator("#new-incident .location-status")).to_contain_text("47.00500")
    keys(page, "Tab", "5", "f", "2", "m", "Enter")


def test_a_call_changes_the_route_and_is_dispatched_by_keyboard_alone(api, open_board):
    engine = api.unit()
    api.incident(title="Bin fire", severity=1, **north(20))
    page = open_board()
    row = page.locator(f"#row-unit-{engine['id']}")
    expect(row).to_contain_text("Bin fire")

    enter_call_by_keyboard(page)
    expect(row).to_contain_text("Barn <b>fire</b>")
    eventually(lambda: [47.005, 9.02] in page.evaluate(ROUTE))
    expect(page.locator("#attention")).to_contain_text("No capable unit: needs fire, medical")
    expect(page.locator("#record h2")).to_have_text("Barn <b>fire</b>")
    call = api.items("incidents")[-1]
    assert (call["severity"], call["requires"]) == (5, {"fire": 2, "medical": 1})
    assert accessibility_faults(page) == []

    keys(page, "u", "d")
    expect(row).to_contain_text("Dispatched")
    keys(page, "Tab", "Enter")
    expect(row.locator(".badge")).to_have_text("En route")
    [job] = api.items("assignments")
    assert (job["incident_id"], job["status"]) == (call["id"], "en_route")

    page.locator(".toast", has_text="en route").get_by_role("button", name="Undo").click()
    expect(row.locator(".badge")).to_have_text("Dispatched")
    row.get_by_role("button", name="Mark").dblclick(delay=150)
    expect(row.locator(".badge")).to_have_text("En route")

    enter_call_by_keyboard(page)
    press(page, "Merge into this")
    press(page, "Merge")
    expect(page.locator("#incidents .entry")).to_have_count(2)
    press(page, "Unmerge")
    expect(page.locator("#incidents .entry")).to_have_count(3)
    assert [job["status"] for job in api.items("assignments")] == ["en_route"]

    keys(page, "/")
    page.keyboard.type("bin")
    expect(page.locator("#incidents .entry")).to_have_count(1)
    api.unit(name="Engine 2")
    expect(page.locator("#dispatch-all")).to_contain_text("(1)")
    expect(page.locator("#incidents .entry")).to_have_count(1)
    api.current_plan()
    keys(page, "Enter", "Shift+D")
    expect(page.locator("#toasts")).to_contain_text("1 unit dispatched")


def drag(page, source, target):
    source.hover()
    page.mouse.down()
    page.mouse.move(*(source.bounding_box()[axis] for axis in "xy"))
    target.hover()
    page.mouse.up()


def confirm_order(page, question):
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text(question)
    expect(dialog.get_by_role("status")).to_contain_text("min")
    press(dialog, "Confirm")


def test_the_dispatcher_overrules_the_plan_and_fills_a_hospital(api, open_board):
    near, far = api.unit(), api.unit(name="Engine 2", **north(25))
    fire = api.incident()
    api.ambulance()
    full, spare = api.hospital(beds=0), api.hospital(name="Infirmary", beds=0, lon=9.2)
    page = open_board(color_scheme="dark")
    near_lane, far_lane = (page.locator(f"#lane-unit-{unit['id']}") for unit in (near, far))

    drag(page, near_lane.locator(".work"), far_lane.locator(".track"))
    assert api.get(f"incidents/{fire['id']}")["pinned_unit_ids"] == []
    confirm_order(page, "Pin “House fire” to Engine 2")
    expect(far_lane).to_contain_text("◆ 3 House fire")
    assert visits(api.current_plan(), far) == [fire["id"]]

    far_lane.locator(".work").click()
    press(page, "Why?")
    expect(page.get_by_role("dialog")).to_contain_text("Engine 2")
    keys(page, "Escape")
    page.get_by_text("Overrule", exact=True).click()
    press(page, "Forbid Engine 2")
    confirm_order(page, "Forbid Engine 2")
    expect(near_lane).to_contain_text("House fire")

    press(page, "Add patients")
    for triage, count in {"red": 2, "yellow": 4, "green": 6}.items():
        page.locator(f"[data-triage={triage}]").fill(str(count))
    page.get_by_label("Tag of red patient 1").fill("A-17")
    page.locator("#new-patient").get_by_label("Location").fill("Rear door")
    assert accessibility_faults(page) == []
    press(page, "Add patients")
    expect(page.locator("#patients .entry")).to_have_count(12)
    patients = api.items("patients")
    assert (patients[0]["tag"], patients[0]["notes"]) == ("A-17", "Location: Rear door")
    assert {patient["incident_id"] for patient in patients} == {fire["id"]}

    expect(page.locator("#attention")).to_contain_text("Over capacity")
    page.locator("#attention").get_by_text("Patient A-17").click()
    press(page, "Send manually")
    page.locator("#send-form [name=unit_id]").select_option(index=0)
    page.locator("#send-form [name=hospital_id]").select_option(str(full["id"]))
    press(page, "Dispatch now")
    expect(page.get_by_role("alertdialog")).to_contain_text("General has no free bed")
    assert api.items("assignments") == []
    press(page, "Do it anyway")
    expect(page.locator("#hospitals")).to_contain_text("1 over capacity")

    api.patch(f"hospitals/{spare['id']}", beds=3)
    page.get_by_label("Another hospital").select_option(str(spare["id"]))
    press(page, "Redirect")
    expect(page.locator("#hospitals")).to_contain_text("2 of 3 free")

    wall = open_board("viewer", viewport=TABLET)
    press(wall, "Units 3")
    expect(wall.locator("#units")).to_contain_text("A patient → Infirmary")
    assert accessibility_faults(wall) == []
