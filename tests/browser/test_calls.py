"""Taking calls on the board."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


@pytest.fixture
def api(web_server):
    return web_server.api


@pytest.fixture
def page(web_server, new_page):
    page = new_page(f"{web_server.url}{web_server.api.sign_in_path()}?next=/operations/flood")
    expect(page.locator("#connection")).to_have_text("Live")
    return page


def start_call(page, title, place):
    """By keyboard, up to the field after the place."""
    with page.expect_response("**/call-types*") as call_types:
        page.keyboard.press("n")
    call_types.value.finished()
    page.keyboard.type(title)
    page.keyboard.press("Tab")
    page.keyboard.type(place)
    if place[0].isdigit():
        expect(page.locator("#new-incident .location-status")).to_contain_text(place[:6])
    page.keyboard.press("Tab")
    return page.locator("#new-incident")


def test_a_second_caller_raises_the_first_call_and_a_vague_one_is_marked(api, page):
    form = start_call(page, "smo", "47.00500, 9.02000")
    expect(form.get_by_label("What happened")).to_have_value("Smoke or fire alarm")
    form.get_by_label("Caller").fill("Ada Brook")
    page.keyboard.press("Enter")
    expect(page.locator("#record")).to_contain_text("Ada Brook")
    (first,) = api.items("incidents")
    assert (first["severity"], first["requires"], first["work_minutes"]) == (2, {"fire": 1}, 15)

    page.keyboard.press("Escape")
    start_call(page, "fi peo", "47.00510, 9.02000")
    form.get_by_label("Callback number").fill("01632 960 001")
    form.locator("[name='casualties.red']").fill("1")
    expect(page.locator("#duplicates")).to_contain_text("#1 Smoke or fire alarm")
    assert accessibility_faults(page) == []
    page.keyboard.press("Alt+S")
    expect(page.locator("#record")).to_contain_text("01632 960 001")
    expect(page.locator("#incidents .entry .severity")).to_have_text(["5"])
    assert [each["incident_id"] for each in api.items("patients")] == [first["id"]]

    page.locator(".toast", has_text="attached to #1").get_by_role("button", name="Undo").click()
    expect(page.locator("#incidents .entry .severity")).to_have_text(["5", "2"])

    page.keyboard.press("Escape")
    start_call(page, "Gas leak", "behind the old sawmill")
    expect(page.locator("#place-guessed")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("#attention")).to_contain_text("Place unverified")
    expect(page.locator("#record")).to_contain_text("behind the old sawmill")
    page.get_by_role("button", name="Correct it").click()
    page.locator("#record location-box").evaluate("box => box.setPoint({ lat: 47.2, lon: 9 })")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#attention")).not_to_contain_text("Place unverified")
    assert api.items("incidents")[-1]["address"] == "behind the old sawmill"
    page.get_by_role("button", name="Close incident").click()
    page.get_by_label("False alarm").check()
    page.get_by_role("button", name="Close it").click()
    expect(page.locator("#record")).to_contain_text("false alarm")
    assert api.items("incidents")[-1]["together"]


def test_what_is_typed_is_kept_and_never_mixes_with_the_next_call(api, page):
    known = api.incident(title="Shed fire")
    form = start_call(page, "Hissing", "47.00000, 9.00000")
    page.keyboard.type("4u")
    form.get_by_role("button", name="#1 Shed fire").click()
    page.get_by_role("button", name="History").click()
    page.get_by_label("Note").fill("Key is with the neighbour")
    page.keyboard.press("Escape")

    start_call(page, "Wasps", "47.10000, 9.00000")
    page.keyboard.type("a")
    page.keyboard.press("Enter")
    expect(page.locator("#record h2")).to_have_text("Wasps")
    wasps = api.items("incidents")[-1]
    assert (wasps["severity"], wasps["requires"]) == (3, {"access": 1})

    url, context = page.url.partition("#")[0], page.context
    page.close()
    page = context.new_page()
    page.goto(f"{url}#incident-{known['id']}")
    page.get_by_role("button", name="History").click()
    expect(page.get_by_label("Note")).to_have_value("Key is with the neighbour")
    page.locator(".unfinished", has_text="Hissing").get_by_role("button", name="Resume").click()
    expect(page.locator("#duplicates")).to_contain_text("Shed fire")
    page.keyboard.press("Enter")
    expect(page.locator("#record h2")).to_have_text("Hissing")
    kept = api.items("incidents")[-1]
    assert (kept["severity"], kept["requires"], kept["lat"]) == (4, {"utilities": 1}, 47)
    expect(page.locator(".unfinished")).to_have_count(0)
