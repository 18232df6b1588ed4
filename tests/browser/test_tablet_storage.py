"""What a tablet keeps survives a killed browser, an upgrade, and a database that fails."""

import json
from contextlib import suppress

import psutil
from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import FLAGS, TABLET, cut_off, find_chromium
from tests.support.databases import sqlite_only
from tests.support.tablet import answer, kept, over_lan, step

pytestmark = sqlite_only

NO_DATABASE = """
  if (location.host && !localStorage.hasDatabase) indexedDB.open = () => { throw Error("full"); };
"""
# Safari grants a wake lock only during a tap.
AS_AN_IPAD = """
  navigator.audioSession = { type: "auto" };
  if (navigator.wakeLock) navigator.wakeLock.request = async () => {
    if (window.event?.type !== "click") throw new DOMException("no tap", "NotAllowedError");
    window.locks = (window.locks ?? 0) + 1;
    return { released: false };
  };
"""


def dispatched_crew(api):
    unit = api.unit()
    job = api.send(unit, api.incident())
    link = api.post("tablets", name="Engine 1", unit_ids=[unit["id"]])["link"]
    return link, lambda: api.get(f"assignments/{job['id']}")


def kill_browser(profile):
    """The one that this test started, and all of its processes, with no chance to save."""
    own = psutil.Process().children(recursive=True)
    for process in own:
        with suppress(psutil.Error):
            if f"--user-data-dir={profile}" in process.cmdline():
                family = [process, *process.children(recursive=True)]
                break
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def test_a_tap_survives_killing_the_browser_at_once(web_server, chromium, tmp_path):
    (link, job), profile = dispatched_crew(web_server.api), tmp_path / "profile"

    def open_tablet():
        context = chromium.browser_type.launch_persistent_context(
            profile, executable_path=find_chromium(), args=FLAGS, viewport=TABLET
        )
        context.pages[0].goto(over_lan(link))
        return context.pages[0]

    page = open_tablet()
    expect(page.locator("#news[open]")).to_be_visible()
    cut_off(page)
    answer(page, "New job")
    step(page, "En route")
    expect(page.locator("#notices")).to_contain_text("2 waiting to be sent. Kept on this tablet")
    with page.context.expect_event("close"):
        kill_browser(profile)
    assert job()["status"] == "dispatched"

    with open_tablet().context:
        eventually(lambda: job()["status"] == "en_route")
    assert job()["acknowledged_at"]


def test_reports_in_the_old_storage_are_carried_over(web_server, new_page):
    link, job = dispatched_crew(web_server.api)
    page = new_page("about:blank", TABLET)
    page.context.add_init_script(NO_DATABASE + AS_AN_IPAD)
    page.goto(link)
    answer(page, "New job")
    page.get_by_role("heading", name="Engine 1").click()
    assert page.evaluate("[locks, navigator.audioSession.type]") == [1, "playback"]
    eventually(lambda: job()["acknowledged_at"])

    # Without its database, the page stores reports where release 0.1.0 did, and warns.
    cut_off(page)
    step(page, "En route")
    expect(page.locator("#notices")).to_contain_text("keep this page open")
    as_released = {
        **{"key": "old", "order": 9, "slug": "flood", "at": job()["created_at"], "time": "12:00"},
        **{"method": "POST", "path": "field/messages", "body": {"text": "Hi"}, "label": "Hi"},
    }
    stored = {"turnout:field:report:old": json.dumps(as_released), "hasDatabase": "yes"}
    page.evaluate("(stored) => void Object.assign(localStorage, stored)", stored)
    context, url = page.context, page.url
    page.close()

    context.set_offline(False)
    page = context.new_page()
    page.goto(url)
    eventually(lambda: web_server.api.items("reviews"))
    assert job()["status"] == "en_route"
    eventually(lambda: not any("report:" in name or "turnout:" in name for name in kept(page)))
    expect(page.locator("#news")).to_be_hidden()
