"""A child at the window of a burning flat, and a crew that is pumping a cellar 300 m away."""

from playwright.sync_api import expect

from tests.support.browser import TABLET, accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.tablet import answer

pytestmark = sqlite_only

COUNT_NOTES = """() => {
  window.notes = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (when) { window.notes += 1; start.call(this, when); };
}"""


def test_the_burning_flat_goes_from_the_call_to_the_reassigned_crew(server, new_page):
    api = server.api
    engine = api.unit(name="Engine 2", lat=47.0)
    cellar = api.incident(title="Flooded cellar", severity=1, work_minutes=40)
    pumping = api.report(api.send(engine, cellar), "on_scene")
    crew = api.sign_in_path("field", unit_ids=[engine["id"]])
    tablet = new_page(f"{server.url}{crew}?next=/operations/flood/field", TABLET, has_touch=True)
    expect(tablet.locator("#panel")).to_contain_text("Flooded cellar")
    board = new_page(f"{server.url}{api.sign_in_path()}?next=/operations/flood")
    expect(board.locator("#connection")).to_have_text("Live")
    board.evaluate(COUNT_NOTES)

    board.keyboard.press("n")
    board.keyboard.type("Child at the window")
    board.keyboard.press("Tab")
    board.keyboard.type("47.00270, 9.00000")
    expect(board.locator("#new-incident .location-status")).to_contain_text("47.00270")
    for key in ("Tab", "5", "f", "Enter"):
        board.keyboard.press(key)
    advice = board.locator("#attention .alert").first
    expect(advice).to_contain_text("Reassign Engine 2: there in 4 min, not 4")
    expect(advice).to_contain_text("#1 Flooded cellar waits")
    expect(board.locator("#record")).to_contain_text("Reassign Engine 2")
    assert board.title().startswith("(1) Urgent")
    assert board.evaluate("notes") > 0
    assert accessibility_faults(board) == []

    advice.get_by_role("button", name="Reassign", exact=True).click()
    undo = board.locator(".toast", has_text="Engine 2 reassigned").get_by_role("button")
    undo.click()
    expect(board.locator("#toasts")).to_contain_text("Undone")
    assert api.get(f"assignments/{pumping['id']}")["status"] == "on_scene"

    board.get_by_role("button", name="Send manually").click()
    board.locator("#send-form [name=unit_id]").select_option(index=0)
    board.get_by_role("button", name="Dispatch now").click()
    expect(board.locator("#toasts")).to_contain_text("Queued: Engine 2 finishes its job first")
    board.get_by_role("button", name="Reassign now").click()
    expect(tablet.locator("#panel .job")).to_contain_text("Child at the window")
    answer(tablet, "Child at the window")
    expect(board.locator(f"#row-incident-{cellar['id']}")).to_contain_text("Engine 2 planned for")
    expect(board).not_to_have_title("(1) Urgent · Board · River flood")
