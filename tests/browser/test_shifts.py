"""One desk hands over to the next, and a fleet goes on to a new operation."""

from playwright.sync_api import expect

from tests.support.browser import TABLET, accessibility_faults
from tests.support.databases import sqlite_only

pytestmark = sqlite_only

NOTE = "Ring the <b>water board</b> at six"


def test_the_next_desk_reads_the_handover_and_tablets_follow_to_a_new_operation(
    web_server, new_page
):
    api, site = web_server.api, web_server.url
    unit, _ = api.unit(), api.hospital()
    job = api.send(unit, api.incident(title="Roof fire", severity=4))
    api.incident(title="Child in the river", severity=5)
    incoming = new_page(site + api.sign_in_path())
    incoming.goto(f"{site}/operations/flood")
    outgoing = new_page(site + api.sign_in_path("admin"))
    outgoing.goto(f"{site}/operations/flood/handover")

    expect(outgoing.get_by_role("row", name="Child in the river")).to_contain_text("Nobody sent")
    expect(outgoing.get_by_role("row", name="Engine 1 Dispatched")).to_contain_text("Roof fire")
    assert not accessibility_faults(outgoing)
    outgoing.get_by_label("Your note").fill(NOTE)
    # Neither leaving the field nor a reload may lose the note, or put it into the address.
    outgoing.get_by_label("Your note").blur()
    outgoing.reload()
    expect(outgoing).to_have_url(f"{site}/operations/flood/handover")
    expect(outgoing.get_by_label("Your note")).to_have_value(NOTE)
    outgoing.get_by_role("button", name="Hand over").click()
    expect(outgoing.locator("article")).to_contain_text("Nobody has taken over yet")

    expect(incoming.locator("#attention")).to_contain_text(NOTE)
    incoming.get_by_role("button", name="Take over").click()
    expect(incoming.locator("#attention")).not_to_contain_text(NOTE)
    assert api.items("handovers")[0]["accepted_by"] == "dispatcher"

    api.report(job, "done")
    tablet = new_page(api.post("tablets", name="Crew", unit_ids=[unit["id"]])["link"], TABLET)
    expect(tablet.get_by_role("heading", name="No job")).to_be_visible()
    outgoing.goto(site)
    outgoing.get_by_role("button", name="New operation").click()
    outgoing.get_by_label("Name", exact=True).fill("Storm")
    outgoing.get_by_label("Start with the units").select_option("flood")
    outgoing.get_by_label("Move its tablets").check()
    outgoing.get_by_role("button", name="Open the operation").click()

    expect(tablet).to_have_url(f"{site}/operations/storm/field")
    tablet.goto(f"{site}/operations/flood/field")
    expect(tablet).to_have_url(f"{site}/operations/storm/field")
