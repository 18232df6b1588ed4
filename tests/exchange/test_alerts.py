from datetime import timedelta
from itertools import permutations

import pytest
from shapely.geometry import Point, shape

from app.exchange.alerts.cap import read_cap
from app.exchange.reading.notices import Unreadable
from tests.support.databases import sqlite_only
from tests.support.imports import cap, pick, send_alert


def read(info, **envelope):
    return read_cap(cap("a", info=info, **envelope).encode())


def states(api):
    return dict(pick(api.items("alerts"), "identifier", "state"))


def test_a_prefixed_latin1_message_in_cap_1_1_with_its_parts_out_of_order():
    document = """<?xml version="1.0" encoding="ISO-8859-1"?>
    <c:alert xmlns:c="urn:oasis:names:tc:emergency:cap:1.1"><c:msgType>alert</c:msgType>
    <c:info><c:event>Sismo en Usulután</c:event><c:description>M 4&lt;br/&gt;Deep</c:description>
    <c:area><c:circle>-35, 147 25</c:circle></c:area></c:info><c:status>ACTUAL</c:status>
    <c:sent>2020-01-01T10:00:00-00:00</c:sent><c:identifier>1</c:identifier></c:alert>"""
    alert = read_cap(document.encode("latin-1")).values
    assert (alert["headline"], alert["description"]) == ("Sismo en Usulután", "M 4\nDeep")
    assert (alert["lat"], alert["lon"]) == (-35, 147)
    area = shape(alert["geometry"])
    assert [area.contains(Point(147, -35 + km / 111.2)) for km in (24, 26)] == [True, False]


def test_of_two_languages_english_is_kept():
    block = "<language>{}</language><headline>{}</headline>"
    both = f"{block.format('fr-CA', 'Orage')}</info><info>{block.format('en-CA', 'Storm')}"
    assert read(both).values["headline"] == "Storm"


@pytest.mark.parametrize(
    ("area", "kind"),
    [
        ("<polygon>47,9 47,10 48,10</polygon>", "Polygon"),
        ("<polygon>47,9 48,10 47,10 48,9 47,9</polygon>", "MultiPolygon"),
        ("<polygon>47,9 47,10 47,9</polygon>", "LineString"),
        ("<polygon>-17,179 -17,-179 -16,-179 -16,179 -17,179</polygon>", "MultiPolygon"),
        ("<circle>47,9 0.0</circle>", "Point"),
    ],
)
def test_areas_that_break_the_rules_are_mended(area, kind):
    alert = read(f"<area>{area}</area>").values
    outline = shape(alert["geometry"])
    assert (outline.geom_type, outline.is_valid, outline.area <= 2) == (kind, True, True)
    assert outline.distance(Point(alert["lon"], alert["lat"])) < 1e-5


def test_unreadable_parts_are_reported_and_the_rest_is_kept():
    message = read("<expires>soon</expires><area><polygon>147,-35 148,-35 148,-36</polygon></area>")
    assert (message.values["geometry"], message.values["expires_at"]) == (None, None)
    assert len(message.warnings) == 2


def test_a_status_is_never_assumed():
    with pytest.raises(Unreadable, match="<status> must be one of"):
        read("", status="")


@sqlite_only
def test_updates_and_cancellations_in_any_order(api):
    messages = {
        "a": {},
        "b": {"kind": "Update", "minute": 1, "refers": ["a"]},
        "c": {"kind": "Update", "minute": 2, "refers": ["b"]},
    }
    for number, order in enumerate(permutations(messages)):
        api.slug = api.post("/operations", slug=f"order-{number}", name="Storm")["slug"]
        for name in order:
            send_alert(api, cap(name, **messages[name]))
        assert states(api) == {"a": "superseded", "b": "superseded", "c": "active"}, order
        send_alert(api, cap("d", kind="Cancel", minute=3, refers=["a"]))
        assert api.items("alerts", on_map=True) == []

    send_alert(api, cap("end", kind="Cancel", refers=["late"]))
    assert send_alert(api, cap("late", minute=5))["state"] == "cancelled"


def test_an_incident_is_made_once_and_outlives_its_alert(api):
    alert = send_alert(api, cap("a"))
    assert send_alert(api, cap("a"), expect=200)["id"] == alert["id"]
    assert api.items("incidents") == []

    incident = api.post(f"alerts/{alert['id']}/incident", title="Roofs on fire")
    assert pick([incident], "title", "severity", "requires", "lat", "lon") == [
        ("Roofs on fire", 4, {"fire": 1}, 47.1, 9.1)
    ]
    update = send_alert(api, cap("b", kind="Update", minute=1, refers=["a"]))
    assert api.post(f"alerts/{update['id']}/incident", expect=409)["reason"] == "incident_exists"

    send_alert(api, cap("c", kind="Cancel", minute=2, refers=["a", "b"]))
    assert pick(api.items("incidents"), "status") == [("open",)]
    assert {each["reason"] for each in api.items("reviews")} == {"alert_updated", "alert_cancelled"}


