"""Messages, hazards, backup and emergencies."""

from app.planning.worker.replan import plan_now
from tests.support.databases import sqlite_only


def crew_of(api, *units):
    return api.acting_as("field", unit_ids=[unit["id"] for unit in units])


def recipients(message):
    return [receipt["unit_id"] for receipt in message["receipts"]]


def test_a_message_goes_to_one_crew_to_an_incident_or_to_all(api):
    engine, medic, idle = api.unit(), api.ambulance(), api.unit(name="Engine 2")
    api.unit(name="Off duty", in_service=False)
    fire = api.incident()
    assert (
        api.post("messages", incident_id=fire["id"], text="x", expect=409)["reason"] == "no_crews"
    )
    api.post("messages", text="To nobody", expect=422)
    api.send(engine, fire)
    api.collect(medic, api.patient(incident_id=fire["id"]), api.hospital())

    one = api.post("messages", unit_id=idle["id"], text="Refuel", expect=201)
    there = api.post("messages", incident_id=fire["id"], text="Back gate")
    everyone = api.post("messages", everyone=True, text="Bridge is shut")
    assert recipients(there) == [engine["id"], medic["id"]]
    assert recipients(everyone) == [engine["id"], medic["id"], idle["id"]]

    crew = crew_of(api, engine)
    for seen in (crew.items("messages"), crew.get("field")["messages"]):
        assert [each["text"] for each in seen] == ["Back gate", "Bridge is shut"]
        assert [recipients(each) for each in seen] == [[engine["id"]]] * 2
    crew.get(f"messages/{one['id']}", expect=403)
    crew.post(f"messages/{one['id']}/read", expect=422)
    crew.post(f"messages/{there['id']}/read", unit_id=medic["id"], expect=403)


@sqlite_only
def test_the_desk_sees_what_became_of_a_message(api, clock, flags, follow):
    units = [api.unit(name=f"Engine {number}") for number in (1, 2, 3)]
    api.post("messages", everyone=True, text="Soup at six", urgent=False)
    path = f"messages/{api.post('messages', everyone=True, text='Can you stay on?')['id']}"
    crew_of(api, units[0]).post(f"{path}/read", answer="Yes")
    crew_of(api, units[1]).post(f"{path}/delivered")
    states = [(bool(it["delivered_at"]), bool(it["read_at"])) for it in api.get(path)["receipts"]]
    assert states == [(True, True), (True, False), (False, False)]
    assert [flag["text"] for flag in flags().values()] == [
        "Engine 1 answers “Yes” to “Can you stay on?”"
    ]

    clock.advance(minutes=2)
    unread = flags()["message_unread"]
    assert unread["detail"] == "“Can you stay on?” Unread by Engine 2, Engine 3"
    assert flags(api.acting_as("viewer")) == {}
    told = follow(unread["action"])["receipts"]
    assert "message_unread" not in flags()
    assert (told[0]["answer"], told[2]["delivered_at"]) == ("Yes", None)


def test_a_new_hazard_must_be_acknowledged_by_everyone_at_risk(api, clock):
    engine, medic, fire = api.unit(), api.ambulance(), api.incident(hazards="Dog\n\nDog")
    job = api.report(api.send(engine, fire), "on_scene")
    patient = api.patient(incident_id=fire["id"])
    trip = api.report(api.collect(medic, patient, api.hospital()), "en_route")
    api.post(f"incidents/{fire['id']}/hazards", hazard="Gas cylinders")
    post = crew_of(api, engine, medic)
    for unit in post.get("field")["units"]:
        assert unit["jobs"][0]["scene"]["hazards"] == ["Dog", "Gas cylinders"]

    def unheard():
        flags = api.items("attention")
        return [each["assignment_id"] for each in flags if each["reason"] == "hazard_unheard"]

    clock.advance(minutes=2)
    assert sorted(unheard()) == [job["id"], trip["id"]]
    # This answer was given offline, before the gas was known.
    post.post(f"assignments/{job['id']}/acknowledge", hazards=["Dog"])
    post.post(f"assignments/{trip['id']}/acknowledge", hazards=["Dog", "Gas cylinders"])
    assert unheard() == [job["id"]]
    api.patch(f"incidents/{fire['id']}", hazards=[])
    assert unheard() == []

    api.post(f"incidents/{api.incident(hazards=['Asbestos'])['id']}/merge", into_id=fire["id"])
    clock.advance(minutes=2)
    assert len(unheard()) == 2
    headers = {"Authorization": f"Bearer {api.token}"}
    printed = api.http.get("/operations/flood/print/orders", headers=headers).text
    assert printed.count("Danger: Asbestos") == 2


