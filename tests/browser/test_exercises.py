"""The demo as a newcomer meets it, and as a trainer goes on to use it."""

import re

from playwright.sync_api import expect

from app.core.database import Database
from tests.support.api import Api, eventually
from tests.support.browser import DESKTOP, PHONE, accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess


@sqlite_only
def test_the_demo_runs_by_itself_and_a_trainer_takes_over(settings, new_page):
    with ServerProcess(settings, "demo") as demo:
        link = re.search(r"http://\S+", demo.log.read_text())[0]
        api = Api(demo.http, Database(settings), slug="demo")
        counts = [len(api.items(kind)) for kind in ("units", "hospitals", "incidents", "patients")]
        assert counts[:2] == [23, 3] and 40 <= counts[2] <= 45 and 25 <= counts[3] <= 40

        page = new_page(link)
        expect(page).to_have_url(f"{demo.url}/operations/demo")
        page.get_by_title("The exercise's clock").click()
        page.get_by_role("button", name="60×").click()
        eventually(lambda: any(job["status"] == "on_scene" for job in api.items("assignments")))
        page.get_by_role("button", name="Pause the exercise").click()
        expect(page.locator("#trainer summary")).to_have_text("Run")
        assert api.get("clock") == api.get("clock")

        page.goto(f"{demo.url}/operations/demo/after-action")
        slider, summary = page.get_by_label("Time of the replay"), page.locator("#replay-summary")
        slider.fill("0")
        expect(summary).to_contain_text(re.compile(r"^\d incidents? open.* 0 of 23 units busy"))
        slider.press("End")
        expect(summary).to_contain_text(re.compile(r"^\d\d incidents open.* \d\d of 23 units busy"))
        assert not accessibility_faults(page)

        page.set_viewport_size(PHONE)
        expect(page.locator("#account-menu")).to_be_in_viewport(ratio=1)
        page.set_viewport_size(DESKTOP)

        page.goto(f"{demo.url}/exercises/new")
        assert not accessibility_faults(page)
        page.get_by_label("Train crash").check()
        page.get_by_role("button", name="Create the exercise").click()
        expect(page).to_have_url(f"{demo.url}/operations/train-crash")
        expect(page.locator("#trainer summary")).to_have_text("Run")
        api.database.close()
