"""Guesses, evidence and questions."""

from tests.support.databases import sqlite_only
from tests.support.imports import CALL_DEFAULTS, notices, pick, preview, upload

pytestmark = sqlite_only

X_AND_Y = "Local do Hospital;Coordenada x;Coordenada y\nSul;-22,97;-43,19\nNorte;-22,9;-43,28\n"


def values(report, *names):
    return [tuple(record["values"].get(name) for name in names) for record in report["records"]]


def test_usual_headers_and_notations(api):
    for text in [
        "NAME, Latitude (WGS84) ,LONGITUDE,Free_Beds\nA,47.5,-9.25,3",
        "Krankenhaus;Breitengrad;Längengrad;Freie Betten\nA;47,5;-9,25;3",
        "Nom;Coordonnées;Lits\nA;47°30'N 9°15'W;3",
        'Nombre,Ubicación,Camas disponibles\nA,"(47.5, -9.25)",3',
        "Nome,WKT,Leitos\nA,POINT (-9.25 47.5),3.0",
        'name,lon/lat,beds\nA,"-9.25, 47.5",3',
        "Jina,Kaskazini,Mashariki,Vitanda\n#loc+name,#geo+lat,#geo+lon,#capacity\nA,47.5,-9.25,3",
        "name,x,y,beds\nA,9.25 W,47.5 N,3",
    ]:
        report = preview(api, "hospitals", text)
        assert values(report, "name", "lat", "lon", "beds") == [("A", 47.5, -9.25, 3)], text
    assert api.items("hospitals") == []


def test_x_and_y_are_settled_by_evidence_or_asked_about(api):
    for header in ("X,Y", "Y,X"):
        beyond = preview(api, "units", f"name,{header}\nA,-122.3,47.6")
        assert values(beyond, "lat", "lon") == [(47.6, -122.3)]
        assert "beyond 90" in notices(beyond, "note")[0]["message"]

    refusal = upload(api, "hospitals", X_AND_Y, expect=422)
    assert "is the latitude" in refusal["detail"]
    [answer] = [each for each in refusal["notices"][0]["choices"] if "around 22.9" in each["label"]]
    upload(api, "hospitals", X_AND_Y, **answer["options"])
    assert pick(api.items("hospitals"), "lat", "lon") == [(-22.97, -43.19), (-22.9, -43.28)]

    nearby = preview(api, "units", "name,x,y\nA,-22.95,-43.2")
    assert values(nearby, "lat", "lon") == [(-22.95, -43.2)]
    assert "other records" in notices(nearby, "note")[0]["message"]


def test_positions_are_never_moved_silently(api):
    api.unit()
    swapped = preview(api, "hospitals", "name,lat,lon\nA,9.1,47.1")
    assert values(swapped, "lat", "lon") == [(9.1, 47.1)]
    [swap] = notices(swapped, "warning")[0]["choices"]
    assert swap["options"] == {"columns": {"lat": "lon", "lon": "lat"}}
    for text, cause in [
        ("name,lat,lon\nA,95,9", "not between -90 and 90"),
        ("name,lat,lon\nA,-122,47\nB,-121,47", "swapped"),
        ("name,lat,lon\nA,0,0", "missing position"),
        ("name,x,y\nA,538000,5221000", "projected"),
        ("name,street\nA,Mill Street 4", "no map to look them up in"),
        ("name,lat,lon,lat\nA,47,9,48", "Two columns"),
        ("name,lat,lon\n", "no rows"),
    ]:
        assert cause in upload(api, "hospitals", text, expect=422)["detail"]


