"""Pages stay live, and never disturb or deceive whoever is using them."""

import signal

from playwright.sync_api import expect

from app.core.database import Database
from tests.support.api import open_operation
from tests.support.browser import LAN_HOST, TABLET
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess

VIEW = "(map => [map.getZoom(), map.getCenter()])(document.getElementById('map').leaflet)"


def updates_leave_the_work_in_hand_alone(api, page):
    fire = api.incident()
    page.get_by_role("button", name="House fire").first.click()
    page.get_by_role("button", name="Edit").click()
    page.evaluate(
        "document.getElementById('map').leaflet.setView([47.2, 9.1], 11, {animate: false})"
    )
    view = page.evaluate(VIEW)
    page.locator("#record [name=title]").fill("House fi")

    api.patch(f"incidents/{fire['id']}", severity=5)
    api.incident(title="Far away", lat=48)
    expect(page.locator("#incidents")).to_contain_text("Far away")
    page.keyboard.type("re, two inside")
    assert page.evaluate(VIEW) == view
    expect(page.locator(f"#row-incident-{fire['id']}")).to_have_attribute("data-selected", "main")

    page.locator("#record [name=reported_at]").fill("2199-01-01T10:00")
    page.keyboard.press("Enter")
    expect(page.locator("#record .field-error")).to_contain_text("Is in the future")
    page.reload()
    page.get_by_role("button", name="Edit").click()
    reported = page.locator("#record [name=reported_at]")
    reported.fill(reported.get_attribute("value"))
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#incidents")).to_contain_text("House fire, two inside")
    assert api.get(f"incidents/{fire['id']}")["severity"] == 5


def a_request_whose_answer_is_lost_is_carried_out_once(api, page):
    page.keyboard.press("Escape")
    page.get_by_role("button", name="New incident").click()
    page.keyboard.type("Only once")
    page.locator("#map").click()
    page.locator("#new-incident").get_by_label("Fire", exact=True).check()
    page.route(
        "**/incidents", lambda route: (route.fetch(url=local(route)), route.abort()), times=1
    )
    page.get_by_role("button", name="Add incident").click()
    expect(page.locator("#new-incident [role=alert]")).to_contain_text("did not answer")
    page.get_by_role("button", name="Add incident").click()
    expect(page.locator("#record h2")).to_have_text("Only once")
    assert [each["title"] for each in api.items("incidents")].count("Only once") == 1


def a_board_that_cannot_be_updated_says_so(api, page):
    page.route("**/board/picture?*", lambda route: route.fulfill(status=500))
    api.unit()
    expect(page.locator("#board-behind")).to_be_visible()
    page.unroute("**/board/picture?*")
    expect(page.locator("#units")).to_contain_text("Engine 1")
    expect(page.locator("#board-behind")).to_be_hidden()


def local(route):
    return route.request.url.replace(LAN_HOST, "127.0.0.1")


def open_tabs(page, urls):
    tabs = [page.context.new_page() for _ in urls]
    for tab, url in zip(tabs, urls, strict=True):
        tab.set_viewport_size({"width": 400, "height": 500})
        tab.goto(url)
    return tabs


@sqlite_only
def test_ten_tabs_over_plain_http_outlast_updates_and_a_restart(settings, new_page):
    with ServerProcess(settings, "serve", "--no-worker") as server:
        api = open_operation(server.http, database := Database(settings))
        site = server.url.replace("127.0.0.1", LAN_HOST)
        page = new_page(f"{site}{api.sign_in_path()}?next=/operations/flood", viewport=TABLET)
        assert not page.evaluate("isSecureContext")
        updates_leave_the_work_in_hand_alone(api, page)
        a_request_whose_answer_is_lost_is_carried_out_once(api, page)
        a_board_that_cannot_be_updated_says_so(api, page)

        # More operations than a browser has connections.
        slugs = ["flood"] * 3 + [f"zone-{number}" for number in range(6)]
        for slug in slugs[3:]:
            api.post("/operations", slug=slug, name=slug)
        tabs = [page, *open_tabs(page, [f"{site}/operations/{slug}/journal" for slug in slugs])]

        def expect_on_every_tab(title):
            for slug in set(slugs):
                fields = {"title": title, "severity": 1, "requires": ["fire"], "lat": 47, "lon": 9}
                api.post(f"/operations/{slug}/incidents", **fields)
            for tab in tabs:
                expect(tab.locator("main")).to_contain_text(title)
                expect(tab.locator("#connection")).to_have_text("Live")

        expect_on_every_tab("Before the restart")
        server.stop(signal.SIGKILL)
        for tab in tabs:
            expect(tab.locator("#connection-lost")).to_contain_text("No connection to the server")
        expect(page.locator("#data-age")).to_contain_text(" s")
        server.start()
        expect_on_every_tab("After the restart")

        # A line that dies silently gives itself away only by its missing heartbeats.
        server.process.send_signal(signal.SIGSTOP)
        try:
            expect(tabs[1].locator("#connection")).to_have_text("Offline")
        finally:
            server.process.send_signal(signal.SIGCONT)
        expect(tabs[1].locator("#connection")).to_have_text("Live")
        database.close()
