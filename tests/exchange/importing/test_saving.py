"""What an import does to the operation."""

from tests.support.databases import sqlite_only
from tests.support.imports import CALL_DEFAULTS, notices, pick, preview, upload

CALLS = "Call number,title,lat,lon,severity,requires\n"


def counts(report):
    names = ("created", "updated", "unchanged", "repeated", "filtered", "bad")
    assert sum(report[name] for name in names) == report["rows"]
    return {name: report[name] for name in names if report[name]}


def test_all_or_nothing_unless_bad_rows_are_skipped(api):
    text = CALLS + "1,Fire,47,9,3,fire\n2,Leak,47,9,9,boats\n3,Mill, St,47,9,3,fire\n"
    refusal = upload(api, "incidents", text, expect=422)
    assert pick(refusal["errors"], "row", "field") == [(3, "severity"), (3, "requires"), (4, "row")]
    assert refusal["detail"].startswith('Row 3, column "severity"')
    assert api.items("incidents") == []

    assert counts(upload(api, "incidents", text, skip_bad_rows=True)) == {"created": 1, "bad": 2}
    assert pick(api.items("incidents"), "title") == [("Fire",)]
    upload(api, "incidents", CALLS + "2,Leak,47,9,9,fire", skip_bad_rows=True, expect=422)


def test_rows_with_one_reference_are_one_record_and_a_second_import_updates_it(api):
    text = CALLS + "1,Fire,47,9,4,fire\n1,Fire,47,9,2,medical\n2,Leak,47.1,9,1,fire\n"
    first = upload(api, "incidents", text)
    assert counts(first) == {"created": 2, "repeated": 1}
    assert "rows 2 and 3" in notices(first, "warning")[0]["message"]
    fire, leak = api.items("incidents")
    assert (fire["severity"], fire["requires"]) == (4, {"fire": 1, "medical": 1})

    api.patch(f"incidents/{fire['id']}", status="closed")
    api.patch(f"incidents/{leak['id']}", severity=5)
    again = upload(api, "incidents", text.replace("Leak,47.1", "Gas leak,47.2"))
    assert counts(again) == {"updated": 1, "unchanged": 1, "repeated": 1}
    assert pick(api.items("incidents"), "title", "lat", "severity", "status") == [
        ("Fire", 47, 4, "closed"),
        ("Gas leak", 47.2, 5, "open"),
    ]
    entries = [each for each in api.items("journal") if each["kind"] == "incident"]
    assert sorted(each["action"] for each in entries) == [
        "closed",
        *["created"] * 2,
        *["updated"] * 2,
    ]


def test_the_same_file_again_leaves_live_state_alone(api):
    units = "name,lat,lon,kind\nM1,47,9,ambulance\nM2,47,9,ambulance"
    hospitals = "name,lat,lon,beds\nGeneral,47,9.1,2"
    upload(api, "units", units)
    upload(api, "hospitals", hospitals)
    [medic, other], [general] = api.items("units"), api.items("hospitals")
    api.report(api.collect(medic, api.patient(), general), "done")
    api.patch(f"units/{other['id']}", name="Spare", lat=47.05, lon=9.05)

    assert counts(upload(api, "units", units)) == {"unchanged": 2}
    assert counts(upload(api, "hospitals", hospitals)) == {"unchanged": 1}
    assert pick(api.items("units"), "name", "lat")[1] == ("Spare", 47.05)
    assert api.items("hospitals")[0]["beds_free"] == 1

    upload(api, "hospitals", hospitals.replace(",2", ",7"))
    upload(api, "units", units.replace("M2,47,", "M2,47.01,"))
    assert api.items("hospitals")[0]["beds_free"] == 7
    assert pick(api.items("units"), "lat", "lon", "home_lat")[1] == (47.01, 9, 47.01)


def test_other_files_never_overwrite_or_swallow_records(api):
    upload(api, "units", "ID,name,lat,lon\n1,Station 1,47,9")
    police = upload(api, "units", "ID,name,lat,lon\n1,Police HQ,47.1,9")
    assert any("not used as the reference" in each["message"] for each in police["notices"])
    upload(api, "units", "name,lat,lon\nStation 1,47,9", defaults={"kind": "ambulance"})
    upload(api, "units", "name,lat,lon\nStation 1,49,9")
    assert len(api.items("units")) == 4

    casualties = "lat,lon,triage\n47,9,rot\n47,9,rot\n"
    assert counts(upload(api, "patients", casualties)) == {"created": 2}
    assert counts(upload(api, "patients", casualties)) == {"unchanged": 2}
    assert counts(upload(api, "patients", "lat,lon,triage\n47,9,rot")) == {"created": 1}


