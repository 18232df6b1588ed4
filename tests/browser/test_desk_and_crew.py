"""A dispatcher at the board and a crew with a phone, talking to each other."""

import pytest
from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import accessibility_faults, cut_off
from tests.support.databases import sqlite_only
from tests.support.tablet import answer, kept, over_lan, step, tap

pytestmark = sqlite_only

PHONE = {"width": 390, "height": 844}
IS_UNCOVERED = """(node) => {
  const { x, y, width, height } = node.getBoundingClientRect();
  return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""
COUNT_TONES = """() => {
  window.tones = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (...times) { tones += 1; start.apply(this, times); };
}"""


@pytest.fixture
def api(web_server):
    return web_server.api


@pytest.fixture
def open_board(web_server, new_page):
    def open_as(role):
        page = new_page(web_server.url + web_server.api.sign_in_path(role))
        page.goto(f"{web_server.url}/operations/flood")
        expect(page.locator("html")).to_have_attribute("data-connection", "live")
        return page

    return open_as


@pytest.fixture
def open_phone(api, new_page):
    def open_for(unit):
        link = api.post("tablets", name=unit["name"], unit_ids=[unit["id"]])["link"]
        page = new_page(over_lan(link), PHONE, has_touch=True)
        page.get_by_role("heading", name="No job").click()
        return page

    return open_for


def test_a_silent_crew_is_replaced_and_the_next_one_hears_everything(api, open_board, open_phone):
    api.patch("", response_minutes=0)
    silent, engine = api.unit(), api.unit(name="Engine 2", lat=47.02)
    desk, phone = open_board("dispatcher"), open_phone(engine)
    attention, row = desk.locator("#attention"), desk.locator(f"#row-unit-{engine['id']}")
    fire = api.incident(severity=5, address="Mill Lane 4")
    api.send(silent, fire)
    expect(attention).to_contain_text("Engine 1 has not answered")
    assert "Urgent" in desk.title()
    tap(desk, "Send Engine 2 instead")

    expect(phone.locator("#news[open]")).to_contain_text("New job")
    expect(row).to_contain_text("no answer")
    phone.evaluate(COUNT_TONES)
    for _ in range(3):
        phone.keyboard.press("Escape")
    eventually(lambda: phone.evaluate("tones"))
    answer(phone, "New job", "House fire")
    expect(row.get_by_role("img", name="Acknowledged", exact=True)).to_be_visible()
    expect(attention).not_to_contain_text("has not answered")
    step(phone, "En route")

    desk.locator(f"#row-incident-{fire['id']} .entry-body").click()
    desk.get_by_label("New hazard").fill("Gas <b>cylinders</b>")
    tap(desk, "Add hazard")
    expect(attention).to_contain_text("Engine 2 has not acknowledged a new hazard")
    answer(phone, "Danger", "Gas <b>cylinders</b>")
    expect(attention).not_to_contain_text("hazard")
    phone.evaluate("scrollTo(0, 9999)")
    assert phone.locator("#hazards").evaluate(IS_UNCOVERED)

    tap(desk, "Message its crews")
    desk.get_by_label("Message", exact=True).fill("Do you need water?")
    desk.keyboard.press("Enter")
    expect(desk.locator("#sent-messages")).to_contain_text("Engine 2: delivered, not read")
    assert not accessibility_faults(desk)
    phone.set_viewport_size({"width": 844, "height": 390})
    assert phone.locator(".news-message").evaluate(IS_UNCOVERED)
    phone.set_viewport_size(PHONE)
    tap(phone, "Yes")
    expect(desk.locator("#sent-messages")).to_contain_text("Engine 2: read")
    expect(attention).to_contain_text("Engine 2 answers “Yes” to “Do you need water?”")

    cut_off(phone)
    (job,) = api.items("assignments", unit_id=engine["id"])
    api.report(job, "recalled")
    api.send(engine, api.incident(title="Child at a window"))
    phone.context.set_offline(False)
    answer(phone, "Change of job", "Leave House fire", "Child at a window")

    eventually(lambda: api.items("assignments", status="dispatched")[0]["acknowledged_at"])
    tap(phone, "Emergency")
    api.report(api.items("assignments", status="dispatched")[0], "recalled")
    expect(attention).to_contain_text("Engine 2 has not acknowledged its recall")
    expect(phone.locator("#news[open]")).to_contain_text("Recalled")
    tap(phone, "Send emergency")
    expect(phone.locator("#news")).to_contain_text("Nobody has answered yet")
    assert phone.locator("#news-emergency").evaluate(IS_UNCOVERED)
    answer(phone, "Recalled")
    eventually(lambda: any("recall acknowledged" in it["summary"] for it in api.items("journal")))


def test_calls_for_help_wait_offline_and_an_emergency_goes_first(api, open_board, open_phone):
    engine, fire = api.unit(), api.incident(description="A long story.\n" * 30)
    desk, wall, phone = open_board("dispatcher"), open_board("viewer"), open_phone(engine)
    api.send(engine, fire)
    answer(phone, "New job")
    step(phone, "En route")
    eventually(lambda: not any("report:" in name for name in kept(phone)))
    cut_off(phone)
    for name in ("Backup", "Worse than reported", "Emergency"):
        assert phone.get_by_role("button", name=name).evaluate(IS_UNCOVERED)

    tap(phone, "Backup")
    tap(phone, "Medical")
    tap(phone, "Worse than reported")
    tap(phone, "Tell the desk")
    phone.get_by_role("button", name="Emergency").dblclick()
    expect(phone.locator("#banners")).to_be_empty()
    tap(phone, "Send emergency")
    expect(phone.locator("#banners")).to_contain_text("Your emergency has NOT got through")
    assert not accessibility_faults(phone)

    desk.keyboard.press("n")
    desk.keyboard.type("Half a call")
    phone.context.set_offline(False)
    expect(phone.locator("#banners")).to_contain_text("Nobody has answered yet")
    for board in (desk, wall):
        expect(board.locator("#emergency[open]")).to_contain_text("Emergency: Engine 1")
    for key in ("Space", "Enter", "Escape", "Escape"):
        desk.keyboard.press(key)
    assert not accessibility_faults(desk)
    cut_off(desk)
    expect(desk.locator("html")).to_have_attribute("data-connection", "lost")
    tap(desk, "Answer: I am dealing with it")
    expect(desk.locator("#emergency")).to_be_hidden()
    desk.context.set_offline(False)
    tap(desk, "Answer: I am dealing with it")
    expect(wall.locator("#emergency")).to_be_hidden()
    expect(phone.locator("#banners")).to_contain_text("dispatcher answered your emergency")

    expect(desk.locator("#attention")).to_contain_text("asks for backup at House fire: Medical")
    expect(desk.locator("#attention")).to_contain_text("is worse than reported")
    now = api.get(f"incidents/{fire['id']}")
    assert (now["requires"], now["severity"]) == ({"fire": 1, "medical": 1}, 4)
    kinds = [entry["kind"] for entry in api.items("journal")]
    assert kinds.index("emergency") < kinds.index("review")
    tap(desk, "Crew is safe")
    expect(phone.locator("#banners")).to_be_empty()
