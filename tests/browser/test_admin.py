"""From an empty installation to users, tokens, settings and the journal."""

import re

from playwright.sync_api import expect

from app.core.database import Database
from tests.support.api import Api
from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess

PASSWORD = "correct horse battery"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).filter(visible=True).last.click()


def fill(page, **values):
    for name, value in values.items():
        page.locator(f"[name={name}]:visible").last.fill(value)


def open_operation(page):
    fill(page, name="chief", password=PASSWORD)
    assert accessibility_faults(page) == []
    press(page, "Create the admin")
    expect(page.get_by_text("No operations yet")).to_be_visible()
    press(page, "New operation")
    fill(page, name="Río flood")
    assert accessibility_faults(page) == []
    press(page, "Open the operation")
    page.wait_for_url("**/operations/rio-flood")


def change_settings(page, api):
    page.goto(f"{page.url}/settings")
    press(page, "The papers’: 1 to 5")
    press(page, "Save")
    expect(page.get_by_text("Priorities saved")).to_be_visible()
    assert api.get("")["severity_weights"]["5"] == 5
    assert accessibility_faults(page) == []

    press(page, "Add a staging point")
    fill(page, name="Market square")
    page.get_by_role("combobox", name="Location").fill("47.1, 9.2")
    expect(page.locator("[name=lat]")).to_have_value(re.compile(r"^47\.10*$"))
    press(page, "Add")
    expect(page.get_by_role("button", name="Remove Market square")).to_be_visible()
    assert api.get("")["staging_points"][0]["lon"] == 9.2


def use_journal(page, api):
    page.get_by_role("link", name="Journal").first.click()
    page.wait_for_url("**/journal")
    press(page, "Add a note")
    fill(page, text="Gas main is off")
    press(page, "Add")
    api.unit(name="Ladder 9")
    expect(page.get_by_text("Ladder 9 added")).to_be_visible()
    assert accessibility_faults(page) == []
    fill(page, q="gas")
    press(page, "Search")
    expect(page.locator(".journal li")).to_have_count(1)


def manage_accounts(page, server):
    page.goto(f"{server.url}/admin/accounts")
    press(page, "New token")
    fill(page, name="Tracker")
    page.locator("#new-token [name=role]").select_option("field")
    page.locator("#new-token [name=operation]").select_option("rio-flood")
    page.locator("#new-token").get_by_label("Ladder 9").check()
    assert accessibility_faults(page) == []
    press(page, "Create the token")
    expect(page.locator("[name=token]")).not_to_be_empty()
    bearer = {"Authorization": f"Bearer {page.locator('[name=token]').input_value()}"}
    assert len(server.http.get("/api/v1/me", headers=bearer).json()["unit_ids"]) == 1

    press(page, "Done")
    press(page, "Revoke Tracker")
    press(page, "Revoke")
    expect(page.get_by_role("rowheader", name="Tracker")).to_be_hidden()
    assert server.http.get("/api/v1/me", headers=bearer).status_code == 401


def change_password(page, server):
    page.goto(f"{server.url}/password")
    fill(page, current=PASSWORD, password=PASSWORD.upper())
    press(page, "Change it")
    page.wait_for_url("**/sign-in")
    page.goto(f"{server.url}/admin/capabilities")
    fill(page, name="Chief", password=PASSWORD.upper())
    assert accessibility_faults(page) == []
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Capabilities")).to_be_visible()
    assert accessibility_faults(page) == []


@sqlite_only
def test_an_admin_sets_up_an_empty_installation(settings, new_page):
    with ServerProcess(settings, "serve", "--no-worker") as server:
        page = new_page(re.search(r"http://\S+/setup/\S+", server.log.read_text())[0])
        open_operation(page)
        api = Api(server.http, Database(settings), slug="rio-flood")
        change_settings(page, api)
        use_journal(page, api)
        manage_accounts(page, server)
        change_password(page, server)
