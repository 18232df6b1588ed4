"""A place that the search is not sure of is marked, in the call form and in an import."""

from pathlib import Path

from playwright.sync_api import expect

from app.maps.install import import_file
from tests.support.api import eventually
from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.imports import pick

pytestmark = sqlite_only

VILLAGE = Path(__file__).parents[1] / "geo" / "village.osm"


def choose(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def test_doubts_reach_the_incident_and_the_import_page(server, database, new_page):
    api = server.api
    import_file(database, VILLAGE)
    page = new_page(server.url + api.sign_in_path())
    page.goto(f"{server.url}/operations/{api.slug}")
    form = page.locator("#new-incident-form")
    for count, typed in enumerate(["2nd St & Wexcombe Rd", "100 alder rd, rear door"], 1):
        page.locator("[data-new=incident]").first.click()
        form.locator("[name=title]").fill("Shed alight")
        form.get_by_role("checkbox", name="Fire").evaluate("box => box.checked || box.click()")
        form.locator("[data-part=text]").fill(typed)
        expect(form.locator("[data-part=list] li").first).to_be_visible()
        page.keyboard.press("Tab")
        expect(form.locator(".location-status")).to_contain_text("32T")
        form.evaluate("form => form.requestSubmit()")
        eventually(lambda count=count: len(api.items("incidents")) == count)
        expect(form).to_be_hidden()
    assert pick(api.items("incidents"), "address", "unverified") == [
        ("2nd Street, Wexcombe (given as 2nd St & Wexcombe Rd)", True),
        ("Alder Road 100, Wexcombe, rear door", False),
    ]

    page.goto(f"{server.url}/operations/{api.slug}/import")
    choose(page, "units.csv", "name,address\nA,12 Alder Road\nB,100 Alder Rd\nC,9 Mill Lane")
    expect(page.locator("#matches")).to_contain_text("does not have that house number")
    expect(page.locator("#errors")).to_contain_text("Mill Lane")
    assert not accessibility_faults(page)
    choose(page, "stations.csv", "name,Easting,Northing\nA,500000,5205164")
    page.get_by_role("button", name="Name its coordinate system").click()
    page.keyboard.type("EPSG:25832\n")
    expect(page.locator("#records")).to_contain_text("47.00000")