def test_the_order_of_day_and_month(api):
    def times(header, *dates, **options):
        text = "\n".join([f"title,lat,lon,{header}", *(f"A,47,9,{each}" for each in dates)])
        report = preview(api, "incidents", text, defaults=CALL_DEFAULTS, **options)
        return report, [time and time[5:16] for (time,) in values(report, "reported_at")]

    report, read = times("Date", "03/04/2020", "13/04/2020")
    assert read == ["04-03T00:00", "04-13T00:00"]
    assert "overdue" in notices(report, "warning")[0]["message"]
    assert "13/04/2020" in notices(report, "note")[0]["message"]
    assert times("Date,Closed", "03/04/2020,03/14/2020")[1] == ["03-04T00:00"]
    assert times("Datum,Uhrzeit", "03.04.2020,14:30", time_zone="Europe/Berlin")[1] == [
        "04-03T12:30"
    ]

    guessed, read = times("Date", "03/04/2020")
    assert (guessed["ready"], read) == (True, [None])
    assert "ambiguous" in notices(guessed, "warning")[0]["message"]
    assert not times("reported_at", "03/04/2020")[0]["ready"]
    assert not times("reported_at", "03/04/2020", "13/04/2020", "04/13/2020")[0]["ready"]
    assert times("reported_at", "03/04/2020", day_first=True)[1] == ["04-03T00:00"]


def test_a_wrong_guess_is_left_out_but_a_bad_value_that_matters_is_an_error(api):
    wrong = "name,lat,lon,type,speed\nA,47,9,Brick,40\nB,47,9,Wood,fast"
    report = preview(api, "units", wrong, defaults={"capabilities": "fire"})
    assert report["ready"]
    assert values(report, "speed_kmh") == [(40,), (None,)]
    assert [each["field"] for each in notices(report, "warning")] == ["kind", "speed_kmh"]
    assert not preview(api, "units", wrong, columns={"kind": "TYPE"})["ready"]

    typo = preview(api, "hospitals", "name,lat,lon,Betten\nA,47,9,4\nB,47,9,5\nC,47,9,1O")
    assert pick(typo["errors"], "row", "column") == [(4, "Betten")]


def test_value_maps_defaults_and_filters_are_remembered_for_the_same_headers(api):
    text = "Call Type,lat,lon\nStructure Fire,47,9\nmedical  aid,47.1,9\nAlarm,47.2,9\nCat,47.3,9"
    report = upload(
        api,
        "incidents",
        text,
        columns={"severity": "call type", "requires": "call type"},
        values={
            "severity": {"Structure Fire": 5},
            "requires": {"Structure Fire": {"fire": 2}, "Medical aid": "medical"},
        },
        defaults={"severity": 2, "requires": ["police"]},
        filters=[{"column": "Call Type", "values": ["alarm"], "exclude": True}],
    )
    assert (report["created"], report["filtered"]) == (3, 1)
    assert pick(api.items("incidents"), "title", "severity", "requires") == [
        ("Structure Fire", 5, {"fire": 2}),
        ("medical aid", 2, {"medical": 1}),
        ("Cat", 2, {"police": 1}),
    ]

    api.post("/operations", slug="storm", name="Storm")
    api.slug, later = "storm", "Call Type,lat,lon\nStructure Fire,48,9"
    assert not preview(api, "incidents", later)["ready"]
    assert values(preview(api, "incidents", later, remembered=True), "severity") == [(5,)]
    outsider = api.acting_as("dispatcher", operation="storm")
    assert not preview(outsider, "incidents", later, remembered=True)["ready"]


def test_of_a_map_with_several_layers_only_the_matching_one_is_read(api):
    report = preview(api, "units", "layer,name,lat,lon\nunit,E1,47,9\nhospital,General,47,9")
    assert (values(report, "name"), report["filtered"]) == ([("E1",)], 1)


def test_options_that_make_no_sense_are_named(api):
    for options, cause in [
        ({"columns": {"colour": "name"}}, "colour: is not a field of units"),
        ({"columns": {"name": "Rufname"}}, 'no column "Rufname"'),
        ({"defaults": {"capabilities": "magic"}}, "default capabilities"),
        ({"defaults": {"speed_kmh": "0"}}, "default speed_kmh"),
        ({"filters": [{"column": "name", "values": ["B"]}]}, "leave none"),
        ({"encoding": "rot13"}, "not an encoding"),
        ({"time_zone": "Mars"}, "options.time_zone"),
    ]:
        assert (
            cause in upload(api, "units", "name,lat,lon\nA,47,9", expect=422, **options)["detail"]
        )
