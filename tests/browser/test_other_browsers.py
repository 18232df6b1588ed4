"""The crew's page and the board in WebKit, which iPads use, and in Firefox."""

import pytest

from tests.support.api import eventually
from tests.support.databases import sqlite_only
from tests.support.other_browsers import firefox, webkit

pytestmark = sqlite_only

NOTE_FAULTS = """window.faults = [];
addEventListener("error", ({ message }) => faults.push(message));
addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason)));"""


@pytest.fixture(params=[webkit, firefox])
def browser(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as started:
        started.resize(1366, 900)
        yield started


def test_a_crew_calls_and_the_desk_answers(web_server, browser):
    api, board = web_server.api, f"{web_server.url}/operations/flood"
    unit = api.unit()
    browser.goto(api.post("tablets", name="Engine 1", unit_ids=[unit["id"]])["link"])
    browser.find("html[data-connection=live] #panel", "No job")
    browser.run(NOTE_FAULTS)
    job = api.send(unit, api.incident(hazards=["Gas cylinders"]))
    browser.click("#news fieldset button", "Understood")
    browser.find("#hazards", "Gas cylinders")
    browser.find("html[data-offline=ready]")

    web_server.stop()
    browser.click(".next-step", "En route")
    browser.click("#help button", "Emergency")
    browser.click("button", "Send emergency")
    browser.find("#notices", "Kept on this tablet")
    assert browser.run("return faults") == []
    browser.goto(f"{board}/field")
    browser.find("#banners", "NOT got through")
    web_server.start()
    browser.find("#banners", "has reached the desk")
    eventually(lambda: api.get(f"assignments/{job['id']}")["status"] == "en_route")

    browser.goto(web_server.url + api.sign_in_path("dispatcher"))
    browser.goto(board)
    browser.run(NOTE_FAULTS)
    browser.click("#emergency button", "Answer")
    browser.click(f"#row-unit-{unit['id']} > button", "On scene")
    browser.find(f"#row-unit-{unit['id']} .badge", "On scene")
    browser.find("#record .facts .badge", "On scene")  # the sheet's buttons move when it follows
    browser.click("[aria-label='Message the crew']")
    browser.type("#message-form [name=text]", "Help is coming\ue007")  # the last is Enter
    browser.find("#sent-messages", "Help is coming")
    assert browser.run("return faults") == []
