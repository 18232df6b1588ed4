"""The printed forms as PDFs, and the pages for files and webhooks."""

import re

from playwright.sync_api import expect

from app.hospitals.schemas import NewHospital
from app.hospitals.service import create_hospitals
from app.incidents.schemas import NewIncident
from app.incidents.service import create_incidents
from app.operations.service import enter
from tests.support.api import TOWN
from tests.support.browser import accessibility_faults
from tests.support.busy import BRIDGE, make_busy
from tests.support.databases import sqlite_only
from tests.support.receiver import receiving

pytestmark = sqlite_only

LONG = "W" * 200
PRINTED_WIDTH = {"width": 688, "height": 900}  # A4 less its margins, which is the narrower


def page_counts(page):
    files = (page.pdf(format=paper) for paper in ("A4", "Letter"))
    return [len(re.findall(rb"/Type /Page\b", pdf)) for pdf in files]


def overfill(api):
    """More of everything than the situation report has room for, with the longest names."""
    api.patch("", name=LONG)
    with api.database.write() as outer:
        ctx = enter(outer, api.slug)
        incident = NewIncident(**TOWN, title=LONG, severity=5, requires=["access", "logistics"])
        create_incidents(ctx, [incident] * 12)
        create_hospitals(ctx, [NewHospital(**TOWN, name=LONG)] * 8)
    for _ in range(4):
        api.post("closures", name=LONG, geometry=BRIDGE)


def check_forms(page, address, units):
    page.set_viewport_size(PRINTED_WIDTH)
    forms = {
        "orders": ("Patient T-77", units),
        "assignments": ("En route: Patient T-77", None),
        "activity?unit=1": ("Engine 1 to Smoke seen: on scene", 1),
        "situation": ("more not shown", 1),
    }
    for form, (text, pages) in forms.items():
        page.goto(f"{address}/print/{form}")
        expect(page.locator("main")).to_contain_text(text)
        assert not accessibility_faults(page), form
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), form
        assert not pages or page_counts(page) == [pages, pages], form
        page.emulate_media(media="null")


def test_an_admin_prints_copies_an_operation_and_sets_up_a_webhook(server, new_page):
    api, address = server.api, f"{server.url}/operations/flood"
    make_busy(api, planned=False)
    overfill(api)
    for emergency in api.items("emergencies"):  # or it would cover every page
        api.post(f"emergencies/{emergency['id']}/answer")
    api.current_plan()
    page = new_page(f"{server.url}{api.sign_in_path('admin')}?next=/operations/flood/export")
    assert not accessibility_faults(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="The whole operation").click()
    check_forms(page, address, len(api.items("units")))

    page.goto(f"{server.url}/admin/import-operation")
    page.get_by_label("File").set_input_files(download.value.path())
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("alert")).to_contain_text("Give the copy another slug")
    page.get_by_label("Slug").fill("copy")
    page.get_by_role("button", name="Import").click()
    page.wait_for_url("**/operations/copy")

    with receiving() as receiver:
        page.goto(f"{server.url}/admin/webhooks")
        page.get_by_role("button", name="New webhook").click()
        page.get_by_label("Name").fill("CAD")
        page.get_by_label("URL").fill(receiver.url)
        page.get_by_role("button", name="Add").click()
        expect(page.get_by_label("Secret", exact=True)).to_have_value(re.compile("^whsec_"))
        page.get_by_role("button", name="Done").click()
        page.get_by_role("link", name="CAD").click()
        page.get_by_role("button", name="Send a test").click()
        expect(page.get_by_role("row", name="test")).to_contain_text("Delivered")
        assert not accessibility_faults(page)
        assert [event["type"] for event in receiver.events] == ["test"]
