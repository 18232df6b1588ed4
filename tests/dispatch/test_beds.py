from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

from app.core.database import Database
from app.core.errors import Conflict
from app.dispatch.orders import dispatch
from app.dispatch.schemas import NewAssignment
from app.operations.service import enter
from tests.support.databases import NOON


def ledger(api, hospital):
    record = api.get(f"hospitals/{hospital['id']}")
    return [record[f"beds_{part}"] for part in ("free", "reserved", "arrived", "over")]


def test_a_bed_is_reserved_then_filled_then_absorbed_by_the_next_report(api):
    hospital, patient = api.hospital(beds=3), api.patient()
    job = api.collect(api.ambulance(), patient, hospital)
    assert ledger(api, hospital) == [2, 1, 0, 0]
    for status in ("at_hospital", "done"):
        api.report(job, status)
        assert ledger(api, hospital) == [2, 0, 1, 0]
    assert api.get(f"patients/{patient['id']}")["status"] == "done"

    api.patch(f"hospitals/{hospital['id']}", beds=3)
    assert ledger(api, hospital) == [3, 0, 0, 0]


def test_a_report_keeps_the_reservations_and_a_recall_releases_them(api):
    hospital, patient = api.hospital(beds=3), api.patient()
    job = api.collect(api.ambulance(), patient, hospital)
    assert api.patch(f"hospitals/{hospital['id']}", beds=1)["beds_free"] == 0

    api.report(job, "recalled")
    assert ledger(api, hospital) == [1, 0, 0, 0]
    assert api.get(f"patients/{patient['id']}")["status"] == "waiting"


def test_an_arrival_from_before_the_last_report_is_not_counted_twice(api, clock):
    hospital = api.hospital(beds=3)
    job = api.collect(api.ambulance(), api.patient(), hospital)
    clock.advance(30)
    api.patch(f"hospitals/{hospital['id']}", beds=2)
    api.report(job, "done", at=(NOON + timedelta(minutes=20)).isoformat())
    assert ledger(api, hospital) == [2, 0, 0, 0]


def test_overflow_needs_confirming(api):
    order = api.ambulance(), api.patient(), (hospital := api.hospital(beds=0))
    refusal = api.collect(*order, expect=409)
    assert (refusal["reason"], refusal["confirm_with"]) == ("no_bed", "overflow")

    assert api.collect(*order, overflow=True)["overflow"] is True
    assert ledger(api, hospital) == [0, 1, 0, 1]


def test_unknown_beds_count_as_room(api):
    hospital = api.hospital(beds=None)
    assert api.collect(api.ambulance(), api.patient(), hospital)["overflow"] is False
    assert ledger(api, hospital) == [None, 1, 0, 0]


def test_two_processes_cannot_book_the_last_bed_twice(api, settings):
    hospital, both_ready = api.hospital(beds=1), Barrier(2)
    pairs = [(api.ambulance()["id"], api.patient()["id"]) for _ in range(2)]

    def book(pair):
        order = NewAssignment(unit_id=pair[0], patient_id=pair[1], hospital_id=hospital["id"])
        database = Database(settings)  # its own engine and lock, as another process has
        both_ready.wait()
        try:
            with database.write() as ctx:
                return dispatch(enter(ctx, api.slug), order).status
        except Conflict as conflict:
            return conflict.reason
        finally:
            database.close()

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(book, pairs)) == ["dispatched", "no_bed"]


def test_a_redirect_moves_the_reservation(api):
    first, second = api.hospital(beds=1), api.hospital(name="Hillside", beds=1)
    job = api.collect(api.ambulance(), api.patient(), first)
    api.patch(f"hospitals/{first['id']}", diverting=True)
    assert [review["reason"] for review in api.items("reviews")] == ["hospital_unavailable"]

    api.patch(f"assignments/{job['id']}", hospital_id=second["id"])
    assert (ledger(api, first), ledger(api, second)) == ([1, 0, 0, 0], [0, 1, 0, 0])
    assert api.items("reviews") == []


def test_refusals_name_their_reason(api):
    ambulance, hospital, taken = api.ambulance(), api.hospital(), api.patient()
    api.collect(api.ambulance(name="Medic 2"), taken, hospital)
    orders = {
        "patient_taken": (taken, hospital),
        "triaged_black": (api.patient(triage="black"), hospital),
        "no_speciality": (api.patient(requires=["Burns"]), hospital),
        "diverting": (api.patient(), api.hospital(diverting=True)),
        "hospital_closed": (api.patient(), api.hospital(closed=True)),
    }
    for reason, order in orders.items():
        assert api.collect(ambulance, *order, expect=409)["reason"] == reason
    refusal = api.collect(ambulance, api.patient(triage="untriaged"), expect=422)
    assert refusal["errors"][0]["field"] == "hospital_id"


def test_a_green_who_gets_worse_is_not_forgotten(api):
    ambulance = api.ambulance()
    during, after = api.patient(triage="green"), api.patient(triage="green")
    api.report(api.collect(ambulance, after), "done")
    job = api.collect(ambulance, during)
    for patient in (during, after):
        api.patch(f"patients/{patient['id']}", triage="red")
    api.report(job, "done")

    assert [patient["status"] for patient in api.items("patients")] == ["waiting", "waiting"]


def test_the_latest_assessment_counts_even_if_it_arrived_first(api, clock):
    path = f"patients/{api.patient(triage='green')['id']}"
    clock.advance(20)
    api.patch(path, triage="red")
    late = api.patch(path, triage="yellow", triaged_at=(NOON + timedelta(minutes=5)).isoformat())

    assert late["triage"] == "red"
    assert [step["triage"] for step in late["triage_history"]] == ["green", "yellow", "red"]


def test_a_new_need_that_the_hospital_cannot_meet_is_put_before_the_dispatcher(api):
    patient = api.patient()
    api.collect(api.ambulance(), patient, api.hospital(specialities=["trauma"]))
    api.patch(f"patients/{patient['id']}", requires=["trauma"])
    assert api.items("reviews") == []

    api.patch(f"patients/{patient['id']}", requires=["trauma", "burns"])
    (review,) = api.items("reviews")
    assert "needs burns" in api.get(f"reviews/{review['id']}")["message"]
