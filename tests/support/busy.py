"""An operation with a row in every table, and an id in every place that can hold one."""

from app.closures import warnings
from app.dispatch.models import Status
from app.geo.point import Point
from app.operations.service import enter
from app.planning.worker.replan import plan_now

ALERT = """<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
<identifier>1</identifier><sender>weather.example</sender><sent>2030-06-01T11:00:00+00:00</sent>
<status>Actual</status><msgType>Alert</msgType><scope>Public</scope>
<info><category>Met</category><event>Flood</event><urgency>Immediate</urgency>
<severity>Severe</severity><certainty>Observed</certainty><headline>River rising</headline>
<area><areaDesc>Town</areaDesc><polygon>47,9 47,9.1 47.1,9.1 47,9</polygon></area></info></alert>"""
BRIDGE = {"type": "LineString", "coordinates": [[8.99, 47.005], [9.01, 47.005]]}


def make_busy(api, planned=True):
    api.patch("", time_zone="Europe/Zurich")
    api.post("/capabilities", key="boats", name="Boat rescue")
    engine, medic = api.unit(), api.ambulance()
    boat = api.unit(name="Boat 1", capabilities=["boats", "fire"])
    hospital = api.hospital(specialities=["burns", "intensive care"])
    duplicate = api.incident(title="Smoke seen")
    fire = api.incident(requires={"fire": 2, "boats": 1}, unit_minutes={engine["id"]: 12})
    api.incident(title="Shed fire", pinned_unit_ids=[boat["id"]], forbidden_unit_ids=[engine["id"]])
    api.incident(title="Gas leak", requires=["utilities"])
    patient = api.patient(tag="T-77", incident_id=duplicate["id"], notes="Asthma")
    api.patient(tag="T-78", triage="yellow", requires=["burns"])
    api.report(api.send(engine, duplicate), "on_scene")
    trip = api.report(api.collect(medic, patient, hospital), "en_route")
    api.post(f"incidents/{duplicate['id']}/merge", into_id=fire["id"])
    recalled = api.send(boat, fire)
    api.report(recalled, "recalled")
    api.acting_as("field", unit_ids=[boat["id"]]).report(recalled, "on_scene", expect=409)
    api.post("journal", text="T-77 is stable", kind="patient", record_id=patient["id"])
    api.patch(f"incidents/{fire['id']}", hazards=["Gas cylinders"])
    api.post("messages", incident_id=fire["id"], text="Use the back gate")
    api.post(f"units/{engine['id']}/emergency")
    api.post("handovers", note="Ring the water board")
    _divert(api, trip, api.post("closures", name="Old Bridge", geometry=BRIDGE))
    api.expecting(200, "PUT", f"units/{boat['id']}/position", json={"lat": 47.01, "lon": 9.001})
    xml = {"content": ALERT, "headers": {"Content-Type": "application/xml"}}
    alert = api.expecting(201, "POST", "alerts", **xml)
    api.post(f"alerts/{alert['id']}/incident")
    table = {"file": ("units.csv", b"id,name,lat,lon,kind\nx1,Police 1,47.02,9.02,rescue\n")}
    api.expecting(None, "POST", "imports", data={"kind": "units"}, files=table)
    if planned:
        plan_now(api.database, api.get("")["id"], rounds=10)


def _divert(api, job, closure):
    """As the closure would on a map with roads."""
    finding = warnings.Finding(job["id"], Status.EN_ROUTE, Point(47.008, 9.0), delay_minutes=4)
    with api.database.write() as outer:
        ctx = enter(outer, api.slug)
        warnings.record(ctx, warnings.Reckoning(closure["id"], 1, 0, ctx.now, [finding]))
