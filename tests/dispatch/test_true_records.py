"""What is doubtful is refused or put before the dispatcher, and leaves when it is no longer so."""

from datetime import timedelta

import pytest

from tests.support.databases import NOON, sqlite_only

pytestmark = sqlite_only


def reasons(api):
    return [review["reason"] for review in api.items("reviews")]


def warned(answer):
    return [warning["reason"] for warning in answer.get("warnings", [])]


def at(minutes):
    return (NOON + timedelta(minutes=minutes)).isoformat()


def path(kind, record):
    return f"{kind}/{record['id']}"


def test_a_patient_at_a_merged_incident_joins_the_survivor_until_the_unmerge(api):
    first, second, survivor = (api.incident() for _ in range(3))
    api.post(f"incidents/{first['id']}/merge", into_id=second["id"])
    api.post(f"incidents/{second['id']}/merge", into_id=survivor["id"])
    patient = api.patient(incident_id=first["id"], trapped=True)
    assert (patient["incident_id"], reasons(api)) == (survivor["id"], [])
    api.post(f"incidents/{first['id']}/unmerge")
    assert api.get(path("patients", patient))["incident_id"] == first["id"]


def test_people_trapped_at_a_closed_incident_are_before_the_dispatcher(api):
    incident = api.incident()
    early = api.patient(incident_id=incident["id"], trapped=True)
    assert warned(api.patch(path("incidents", incident), status="closed")) == ["trapped_at_closed"]
    late = api.acting_as("field").patient(incident_id=incident["id"], trapped=True)
    flagged = [flag for flag in api.items("attention") if flag["reason"] == "trapped_at_closed"]
    assert [flag["patient_id"] for flag in flagged] == [early["id"], late["id"]]

    api.patch(path("patients", early), trapped=False)
    assert reasons(api) == ["trapped_at_closed"]
    api.patch(path("incidents", incident), status="open")
    assert reasons(api) == []


@pytest.mark.parametrize("status", ["at_hospital", "done"])
@pytest.mark.parametrize("is_before_the_redirection", [True, False])
def test_an_arrival_by_a_crew_that_missed_its_redirection_fills_no_bed(
    api, clock, status, is_before_the_redirection
):
    old, new = api.hospital(), api.hospital(name="Other")
    job = api.collect(api.ambulance(), api.patient(), old)
    clock.advance(10)
    api.patch(path("assignments", job), hospital_id=new["id"])
    clock.advance(10)
    told = {"at": at(5)} if is_before_the_redirection else {"at": at(15), "hospital_id": old["id"]}
    assert api.report(job, status, expect=409, **told)["review_id"]
    assert (api.get(path("hospitals", new))["beds_arrived"], reasons(api)) == (0, ["redirected"])
    assert api.report(job, status, at=at(15))["status"] == status


@pytest.mark.parametrize(
    "change", [{"triage": "black"}, {"triage": "green"}, {"lat": 47.2}, {"requires": []}]
)
def test_a_downgrade_or_move_from_the_field_can_be_undone(api, change):
    patient = api.patient(requires=["burns"])
    api.acting_as("field").patch(path("patients", patient), **change)
    (review,) = api.items("reviews")
    api.post(f"reviews/{review['id']}/undo")
    now = api.get(path("patients", patient))
    assert ([now[name] for name in change], reasons(api)) == ([patient[n] for n in change], [])


def test_a_first_triage_or_an_upgrade_needs_no_review_and_undo_spares_a_later_change(api):
    crew, patient = api.acting_as("field"), path("patients", api.patient(triage="untriaged"))
    crew.patch(patient, triage="green")
    crew.patch(patient, triage="yellow")
    assert reasons(api) == []
    crew.patch(patient, triage="green")
    crew.patch(patient, triage="red")
    (review,) = api.items("reviews")
    assert api.post(f"reviews/{review['id']}/undo", 409)["reason"] == "moved_on"


def test_a_second_unit_for_a_need_of_one_is_flagged_while_it_is_spare(api):
    incident = api.incident()
    first = api.send(api.unit(), incident)
    second = api.send(api.unit(name="Engine 2"), incident)
    assert (warned(first), warned(second), reasons(api)) == ([], ["not_needed"], ["not_needed"])
    api.report(first, "recalled")
    assert reasons(api) == []


def test_an_edit_that_makes_a_unit_useless_is_flagged(api):
    unit, incident = api.unit(), api.incident()
    api.send(unit, incident)
    assert warned(api.patch(path("incidents", incident), requires=["police"])) == ["not_needed"]
    api.patch(path("units", unit), capabilities=["police"])
    assert reasons(api) == []
    assert warned(api.patch(path("units", unit), capabilities=["search"])) == ["not_needed"]


