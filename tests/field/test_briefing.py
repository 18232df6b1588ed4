from datetime import timedelta

from app.planning.worker.replan import plan_now
from tests.support.databases import NOON, sqlite_only


def test_a_crew_gets_its_jobs_its_route_and_what_is_planned(api, database, clock):
    medic, other, hospital = api.ambulance(), api.unit(), api.hospital()
    recalled = api.collect(medic, api.patient(tag="A"), hospital)
    api.report(recalled, "recalled")
    api.collect(medic, api.patient(tag="B", lon=9.01), hospital)
    api.collect(medic, api.patient(tag="C"), hospital)
    api.incident(title="Far", lat=47.5)
    api.send(other, api.incident(title="Near"))
    plan_now(database, api.get("")["id"], rounds=10)

    crew = api.acting_as("field", unit_ids=[medic["id"]])
    briefing = crew.get("field")
    (unit,) = briefing["units"]
    assert [(job["scene"]["title"], job["status"]) for job in unit["jobs"]] == [
        ("Patient A", "recalled"),
        ("Patient B", "dispatched"),
        ("Patient C", "queued"),
    ]
    active = unit["jobs"][1]
    assert active["way_to_scene"]["path"] == [[47.01, 9.0], [47.0, 9.01]]
    assert active["way_to_hospital"]["path"] == [[47.0, 9.01], [47.0, 9.03]]
    assert active["arrive"] < active["finish"] < active["arrive_at_hospital"]
    (planned,) = unit["planned"]
    assert (planned["scene"]["title"], planned["hospital"]["title"]) == ("Patient A", "General")
    nearby = [(each["title"], each["unit_names"]) for each in briefing["incidents"]]
    assert nearby == [("Near", ["Engine 1"]), ("Far", [])]

    crew.get("field", 403, unit_id=other["id"])
    api.acting_as("viewer").get("field", 403)
    assert len(api.get("field")["units"]) == 2


@sqlite_only
def test_a_post_without_units_sees_the_gravest_incidents(api):
    api.unit()
    api.incident(severity=2)
    api.incident(severity=5)
    briefing = api.acting_as("field").get("field")
    assert briefing["units"] == []
    assert [each["severity"] for each in briefing["incidents"]] == [5, 2]


@sqlite_only
def test_late_words_and_changes_of_service_keep_their_time(api, clock):
    engine, other = api.unit(), api.unit()
    crew, then = api.acting_as("field", unit_ids=[engine["id"]]), NOON + timedelta(minutes=5)
    clock.advance(30)
    crew.post("field/messages", 201, text="Tyre burst", unit_id=engine["id"], at=then.isoformat())
    crew.post("field/messages", 403, text="Not mine", unit_id=other["id"])
    crew.patch(f"units/{engine['id']}", in_service=False, status_at=then.isoformat())
    assert [review["message"] for review in api.items("reviews")] == [
        "Engine 1 at 12:05: Tyre burst"
    ]
    assert api.items("journal", kind="unit")[-1]["at"] == then.isoformat()


@sqlite_only
def test_a_hospital_sees_only_the_patients_sent_to_it(api, database):
    ours, theirs = api.hospital(), api.hospital(name="Far", lon=9.9)
    api.collect(api.ambulance(lat=47.2), api.patient(tag="later"), ours)
    api.collect(api.ambulance(), api.patient(tag="sooner"), ours)
    api.collect(api.ambulance(), api.patient(tag="theirs"), theirs)
    api.patient(tag="only planned")
    plan_now(database, api.get("")["id"], rounds=10)

    desk = api.acting_as("hospital", hospital_id=ours["id"])
    inbound = desk.get(f"hospitals/{ours['id']}/inbound")
    assert [patient["tag"] for patient in inbound["items"]] == ["sooner", "later"]
    assert inbound["planned"] == 1
    desk.get(f"hospitals/{theirs['id']}/inbound", 403)
    api.acting_as("viewer").get(f"hospitals/{ours['id']}/inbound", 403)
    page = api.http.get(
        f"/operations/flood/hospitals/{theirs['id']}",
        headers={"Authorization": f"Bearer {desk.token}"},
    )
    assert page.status_code == 403
