from tests.support.databases import sqlite_only


def follow(api, expect=None, **fields):
    return api.post("/operations", expect, slug="storm", name="Storm", fleet_from="flood", **fields)


def test_a_new_operation_starts_with_the_fleet_at_home_and_on_duty(api, clock):
    api.patch("", time_zone="Europe/Vienna", turnout_minutes=4, overdue_minutes={"5": 9})
    unit = api.unit(lat=47.2, speed_kmh=55)
    api.unit(name="Scrapped", retired=True)
    api.report(api.send(unit, api.incident()), "on_scene")
    api.patch(f"units/{unit['id']}", in_service=False, shift_end=clock.now().isoformat())
    counted = api.hospital(diverting=True)["beds_reported_at"]
    clock.advance(600)

    made = follow(api, overdue_minutes={"4": 30})

    assert (made["time_zone"], made["turnout_minutes"]) == ("Europe/Vienna", 4)
    assert (made["overdue_minutes"]["5"], made["overdue_minutes"]["4"]) == (9, 30)
    (copy,) = api.items("/operations/storm/units")
    assert (copy["name"], copy["lat"], copy["speed_kmh"]) == ("Engine 1", 47.2, 55)
    assert (copy["status"], copy["shift_end"]) == ("free", None)
    (hospital,) = api.items("/operations/storm/hospitals")
    assert (hospital["beds"], hospital["diverting"]) == (5, False)
    assert hospital["beds_reported_at"] == counted
    assert api.items("/operations/storm/incidents") == []


@sqlite_only
def test_an_unknown_operation_is_named_and_nothing_is_made(api):
    refusal = api.post("/operations", 422, slug="storm", name="Storm", fleet_from="nowhere")

    assert refusal["errors"][0]["field"] == "fleet_from"
    api.get("/operations/storm", expect=404)


@sqlite_only
def test_a_real_operation_does_not_inherit_auto_dispatch_from_an_exercise(api):
    api.post("/operations", slug="drill", name="Drill", exercise=True, auto_dispatch=True)

    made = api.post("/operations", slug="storm", name="Storm", fleet_from="drill")

    assert (made["exercise"], made["auto_dispatch"]) == (False, False)


def test_tablets_move_only_when_asked_and_not_from_under_a_crew_at_work(api):
    unit, gone = api.unit(), api.unit(name="Scrapped")
    api.post("tablets", name="Crew", unit_ids=[unit["id"]])
    api.post("tablets", name="Ward", hospital_id=api.hospital()["id"])
    api.post("tablets", name="Left behind", unit_ids=[gone["id"]])
    api.patch(f"units/{gone['id']}", retired=True)
    api.send(unit, api.incident())

    assert follow(api, 409, move_tablets=True)["confirm_with"] == "confirm"
    follow(api, move_tablets=True, confirm=True)

    crew, ward = api.items("/operations/storm/tablets")
    assert crew["unit_ids"] == [api.items("/operations/storm/units")[0]["id"]]
    assert ward["hospital_id"] == api.items("/operations/storm/hospitals")[0]["id"]
    assert [each["name"] for each in api.items("tablets")] == ["Left behind"]