@sqlite_only
def test_backup_is_one_unit_more_than_are_there(api, flags):
    first = api.unit(capabilities=["fire", "search"])
    second = api.unit(name="Rescue 2", capabilities=["search"])
    crew, fire = crew_of(api, first), api.incident()
    job = api.report(api.send(first, fire), "on_scene")
    crew.post(f"assignments/{job['id']}/backup", need="magic", expect=422)
    crew.post(f"assignments/{job['id']}/backup", need="search", expect=201)

    assert api.get(f"incidents/{fire['id']}")["needs_left"] == {"search": 1}
    assert flags()["backup"]["grave"]
    plan_now(api.database, api.get("")["id"], method="greedy")

    def others():
        (own,) = crew.get("field")["units"][0]["jobs"]
        return [(each["name"], each["state"], bool(each["arrive"])) for each in own["others"]]

    assert others() == [("Rescue 2", "planned", True)]
    coming = api.send(second, fire)
    plan_now(api.database, api.get("")["id"], method="greedy")
    assert others() == [("Rescue 2", "dispatched", False)]
    api.report(coming, "en_route")
    assert others() == [("Rescue 2", "en_route", True)]


@sqlite_only
def test_backup_with_no_open_incident_opens_one(api):
    medic, engine = api.ambulance(), api.unit()
    trip = api.collect(medic, api.patient(lat=47.02), api.hospital())
    job = api.send(engine, api.incident(hazards=["Dog"]))
    api.patch(f"incidents/{job['incident_id']}", status="closed")
    post = crew_of(api, medic, engine)
    post.post(f"assignments/{trip['id']}/backup", need="police")
    post.post(f"assignments/{job['id']}/backup", need="fire")

    police, fire = api.items("incidents", status="open")
    assert (police["title"], police["lat"], police["severity"]) == ("Backup for Medic 1", 47.02, 5)
    assert (police["requires"], fire["hazards"]) == ({"police": 1}, ["Dog"])


@sqlite_only
def test_worse_raises_the_severity_and_warns_the_others(api, flags):
    own, other, fire = api.unit(), api.unit(name="Engine 2"), api.incident(requires={"fire": 2})
    crew, job, _ = crew_of(api, own), api.send(own, fire), api.send(other, fire)
    crew.post(f"assignments/{job['id']}/worse", severity=5, hazard="Roof", text="Two missing")
    assert flags()["worse"]["text"].endswith("Severity 5. Hazard: Roof. Two missing")
    crew.post(f"assignments/{job['id']}/worse", severity=4)

    now = api.get(f"incidents/{fire['id']}")
    assert (now["severity"], now["hazards"]) == (5, ["Roof"])
    assert [bool(each["warned_at"]) for each in api.items("assignments")] == [False, True]


def test_an_emergency_stays_until_the_crew_is_safe(api, flags, follow):
    unit = api.unit()
    crew, path = crew_of(api, unit), f"units/{unit['id']}/emergency"
    api.acting_as("field").post(path, expect=403)
    raised = crew.post(path, at="2199-01-01T00:00:00Z", expect=201)
    assert (flags()["emergency"]["unit_id"], flags()["emergency"]["grave"]) == (unit["id"], True)

    follow(flags()["emergency"]["action"])
    assert crew.get("field")["units"][0]["emergency"]["answered_by"] == "admin"
    assert crew.post(path) == raised
    follow(flags()["emergency"]["action"])
    follow(flags()["emergency"]["action"])
    assert flags() == {}
    assert crew.get("field")["units"][0]["emergency"] is None
    assert crew.post(path)["id"] != raised["id"]
