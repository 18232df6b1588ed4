"""Retake the pictures of the board and the tablets: `.venv/bin/python -m docs.images.take`."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Browser, Page, ViewportSize, expect, sync_playwright

from app.core.database import Database
from app.core.settings import Settings
from tests.support.api import Api, eventually
from tests.support.browser import FLAGS, cut_off, find_chromium
from tests.support.service import ServerProcess
from tests.support.tablet import answer, step

FOLDER = Path(__file__).parent
DESKTOP: ViewportSize = {"width": 1920, "height": 1080}
TABLET: ViewportSize = {"width": 1024, "height": 768}
PATIENCE_SECONDS = 300
# For the base map's tiles and the last routes to be drawn.
SETTLE_MS = 5000


def save(name: str, png: bytes) -> None:
    """With a palette, which makes it about a third of the size."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    reduced = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    reduced.save(FOLDER / f"{name}.png", optimize=True)


def hold_the_exercise(api: Api) -> None:
    """Stop the clock with units on their way, and leave a few for the dispatcher to send."""
    eventually(lambda: len(api.items("assignments", status="on_scene")) >= 4, PATIENCE_SECONDS)
    api.patch("", auto_dispatch=False)
    api.patch("clock", speed=0)
    units = [unit for unit in api.items("units") if unit["name"] in ("Engine 2", "Engine 4")]
    for unit in units:
        api.post(f"assignments/{unit['assignment_id']}/status", status="recalled")
    api.post("plan", time_limit=10)

    def is_settled() -> bool:
        plan = api.get("plan")
        return bool(plan["current"] and not plan["searching"] and plan["gap"] is not None)

    eventually(is_settled, PATIENCE_SECONDS)


def open_board(browser: Browser, link: str) -> Page:
    page = browser.new_page(viewport=DESKTOP, locale="en-GB")
    page.set_default_timeout(PATIENCE_SECONDS * 1000)
    page.goto(link)
    page.wait_for_timeout(SETTLE_MS)
    return page


def take_intake(page: Page, address: str) -> None:
    page.keyboard.press("n")
    page.keyboard.type("Smoke from the roof")
    page.keyboard.press("Tab")
    page.keyboard.type(address.partition(",")[0])
    page.locator("#new-incident location-box [role=option]").first.click()
    page.keyboard.press("Tab")
    page.keyboard.type("4f2")
    page.locator("#duplicates").wait_for()
    save("intake", page.locator("#new-incident").screenshot())
    page.keyboard.press("Escape")


def take_selection(page: Page) -> None:
    page.locator("[data-switch-theme]").click()
    page.locator("#units .entry:has([data-dispatch]) .entry-body").first.click()
    page.wait_for_timeout(SETTLE_MS)
    save("selection", page.screenshot())
    page.locator("[data-switch-theme]").click()


def take_order(page: Page) -> None:
    page.get_by_text("Overrule", exact=True).first.click()
    page.locator("[data-override=forbid]").first.click()
    expect(page.locator("#override-cost")).to_contain_text("min", timeout=PATIENCE_SECONDS * 1000)
    save("order", page.locator("#override").screenshot())


def take_post(browser: Browser, api: Api) -> None:
    names = ("Engine 1", "Engine 2", "Heavy Rescue 1")
    unit_ids = [unit["id"] for unit in api.items("units") if unit["name"] in names]
    page = browser.new_page(viewport=TABLET, locale="en-GB", has_touch=True)
    page.goto(api.post("tablets", name="Old Town post", unit_ids=unit_ids)["link"])
    page.wait_for_timeout(SETTLE_MS)
    save("field-post", page.screenshot())


def take_crew(browser: Browser, api: Api) -> None:
    unit = next(unit for unit in api.items("units") if unit["name"] == "Engine 2")
    job = api.post("plan/dispatch", unit_id=unit["id"])
    api.patch(f"units/{unit['id']}", lat=unit["home_lat"], lon=unit["home_lon"])  # for a route
    api.post(f"incidents/{job['incident_id']}/hazards", hazard="Gas cylinders in the yard")
    page = browser.new_page(viewport=TABLET, locale="en-GB", has_touch=True)
    page.goto(api.post("tablets", name="Engine 2", unit_ids=[unit["id"]])["link"])
    answer(page, "New job")
    page.wait_for_timeout(SETTLE_MS)
    save("field-crew", page.screenshot())
    cut_off(page)
    step(page, "En route")
    step(page, "On scene")
    page.wait_for_timeout(SETTLE_MS)
    save("field-offline", page.screenshot())


def main() -> None:
    with TemporaryDirectory() as scratch:
        settings = Settings(data_dir=Path(scratch, "data"))
        with ServerProcess(settings, "demo") as server, sync_playwright() as playwright:
            api = Api(server.http, Database(settings), slug="demo")
            hold_the_exercise(api)
            chromium = find_chromium()
            browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
            page = open_board(browser, f"{server.url}{api.sign_in_path()}?next=/operations/demo")
            save("board", page.screenshot())
            take_intake(page, api.items("incidents", status="open")[0]["address"])
            take_selection(page)
            take_order(page)
            take_post(browser, api)
            take_crew(browser, api)


if __name__ == "__main__":
    main()
