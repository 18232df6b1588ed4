"""A dispatcher asks what would help, tries it, and applies it."""

from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only

MARKUP = "<img src=x onerror=alert(1)>{{ 7*7 }}'"


@sqlite_only
def test_from_asking_to_applying(server, new_page):
    api = server.api
    api.unit(name=MARKUP), api.ambulance(), api.hospital(name=MARKUP), api.patient(), api.patient()
    api.incident(title=MARKUP), api.incident(title=MARKUP)
    page = new_page(f"{server.url}{api.sign_in_path()}?next=/operations/flood/what-if")
    page.wait_for_url("**/what-if")
    page.set_default_timeout(240_000)  # the solvers may have to be compiled first

    page.get_by_role("link", name="What to ask for").click()
    page.wait_for_url("**/what-to-ask-for")
    expect(page.locator(".request tbody tr")).to_have_count(2)
    expect(page.locator(".chart")).to_have_count(4)
    assert accessibility_faults(page) == []
    page.get_by_label("One more ambulance", exact=True).uncheck()
    page.emulate_media(media="print")
    expect(page.locator(".request tbody tr:visible")).to_have_count(1)
    page.emulate_media(media="screen")

    page.get_by_role("link", name="Try: One more unit: Fire").click()
    expect(page.locator(".waits")).to_contain_text("sooner")
    expect(page.locator(".routes")).to_contain_text(MARKUP)
    page.get_by_text("Fewer units").click()
    fewer = page.get_by_role("form", name="Fewer units")
    fewer.get_by_label("How many").fill("9")
    fewer.get_by_role("button").click()
    expect(page.locator("#question [role=alert]")).to_contain_text("in service")
    page.get_by_text("A hospital lost").click()
    page.get_by_role("form", name="A hospital lost").get_by_role("button").click()
    expect(page.locator(".stat.worse")).to_contain_text("0 → 2")
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="Drop: Without").click()
    expect(page.locator(".supposed li")).to_have_count(1)
    assert len(api.items("units")) == 2

    page.get_by_role("button", name="Apply to the live operation").click()
    page.get_by_role("alertdialog").get_by_role("button", name="Apply").click()
    page.wait_for_url("**/operations/flood")
    assert api.items("units")[-1]["name"] == "Extra fire 1"
