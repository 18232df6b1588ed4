"""A dispatcher, two crews and a hospital, each on their own screen."""

from playwright.sync_api import expect

from tests.support.api import eventually
from tests.support.browser import LAN_HOST, TABLET, accessibility_faults, cut_off
from tests.support.databases import sqlite_only
from tests.support.tablet import add_patient, answer, over_lan, small_targets, step, tap

pytestmark = sqlite_only


def make_code(desk, choose):
    choose()
    tap(desk, "Make QR code")
    expect(desk.get_by_alt_text("QR code")).to_have_js_property("complete", True)
    link = desk.locator("#code[open] code").inner_text()
    desk.locator("#code").get_by_role("button", name="Done").click()
    return link


def take_the_call(board):
    tap(board, "New incident")
    form = board.locator("#new-incident")
    form.get_by_label("What happened").fill("Bakery fire")
    form.get_by_label("Location").fill("47.0, 9.0")
    expect(form.locator(".location-status")).to_contain_text("47.00000, 9.00000")
    form.get_by_role("checkbox", name="Fire").check()
    tap(form, "Add incident")


def send(board, name):
    board.locator("#units").get_by_role("button", name=f"Dispatch {name}").click()


def test_an_incident_and_a_red_patient_go_from_call_to_done(server, new_page):
    api = server.api
    api.unit()
    api.ambulance()
    api.hospital(beds=2)
    board = new_page(f"{server.url}{api.sign_in_path()}?next=/operations/flood/tablets")
    expect(board.locator("main > .notice")).to_contain_text("A tablet cannot reach 127.0.0.1")
    board.get_by_label("Address at which").fill(over_lan(server.url))
    links = [
        make_code(board, board.get_by_label("Engine 1").check),
        make_code(board, board.get_by_label("Medic 1").check),
        make_code(board, lambda: board.get_by_label("Or for a hospital").select_option("General")),
    ]
    assert all(LAN_HOST in link for link in links)
    assert not accessibility_faults(board)
    engine, medic, ward = (new_page(link, TABLET, has_touch=True) for link in links)

    board.goto(f"{server.url}/operations/flood")
    take_the_call(board)
    expect(engine.locator("#panel")).to_contain_text("Planned")
    send(board, "Engine 1 to Bakery fire")
    answer(engine, "New job", "Bakery fire")
    step(engine, "En route")
    step(engine, "On scene")
    expect(board.locator("#units")).to_contain_text("On scene")
    tap(engine, "Patients")
    add_patient(engine, "Red", "T-9")
    tap(engine, "Report 1 patient")

    send(board, "Medic 1 to Patient T-9")
    answer(medic, "New job", "Patient T-9", "to General")
    step(medic, "En route")
    expect(ward.get_by_role("row", name="T-9")).to_contain_text("En route")
    expect(ward.get_by_role("row", name="T-9").locator("[data-until]")).to_be_visible()
    expect(ward.locator("#beds")).to_contain_text("1Beds free")
    assert not small_targets(ward)
    assert not accessibility_faults(ward)

    cut_off(medic)
    for label in ("On scene", "Transporting", "At hospital"):
        step(medic, label)
    expect(medic.get_by_text("3 waiting to be sent")).to_be_visible()
    assert api.items("units")[1]["status"] == "en_route"
    medic.context.set_offline(False)
    expect(ward.get_by_role("row", name="T-9")).to_contain_text("Here")
    step(medic, "Done")
    step(engine, "Done")

    eventually(lambda: [unit["status"] for unit in api.items("units")] == ["free", "free"])
    expect(board.locator("#incidents")).not_to_contain_text("Bakery fire")
    (incident,), (patient,) = api.items("incidents"), api.items("patients")
    assert (incident["status"], patient["status"]) == ("closed", "done")
    assert patient["incident_id"] == incident["id"]
    trip = api.items("assignments")[1]["steps"]
    assert len(trip) == 6
    assert [each["at"] for each in trip[1:]] == sorted({each["at"] for each in trip[1:]})

    ward.get_by_label("Beds that are empty now").fill("2")
    tap(ward, "Report beds")
    expect(ward.locator("#beds")).to_contain_text("2Beds free")
    tap(ward, "Divert new patients")
    tap(ward.get_by_role("alertdialog"), "Divert")
    expect(ward.get_by_text("You are diverting")).to_be_visible()
