"""“Why?” and the cost of an override."""

from pytest import approx

from tests.support.databases import sqlite_only
from tests.support.plans import ids, minute, north, stops

pytestmark = sqlite_only


def test_why_names_the_next_best_units_and_what_they_would_delay(api, replan):
    near = api.unit(name="Engine 1", **north(5))
    far = api.unit(name="Engine 2", **north(12))
    busy = api.unit(name="Ladder", capabilities=["fire", "debris"], **north(-2))
    api.unit(name="Patrol", capabilities=["police"], **north(0))
    blaze = api.incident(severity=5, work_minutes=10)
    rubble = api.incident(title="Rubble", requires=["debris"], work_minutes=60, **north(-20))
    api.patch(f"incidents/{rubble['id']}", severity=4)
    replan()

    reason = api.get("plan/why", unit_id=near["id"], incident_id=blaze["id"])
    assert reason["text"] == (
        "Engine 1 can be there in 5 min. Next best: Ladder would arrive 3 min sooner but delay "
        "“Rubble” by 14 min; Engine 2 would arrive 7 min later."
    )
    assert [each["unit_id"] for each in reason["alternatives"]] == ids(busy, far)
    only = api.get("plan/why", unit_id=busy["id"], incident_id=rubble["id"])["text"]
    assert only.endswith("No other unit that can go has debris.")
    api.get("plan/why", 404, unit_id=far["id"], incident_id=blaze["id"])
    api.get("plan/why", 422, unit_id=far["id"])
    api.send(near, blaze)
    assert "dispatched" in api.get("plan/why", unit_id=near["id"], incident_id=blaze["id"])["text"]


def test_why_for_patients_keeps_their_details_from_viewers(api, replan):
    medic, _far = api.ambulance(**north(1)), api.ambulance(name="Medic 2", **north(300))
    api.hospital(name="Clinic", beds=0, **north(2))
    general = api.hospital(**north(9))
    api.patient(tag="SECRET-1")
    second = api.patient(triage="yellow")
    replan()
    stop = {"unit_id": medic["id"], "patient_id": second["id"]}
    assert "after patient SECRET-1. Next best: Medic 2" in api.get("plan/why", **stop)["text"]
    assert "after a patient." in api.acting_as("viewer").get("plan/why", **stop)["text"]
    assert api.get("plan/why", **stop, hospital_id=general["id"])["text"] == (
        "General is 9 min from the patient. "
        "Clinic is nearer (2 min), but has no bed left in this plan."
    )


def test_a_preview_tells_the_cost_that_confirming_then_has(api, replan):
    api.patch("", rescue_objective="visits")
    engine = api.unit(**north(0))
    grave = api.incident(title="Collapse", severity=5, work_minutes=30)
    trifle = api.incident(title="Bin fire", severity=1, work_minutes=10)
    before = replan()
    cost = api.post("plan/preview", incident_id=trifle["id"], first=True)
    assert cost["text"] == (
        "Help reaches “Bin fire” 30 min sooner. “Collapse” waits 10 min longer. "
        "The plan is 25 % worse."
    )
    assert cost["longer_waits"] == [{"incident_id": grave["id"], "minutes": 10}]
    assert api.get("plan") == before

    api.patch(f"incidents/{trifle['id']}", first=True)
    after = replan()
    assert minute(stops(after, engine)[1]["arrive"]) == approx(10, abs=0.05)
    assert after["rescue"]["objective"] / before["rescue"]["objective"] - 1 == approx(
        cost["extra_harm"]
    )


def test_a_preview_tells_of_a_second_unit_that_comes_later(api):
    engine = api.unit(**north(0))
    api.unit(name="Engine 2", **north(0))
    api.incident(title="Mill fire", severity=5, requires={"fire": 2}, work_minutes=30)
    trifle = api.incident(title="Bin fire", severity=1, work_minutes=10)
    order = {"incident_id": trifle["id"], "pinned_unit_ids": ids(engine), "first": True}
    text = api.post("plan/preview", **order)["text"]
    assert "“Mill fire” waits 10 min longer for the last unit." in text
    assert "Nobody else" not in text


def test_a_preview_warns_of_what_would_not_be_served(api):
    engine, patrol = api.unit(), api.unit(name="Patrol", capabilities=["police"])
    about = {"incident_id": api.incident()["id"]}
    barred = api.post("plan/preview", **about, forbidden_unit_ids=ids(engine))
    assert "left with no unit: 1 more" in barred["text"] and barred["extra_harm"] is None
    assert (
        "Patrol would not go"
        in api.post("plan/preview", **about, pinned_unit_ids=ids(patrol))["text"]
    )
    both = {"pinned_unit_ids": ids(engine), "forbidden_unit_ids": ids(engine)}
    assert api.post("plan/preview", 422, **about, **both)["errors"][0]["field"] == "pinned_unit_ids"


def test_a_preview_names_every_gain_and_every_delay(api):
    api.patch("", rescue_objective="visits")
    api.unit(capabilities=["police"], **north(0))
    engine = api.unit(name="Engine 2", **north(0))
    for _ in range(3):
        api.incident(title="Cellar", severity=4, work_minutes=7)
    crash = api.incident(title="Crash", severity=1, requires=["fire", "police"], work_minutes=20)
    order = {"incident_id": crash["id"], "pinned_unit_ids": ids(engine), "first": True}
    text = api.post("plan/preview", **order)["text"]
    assert text.startswith("The last unit reaches “Crash” 2")
    assert all(f"#{number} “Cellar” waits 2" in text for number in (1, 2, 3))


def test_a_preview_passes_over_a_patient_whom_an_ambulance_is_collecting(api, replan):
    engine, medic = api.unit(), api.ambulance()
    api.collect(medic, api.patient(), api.hospital())
    incident = api.incident(severity=5, requires=["fire", "medical"])
    replan()

    cost = api.post("plan/preview", incident_id=incident["id"], pinned_unit_ids=ids(engine))

    assert cost["text"]