def test_nothing_is_placed_at_zero_zero(api):
    kinds = {"units": api.unit, "incidents": api.incident}
    for kind, create in (kinds | {"patients": api.patient, "hospitals": api.hospital}).items():
        create(lat=0, lon=0, expect=422)
        api.patch(path(kind, create(lat=0)), 422, lon=0)


def test_a_jump_that_no_vehicle_could_make_is_flagged_until_the_unit_is_back(api, clock):
    unit = path("units", api.unit())
    clock.advance(60)
    assert warned(api.patch(unit, lat=47.5)) == []
    clock.advance(1)
    assert warned(api.patch(unit, lat=9, lon=47.5)) == ["position_jump"]
    api.patch(unit, lat=9.001)
    assert reasons(api) == ["position_jump"]
    api.patch(unit, lat=47.501, lon=9)
    assert reasons(api) == []

    api.patch(unit, lat=-47.5)
    api.post(f"reviews/{api.items('reviews')[0]['id']}/undo")
    assert (api.get(unit)["lat"], reasons(api)) == (47.501, [])


def test_times_run_forwards(api, clock):
    job = api.send(api.unit(), api.incident())
    clock.advance(30)
    assert api.report(job, "done", at=at(-10), expect=409)["reason"] == "before_dispatch"
    api.report(job, "on_scene", at=at(10))
    api.report(job, "en_route", at=at(20))
    steps = api.report(job, "done", at=at(5))["steps"]
    assert [step["at"] for step in steps] == [at(0), at(10), at(10), at(10)]
    assert reasons(api) == ["before_dispatch", "times_disagree", "times_disagree"]


def test_a_queue_worked_through_out_of_reach_keeps_its_times(api, clock):
    unit = api.unit()
    first, second = api.send(unit, api.incident()), api.send(unit, api.incident())
    clock.advance(60)
    api.report(first, "done", at=at(20))
    steps = api.report(second, "en_route", at=at(21))["steps"]
    assert ([step["at"] for step in steps], reasons(api)) == ([at(0), at(21), at(21)], [])


def test_a_job_cannot_be_resumed_after_the_next_is_done(api):
    unit = api.unit()
    first, second = api.send(unit, api.incident()), api.send(unit, api.incident())
    for job in (first, second):
        api.report(job, "done")
    assert api.post(f"assignments/{first['id']}/undo", 409)["reason"] == "later_job"
    for job in (second, first):
        api.post(f"assignments/{job['id']}/undo")


def test_a_patient_who_is_aboard_cannot_be_closed(api):
    patient = api.patient()
    api.report(api.collect(api.ambulance(), patient, api.hospital()), "transporting")
    refusal = api.patch(path("patients", patient), 409, status="closed")
    assert refusal["reason"] == "patient_aboard"


def test_reviews_leave_when_their_cause_does(api):
    unit, patient = api.ambulance(), api.patient(requires=["burns"])
    hospital = api.hospital(specialities=["burns"])
    job = api.collect(unit, patient, hospital)
    crew = api.acting_as("field", operation=api.slug, unit_ids=[unit["id"]])
    for who, record, field, bad, good in [
        (api, path("hospitals", hospital), "closed", True, False),
        (api, path("hospitals", hospital), "specialities", [], ["burns"]),
        (api, path("patients", patient), "triage", "black", "red"),
        (crew, path("units", unit), "in_service", False, True),
    ]:
        who.patch(record, **{field: bad})
        assert len(reasons(api)) == 1
        who.patch(record, **{field: good})
        assert reasons(api) == []
    api.patch(path("hospitals", hospital), diverting=True)
    api.report(job, "recalled")
    assert reasons(api) == []


def test_a_tag_is_never_shared_and_a_shared_name_gets_a_warning(api):
    closed = path("patients", api.patient(tag="A1"))
    api.patch(closed, status="closed")
    api.patient(tag="A1")
    assert api.patch(closed, 409, status="waiting")["reason"] == "tag_taken"
    assert api.patch(closed, status="waiting", tag="A2")["status"] == "waiting"

    assert (warned(api.unit()), warned(api.unit(name="engine1"))) == ([], ["name_taken"])
    other = path("units", api.unit(name="Engine 2"))
    assert warned(api.patch(other, name="Engine 1")) == ["name_taken"]


def test_archiving_with_work_left_asks_first_and_tells_the_tablets(api):
    api.send(api.unit(), api.incident())
    question = api.patch("", 409, archived=True, confirmed=False)
    assert "1 open incident and 1 unit on a job" in question["detail"]
    assert not api.get("field")["archived"]
    assert warned(api.patch("", archived=True)) == ["work_remains"]
    assert api.get("field")["archived"]


def test_nothing_finished_gives_no_time_to_completion(api, clock):
    api.incident()
    clock.advance(15)
    waits = api.get("after-action")["by_severity"]["3"]
    assert (waits["to_arrival"]["mean"], waits["to_completion"]) == (15, None)