def test_closed_things_are_kept_but_not_used(api):
    text = "NAME,lat,lon,STATUS,BEDS\nOld,47,9,CLOSED,49\nNew,47,9.1,OPEN,-999"
    upload(api, "hospitals", text, defaults={"beds": 20})
    assert pick(api.items("hospitals"), "closed", "beds") == [(True, 49), (False, None)]

    calls = "ref,title,lat,lon,status\n1,Fire,47,9,open\n2,Leak,47,9,Closed"
    upload(api, "incidents", calls, defaults=CALL_DEFAULTS)
    fire, leak = api.items("incidents")
    assert (fire["status"], leak["status"]) == ("open", "closed")
    job = api.send(api.unit(), fire)
    upload(api, "incidents", calls.replace("open", "closed"), defaults=CALL_DEFAULTS)
    assert api.get(f"assignments/{job['id']}")["status"] == "recalled"


def test_patients_move_with_an_incident_that_a_file_corrects(api):
    calls = CALLS + "1,Fire,47,9,3,fire\n"
    upload(api, "incidents", calls)
    api.patient(incident_id=api.items("incidents")[0]["id"], lat=47, lon=9)
    upload(api, "incidents", calls.replace("47,9", "47.1,9"))
    assert pick(api.items("patients"), "lat") == [(47.1,)]


def test_patients_are_known_by_tag_and_linked_by_reference(api):
    collapse = api.incident(external_ref="C7")
    text = "tag,lat,lon,triage,incident,trapped\nA1,47,9,T2,C7,yes\nA2,47,9,green,,no\n"
    upload(api, "patients", text)
    assert counts(upload(api, "patients", text.replace("T2", "T1"))) == {
        "updated": 1,
        "unchanged": 1,
    }
    assert pick(api.items("patients"), "triage", "incident_id", "trapped") == [
        ("red", collapse["id"], True),
        ("green", None, False),
    ]
    twice = upload(api, "patients", text + "A1,47,9,red,,\n", expect=422)
    assert "also the tag in row 2" in twice["detail"]


def test_a_closed_patient_s_tag_can_go_to_somebody_new(api):
    first = "tag,lat,lon,triage\nA1,47,9,green\n"
    second = "tag,lat,lon,triage\nA1,47.1,9,red\n"
    upload(api, "patients", first)
    api.patch(f"patients/{api.items('patients')[0]['id']}", status="closed")
    assert counts(upload(api, "patients", second)) == {"created": 1}
    assert counts(upload(api, "patients", second.replace("47.1", "47.2"))) == {"updated": 1}

    again = upload(api, "patients", first)
    assert counts(again) == {"unchanged": 1}
    assert "Closed patients stay closed: 1 row" in str(again["notices"])
    assert pick(api.items("patients"), "lat", "triage", "status") == [
        (47, "green", "closed"),
        (47.2, "red", "waiting"),
    ]


def test_a_change_that_the_operation_refuses_undoes_the_whole_import(api):
    text = "ref,name,lat,lon,kind,capabilities\n1,E1,47,9,rescue,fire\n2,E2,47,9,rescue,fire\n"
    upload(api, "units", text)
    api.send(api.items("units")[1], api.incident())
    changed = text.replace("E1", "Engine 1").replace("E2,47,9,rescue", "E2,47,9,ambulance")
    assert upload(api, "units", changed, expect=409)["row"] == 3
    assert pick(api.items("units"), "name") == [("E1",), ("E2",)]


def test_a_preview_knows_the_limit_on_records_and_the_room_that_the_file_makes(api, settings):
    settings.max_open_incidents = 1
    calls = CALLS.replace("\n", ",status\n") + "1,Fire,47,9,3,fire,{}\n"
    upload(api, "incidents", calls.format("open"))
    calls += "2,Leak,47.1,9,3,fire,open\n"
    over = preview(api, "incidents", calls.format("open"))
    assert not over["ready"] and "at most 1" in notices(over, "question")[0]["message"]
    upload(api, "incidents", calls.format("open"), expect=409)
    assert preview(api, "incidents", calls.format("closed"))["ready"]
    upload(api, "incidents", calls.format("closed"), expect=201)


@sqlite_only
def test_a_collection_without_features_imports_nothing(api):
    upload(api, "incidents", '{"type": "FeatureCollection", "features": []}', expect=422)
    assert api.items("incidents") == []