@sqlite_only
def test_tests_and_exercises_never_touch_a_real_operation(api):
    send_alert(api, cap("real"))
    for status in ("Test", "Exercise", "Draft", "System"):
        alert = send_alert(api, cap(status, status=status))
        assert not alert["on_map"]
        assert api.post(f"alerts/{alert['id']}/incident", expect=409)["reason"] == "not_actual"
    send_alert(api, cap("stop", kind="Cancel", status="Test", minute=1, refers=["real"]))
    assert pick(api.items("alerts", on_map=True), "identifier") == [("real",)]

    api.slug = api.post("/operations", slug="drill", name="Drill", exercise=True)["slug"]
    alert = send_alert(api, cap("a", status="Exercise"))
    assert api.post(f"alerts/{alert['id']}/incident")["title"] == "Warning a"


def test_an_alert_leaves_the_map_when_it_expires_or_is_dismissed(api, clock):
    expiry = (clock.now() + timedelta(hours=1)).isoformat()
    info = f"<expires>{expiry}</expires><area><circle>47,9 2</circle></area>"
    api.expecting(201, "POST", "alerts", files={"file": ("a.xml", cap("short", info=info))})
    lasting = send_alert(api, cap("long"))
    assert len(api.items("alerts", on_map=True)) == 2

    clock.advance(minutes=61)
    assert pick(api.items("alerts", state="expired"), "identifier", "on_map") == [("short", False)]
    api.patch(f"alerts/{lasting['id']}", dismissed=True)
    assert api.items("alerts", on_map=True) == []


@sqlite_only
@pytest.mark.parametrize("cancelled", [["west"], ["a", "west"]])
def test_a_message_acts_only_on_those_that_it_references(api, cancelled):
    send_alert(api, cap("a"))
    send_alert(api, cap("east", kind="Update", minute=1, refers=["a"]))
    send_alert(api, cap("west", kind="Update", minute=2, refers=["a"]))
    assert states(api) == {"a": "superseded", "east": "active", "west": "active"}
    send_alert(api, cap("end", kind="Cancel", minute=3, refers=cancelled))
    assert pick(api.items("alerts", on_map=True), "identifier") == [("east",)]


@sqlite_only
def test_an_all_clear_warns_of_nothing(api):
    info = "<responseType>AllClear</responseType><area><circle>47,9 2</circle></area>"
    alert = send_alert(api, cap("over", info=info))
    assert pick([alert], "state", "on_map", "usable", "suggested_incident") == [
        ("all_clear", False, False, {})
    ]
    assert api.items("alerts", state="active") == []
    assert api.post(f"alerts/{alert['id']}/incident", expect=409)["reason"] == "all_clear"


@pytest.mark.parametrize(
    "rings",
    [
        "47.0,9.0 47.0,9.1 47.1,9.1 47.0),9.0 47.2,(9.2 47.2,9.3 47.3,9.3 47.2,9.2",
        "((47.0,9.0 47.0,9.1 47.1,9.1 47.0,9.0)),((47.2,9.2 47.2,9.3 47.3,9.3 47.2,9.2))",
    ],
)
def test_a_polygon_is_split_at_its_brackets(rings):
    outline = shape(read(f"<area><polygon>{rings}</polygon></area>").values["geometry"])
    assert [part.area for part in outline.geoms] == pytest.approx([0.005, 0.005])


def test_polygons_too_tangled_to_mend_become_one_outline():
    scattered = " ".join(f"{n * n % 101 / 100},{n**3 % 103 / 100}" for n in range(300))
    strips = "".join(
        f"<polygon>{at},0 {at},1 {at + 0.001},1</polygon>"
        f"<polygon>0,{at} 1,{at} 1,{at + 0.001}</polygon>"
        for at in (n / 128 for n in range(128))
    )
    for area in (f"<polygon>{scattered}</polygon>", strips):
        message = read(f"{area}<circle>3,3 0</circle>")
        assert "cross too often" in message.warnings[0]
        drawn = shape(message.values["geometry"])
        assert drawn.covers(Point(0.5, 0.5)) and drawn.covers(Point(3, 3))
    assert "Left out the polygon" in read(f"{strips}<polygon>none</polygon>").warnings[0]


def test_a_long_row_of_digits_is_no_polygon():
    assert "is not a list" in read(f"<polygon>({'1' * 200_000}</polygon>").warnings[0]
