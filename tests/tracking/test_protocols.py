"""Each request has the shape that its sender's source code gives it."""

import json
from datetime import UTC, datetime

import pytest

from app.core.errors import Invalid
from app.tracking.fixes import Fix
from app.tracking.protocols import read_report
from tests.support.databases import NOON, sqlite_only

SECONDS = int(NOON.timestamp())
TRACCAR = f"id=KEY&timestamp={SECONDS}&lat=47.02&lon=9.01&speed=21.6&accuracy=8.0&batt=80.0"
COORDS = {"latitude": 47.02, "longitude": 9.01, "accuracy": 8, "speed": -1, "heading": -1}
LOCATION = {"timestamp": "2030-06-01T12:00:00.000Z", "coords": COORDS, "is_moving": False}
OWNTRACKS = {"_type": "location", "lat": 47.02, "lon": 9.01, "acc": 8, "tst": SECONDS, "tid": "E1"}


@pytest.mark.parametrize(
    ("query", "body"),
    [
        (TRACCAR, ""),
        ("", TRACCAR),
        (f"id=KEY&lat=47.02&lon=9.01&timestamp={SECONDS}000&hdop=8.0&altitude=450.0", ""),
        ("deviceid=KEY&location=47.02,9.01&timestamp=2030-06-01+12%3A00%3A00&accuracy=8", ""),
        ("id=KEY&lat=47.02&lon=9.01&timestamp=2030-06-01T14:00:00+02:00&accuracy=8", ""),
        ("", json.dumps({"device_id": "KEY", "location": LOCATION})),
        ("id=KEY", json.dumps(OWNTRACKS | {"id": "of the message"})),
    ],
)
def test_every_form_gives_the_same_fix(query, body):
    assert read_report(query, body.encode())[:2] == ("KEY", Fix((47.02, 9.01), NOON, 8))


def test_what_a_device_does_not_know_is_left_open():
    for query in (
        "lat=&lon=",
        "lat=null&lon=null",
        "lat=NaN&lon=9",
        "lat=47&lon=9&valid=false",
        "",
    ):
        assert read_report(f"id=KEY&accuracy=-1&{query}", b"").fix == Fix(None)
    assert read_report("timestamp=1.5", b"").fix.at == datetime.fromtimestamp(1.5, UTC)


@pytest.mark.parametrize(
    ("query", "body", "field"),
    [
        ("lat=47,02&lon=9", "", "lat"),
        ("lat={0}&lon={1}", "", "lat"),
        ("timestamp=1e999", "", "timestamp"),
        ("timestamp=noon", "", "timestamp"),
        ("", '{"_type": "location", "lat": 47, "lon": [9]}', "lon"),
        ("", '{"_type": "encrypted"}', "_type"),
        ("", "{", "body"),
        ("", "[]", "body"),
    ],
)
def test_nonsense_is_refused_by_name(query, body, field):
    with pytest.raises(Invalid) as refusal:
        read_report(query, body.encode())
    assert refusal.value.field == field


@sqlite_only
def test_owntracks_signs_in_by_password_and_gets_the_answer_that_it_expects(http, vehicle):
    for message in (OWNTRACKS, {"_type": "waypoint", "lat": 47.5, "lon": 9.5}):
        answer = http.post("/track", json=message, auth=("engine", vehicle.key))
        assert (answer.status_code, answer.json()) == (200, [])
    assert http.post("/track", auth=("engine", vehicle.key)).status_code == 200
    assert vehicle.place == (47.02, 9.01)
