"""The field page when things go wrong: no network, wrong clocks, lost answers, recalls."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import TABLET, accessibility_faults, cut_off
from tests.support.databases import sqlite_only
from tests.support.tablet import add_patient, answer, kept, over_lan, small_targets, step, tap

pytestmark = sqlite_only

SHIFT_CLOCK = "{ const real = Date.now; Date.now = () => real() + %d * 3600e3; }"
# The first incident reaches the server, but its answer is lost on the way back.
LOSE_ANSWERS = """{
  const real = fetch;
  let count = 0;
  window.fetch = async (url, options) => {
    const response = await real(url, options);
    if (url.endsWith("/incidents") && count++ === 0) throw new TypeError("lost");
    return response;
  };
}"""


def report_incident_and_patients(page):
    tap(page, "Incident")
    page.get_by_label("What has happened").fill("Wall <b>down</b>")
    page.get_by_label("4", exact=True).check()
    page.get_by_label("Debris").check()
    assert not small_targets(page)
    tap(page, "Report incident")

    tap(page, "Patients")
    page.get_by_role("combobox", name="Incident").select_option(label="Wall <b>down</b>")
    add_patient(page, "Red", "T-1")
    add_patient(page, "Yellow", "T-2")
    page.get_by_label("Trapped").last.check()
    assert not small_targets(page)
    assert not accessibility_faults(page)
    tap(page, "Report 2 patients")


def test_a_road_closed_offline_is_closed_when_the_network_returns(server, new_page):
    api = server.api
    tablet = api.post("tablets", name="Engine 1", unit_ids=[api.unit()["id"]])
    page = new_page(over_lan(tablet["link"]), TABLET, has_touch=True)
    expect(page.get_by_role("heading", name="No job")).to_be_visible()
    cut_off(page)

    def touch_map(x):
        page.locator(".leaflet-container").tap(position={"x": x, "y": 150})

    tap(page, "Close a road")
    touch_map(150)
    expect(page.locator(".closure-form output")).to_contain_text("Choose Line")
    page.get_by_role("radio", name="Line").check()
    touch_map(150)
    touch_map(250)
    tap(page, "Close road")
    expect(page.get_by_text("1 waiting to be sent")).to_be_visible()
    assert api.items("closures") == []

    page.context.set_offline(False)
    expect(page.locator(".closure-sign")).to_have_count(1)
    (closure,) = api.items("closures", active=True)
    assert closure["geometry"]["type"] == "LineString" and closure["speed_factor"] == 0


def test_what_a_crew_does_offline_arrives_once_or_reaches_the_dispatcher(server, new_page):
    api = server.api
    engine = api.unit()
    api.patient(tag="T-1")
    tablet = api.post("tablets", name="Engine 1", unit_ids=[engine["id"]])
    page = new_page("about:blank", TABLET, has_touch=True)
    page.context.add_init_script(SHIFT_CLOCK % -3 + LOSE_ANSWERS)
    page.goto(over_lan(tablet["link"]))
    assert not page.evaluate("isSecureContext")
    expect(page.get_by_role("heading", name="No job")).to_be_visible()

    job = api.send(engine, api.incident())
    answer(page, "New job", "House fire")
    api.report(job, "recalled")
    expect(page.locator("#news[open]")).to_contain_text("Recalled")
    api.post(f"assignments/{job['id']}/undo")
    answer(page, "New job", "House fire")
    api.patch(f"incidents/{job['incident_id']}", lat=47.03, address="Mill Lane 4")
    answer(page, "New place", "Mill Lane 4")
    page.locator(".next-step").dblclick()
    eventually(lambda: api.get(f"assignments/{job['id']}")["status"] == "en_route")
    assert not small_targets(page)
    assert not accessibility_faults(page)

    cut_off(page)
    expect(page.get_by_text("No connection to the server")).to_be_visible()
    api.report(job, "recalled")
    before = datetime.now(UTC)
    step(page, "On scene")
    after = datetime.now(UTC)
    report_incident_and_patients(page)
    expect(page.get_by_text("4 waiting to be sent")).to_be_visible()

    context, url = page.context, page.url
    page.close()
    context.set_offline(False)
    page = context.new_page()
    page.goto(url)
    answer(page, "Recalled", "House fire")
    expect(page.locator("#notices")).to_contain_text("was already recalled")
    expect(page.locator("#notices")).to_contain_text("another patient already has 'T-1'")
    eventually(lambda: not any("report:" in key for key in kept(page)))

    late_tap, passed_on = api.items("reviews")
    slack = timedelta(seconds=30)
    assert before - slack < datetime.fromisoformat(late_tap["at"]) <= after
    assert "Patient T-1, red" in passed_on["message"]
    _, wall = api.items("incidents")
    _, trapped = api.items("patients")
    assert (wall["title"], wall["requires"]) == ("Wall <b>down</b>", {"debris": 1})
    assert (trapped["tag"], trapped["trapped"], trapped["incident_id"]) == ("T-2", True, wall["id"])

    context.set_offline(True)
    tap(page, "Out of service")
    page.get_by_role("alertdialog").get_by_role("button", name="Out of service").click()
    expect(page.locator(".next-step")).to_contain_text("Back in service")
    api.post(f"tablets/{tablet['id']}/revoke")
    context.set_offline(False)
    expect(page.get_by_role("heading", name="This tablet is signed out")).to_be_visible()
    expect(page.locator("main")).to_contain_text("Engine 1 is out of service")
    eventually(lambda: not kept(page))


def test_a_command_post_in_a_secure_context_reloads_offline(server, new_page):
    api = server.api
    units = [api.unit(), api.unit(name="Engine 2")]
    job = api.send(units[1], api.incident())
    api.send(units[1], api.incident(title="Shed fire"))
    api.report(job, "on_scene")
    tablet = api.post("tablets", name="North post", unit_ids=[unit["id"] for unit in units])
    page = new_page(tablet["link"], TABLET)
    expect(page.locator("html")).to_have_attribute("data-offline", "ready")
    expect(page.get_by_role("button", name="Report patients at Shed fire")).to_be_visible()
    expect(page.locator("#panel")).to_contain_text("needs Fire · sent: Engine 2")
    assert not small_targets(page)
    assert not accessibility_faults(page)
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert "/operations/flood/field" in manifest["data"]
    assert not manifest["errors"]

    server.stop()
    page.reload()
    page.get_by_role("link", name="Engine 2").click()
    step(page, "Done")
    answer(page, "New job", "Shed fire")
    page.reload()
    tap(page, "Undo “Done”")
    page.locator("#actions:not(.is-resting)").get_by_role("button", name="Time left").click()
    page.evaluate(SHIFT_CLOCK % 1)  # set while offline, so the next report claims the future
    tap(page, "45 min")
    expect(page.get_by_text("4 waiting to be sent")).to_be_visible()

    server.start()
    eventually(lambda: api.get(f"assignments/{job['id']}")["expected_finish"])
    history = api.items("journal", kind="assignment", record_id=job["id"])
    assert [entry["action"] for entry in history][-3:] == ["done", "undone", "revised"]

    expect(page.locator("#notices")).to_be_empty()
    page.get_by_label("Account: North post").click()
    tap(page, "Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert not kept(page)
    eventually(lambda: page.evaluate("caches.keys()") == [])


def test_a_page_that_is_live_before_its_scripts_arrive_keeps_a_copy(server, new_page):
    page, held = new_page("about:blank", TABLET), []
    page.route("**/field/install.js", lambda route: held.append(route), times=1)
    page.goto(server.api.post("tablets", name="North post")["link"], wait_until="commit")
    expect(page.locator("html")).to_have_attribute("data-connection", "live")
    held[0].continue_()
    expect(page.locator("html")).to_have_attribute("data-offline", "ready")
