"""Files as agencies publish them. Those in cases/ are invented, each after a real one."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from app.maps.install import import_file
from tests.support.databases import sqlite_only
from tests.support.imports import CALL_DEFAULTS, notices, pick, preview, upload

pytestmark = sqlite_only

CASES = Path(__file__).with_name("cases")
VILLAGE = Path(__file__).parents[2] / "geo" / "village.osm"


@pytest.fixture(autouse=True)
def after_the_cases(clock):
    clock.time = datetime(2026, 12, 21, tzinfo=UTC)


def case(number):
    return next(CASES.glob(f"{number:02}-*")).read_bytes()


def values(report, *names):
    return [tuple(record["values"].get(name) for name in names) for record in report["records"]]


def said(report, level):
    return " ".join(each["message"] for each in notices(report, level))


def calls(api, header, *rows, **options):
    text = "\n".join([f"title,lat,lon,{header}", *(f"A,47,9,{row}" for row in rows)])
    return preview(
        api, "incidents", text, defaults=CALL_DEFAULTS | options.pop("defaults", {}), **options
    )


def times(report):
    return [time and time[5:16] for (time,) in values(report, "reported_at")]


@pytest.mark.parametrize(
    ("number", "kind", "fields", "first"),
    [
        (2, "incidents", "reported_at", ("2026-12-19T06:10:00+00:00",)),
        (4, "incidents", "lat lon", (-35, 149)),
        (5, "incidents", "title", ("Three trapped under the bakery",)),
        (6, "hospitals", "name address", ("Larch General", "1 Elm Row")),
        (9, "hospitals", "name beds", ("Larch General", None)),
        (10, "hospitals", "name beds", ("Larch General", 0)),
        (11, "incidents", "address", ("2410 19 AVE S",)),
        (13, "units", "name lat", ("Alder Station", 32.01)),
        (14, "units", "name lat lon", ("Team Alder", 47.01, 9.01)),
        (15, "incidents", "description", ("Size: 2 ha\nAccess: north gate",)),
    ],
)
def test_files_that_need_no_options(api, number, kind, fields, first):
    report = preview(api, kind, case(number))
    assert (report["ready"], report["created"]) == (True, report["rows"])
    assert values(report, *fields.split())[0] == first


def test_a_time_column_replaces_the_midnight_of_a_date(api):
    report = preview(api, "incidents", case(1), time_zone="America/Chicago")
    assert times(report) == [
        *("12-19T20:07", "12-20T00:30", "12-19T15:15", "12-20T03:45", "12-19T17:11")
    ]
    for columns, row in [
        ("DateOfCall,TimeOfCall,HourOfCall", "19 Dec 2026,14:07:00,14"),
        ("CALL_DATE,CALL_TIME,CLEAR_TIME", "20261219,1407,1520"),
        ("Datum,Uhrzeit", "2026/12/18 23:00:00+00,14.07"),
        ("Date,Time", "1797638400000,1899-12-30T14:07:00"),
        ("Date,Time", "46375,0.588194"),
        ("Date,AlarmDateTime,ClosedDateTime", "2026-12-19,2026-12-19 14:07,2026-12-19 15:20"),
    ]:
        assert times(calls(api, columns, row, time_zone="Europe/Berlin")) == ["12-19T13:07"], row


def test_times_that_go_unused_or_are_all_equal_are_pointed_out(api):
    row = "2026-12-19 14:07,2026-12-19 15:20"
    [offer] = notices(calls(api, "T1,T2", row), "warning")
    assert times(calls(api, "T1,T2", row, **offer["choices"][1]["options"])) == ["12-19T15:20"]
    assert times(calls(api, "Last updated", "2026-12-19 14:07")) == [None]
    assert "same time" in said(calls(api, "Date", *["2026-12-19"] * 3), "warning")

    assert "no column gives their date" in said(calls(api, "Alarm", "14:07"), "warning")
    dated = {"defaults": {"reported_at": "2026-12-19"}, "columns": {"reported_time": "Alarm"}}
    assert times(calls(api, "Alarm", "14:07", **dated)) == ["12-19T14:07"]


def test_columns_are_judged_by_their_values(api):
    text = "HOSPNAME,totalBeds,icuBeds,availableBeds,lat,lon\nA,200,9,3,47,9"
    assert values(preview(api, "hospitals", text), "name", "beds") == [("A", 3)]
    numbered = preview(api, "incidents", "Incident,Nature,lat,lon\n4711,Fire,47,9")
    assert numbered["columns"]["title"] == "Nature"
    for kind, text, column in [
        ("hospitals", "name,lat,lon,BedCap,Bettenzahl\nA,47,9,x,4", "Bettenzahl"),
        ("units", "name,lat,lon,capabilities,Class\nA,47,9,fire,ambulance", "Class"),
        ("patients", "tag,lat,lon,SK\nA,47,9,red", "SK"),
    ]:
        offers = [each for it in preview(api, kind, text)["notices"] for each in it["choices"]]
        assert [each["label"] for each in offers] == [f'Use "{column}"']


def test_only_what_takes_emergencies_becomes_a_destination(api):
    report = preview(api, "hospitals", case(3))
    assert (values(report, "name"), report["filtered"]) == ([("Larch General",)], 2)
    [everything] = notices(report, "warning")[0]["choices"]
    assert preview(api, "hospitals", case(3), **everything["options"])["created"] == 3
    for column, kept, left in [
        ("FacilityType", "General Acute Care", "PSYCHIATRIC"),
        ("Sector", "Hospital", "Health post"),
        ("Emergency Services", "Yes", "No"),
        ("healthcare", "hospital", "sample_collection"),
        ("type,emergency", "clinic,yes", "pharmacy,yes"),
    ]:
        text = f"name,lat,lon,{column}\nA,47,9,{kept}\nB,47,9,{left}"
        assert values(preview(api, "hospitals", text), "name") == [("A",)], column
    assert not preview(api, "hospitals", "name,lat,lon\nQuill Pharmacy,47,9")["ready"]


def test_rows_far_from_the_rest_are_named_with_the_likely_cause(api):
    [far] = notices(preview(api, "incidents", case(12)), "warning")
    for words in ("row 5", "wrong sign", "row 6", "swapped"):
        assert words in far["message"]
    assert preview(api, "incidents", case(12), **far["choices"][0]["options"])["created"] == 3


def test_a_projected_grid_must_be_named(api):
    [question] = notices(preview(api, "units", case(7)), "question")
    assert "projected grid" in question["message"]
    alder = pytest.approx((51.506, -0.111), abs=0.001)
    for text in [
        case(7),
        "name,X,Y\nA,531200,180300",
        'name,lon,lat\nA,"531,200.0","180,300.0"',
        "name;Easting;Northing\nA;531.200;180.300",
        "name,wkt\nA,POINT (531200 180300)",
        "name,Easting_m,Northing_m,Easting_rounded,Northing_rounded,Latitude,Longitude\n"
        "A,NULL,NULL,531200,180300,NULL,NULL\nB,528412,177912,528400,177900,51.4,-0.15",
    ]:
        assert not preview(api, "units", text)["ready"]
        assert values(preview(api, "units", text, crs="EPSG:27700"), "lat", "lon")[0] == alder
    stated = preview(api, "units", "name,wkt\nA,SRID=27700;POINT(531200 180300)")
    assert values(stated, "lat", "lon") == [alder]
    wrong = upload(api, "units", case(7), expect=422, crs="2056")
    assert "outside the region of CH1903+" in wrong["detail"]
    for name in ("EPSG:1", "British", "+proj=utm +zone=32"):
        assert upload(api, "units", case(7), expect=422, crs=name)["detail"].startswith("crs: ")


def test_addresses_are_looked_up_and_shown_with_their_sureness(api, database):
    import_file(database, VILLAGE)
    report = upload(api, "units", case(8))
    assert pick(report["matches"], "found", "sureness") == [
        ("Alder Road, Wexcombe", "likely"),
        ("2nd Street, Wexcombe", "likely"),
    ]
    text = "title,Street,House No,Town\nA,Alder Rd,100,Wexcombe\n"
    text += "B,Aldr Rd,100,\nC,Alder Rd,100,Faraway"
    report = upload(api, "incidents", text, defaults=CALL_DEFAULTS, skip_bad_rows=True)
    assert pick(report["errors"], "row", "field") == [(4, "address")]
    assert pick(api.items("incidents"), "address", "unverified", "lon") == [
        ("Alder Rd 100", False, 9.002),
        ("Aldr Rd 100", True, 9.002),
    ]
    upload(api, "patients", "triage,address\nred,12 Alder Road")
    assert pick(api.items("patients"), "notes") == [("Location, unverified: 12 Alder Road",)]
