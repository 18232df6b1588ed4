"""An operation with something of everything in it."""

from app.operations.service import enter
from app.planning.worker.replan import plan_now

# Stands in every patient detail, so that a test can look for it.
PATIENT_SECRET = "zq7secret"
ROAD = {"type": "LineString", "coordinates": [[9.05, 47.05], [9.06, 47.06]]}


def fill_operation(api, text="Plain"):
    """`text` goes into every field that takes free text. Returns ids by the routes' names."""
    private = f"{text} {PATIENT_SECRET}"
    api.patch("", name=text, staging_points=[{"name": text, "lat": 47, "lon": 9.01}])
    capability = api.post("/capabilities", key="boats", name=text)
    call_type = api.post("/call-types", key="boat", name=text, severity=3, requires=["boats"])
    unit = api.unit(name=text, external_ref=text, capabilities=["fire", "boats"])
    ambulance = api.ambulance(name=text)
    hospital = api.hospital(name=text, address=text, specialities=[text[:64]], external_ref=text)
    described = {
        "title": text,
        "description": text,
        "address": text,
        "caller": private[-200:],
        "callback": PATIENT_SECRET,
        "hazards": [text],
    }
    duplicate = api.incident(**described)
    incident = api.incident(**described, external_ref=text, requires=["fire", "boats"])
    api.incident(**described, lat=47.02)
    api.post(f"incidents/{duplicate['id']}/merge", into_id=incident["id"])
    patient = api.patient(tag=private, notes=private, external_ref=private)
    api.patient(tag=f"{private} 2", notes=private, requires=[PATIENT_SECRET], triage="yellow")
    api.patient(tag=f"{private} 3", incident_id=incident["id"], trapped=True)

    api.send(unit, incident)
    recalled = api.collect(ambulance, patient, hospital)
    api.report(recalled, "recalled")
    late = api.report(recalled, "on_scene", at=recalled["created_at"], expect=409)
    job = api.collect(ambulance, patient, hospital)
    note = api.post("journal", text=private, kind="incident", record_id=incident["id"])
    message = api.post("messages", everyone=True, text=private)
    api.post(f"messages/{message['id']}/read", unit_id=unit["id"], answer=private)
    emergency = api.post(f"units/{unit['id']}/emergency")
    api.post(f"emergencies/{emergency['id']}/answer")
    handover = api.post("handovers", note=private)
    closure = api.post("closures", geometry=ROAD, name=text)
    account = api.post("/tokens", name=text, role="field", unit_ids=[unit["id"]])

    with api.database.read() as ctx:
        operation_id = enter(ctx, api.slug).operation_id
    plan = plan_now(api.database, operation_id, method="greedy")
    records = {
        "account": account,
        "assignment": job,
        "call_type": call_type,
        "capability": capability,
        "closure": closure,
        "emergency": emergency,
        "entry": note,
        "handover": handover,
        "hospital": hospital,
        "incident": incident,
        "message": message,
        "patient": patient,
        "record": patient,
        "unit": ambulance,
    }
    ids = {f"{name}_id": record["id"] for name, record in records.items()}
    return ids | {"review_id": late["review_id"], "version": plan.version, "slug": api.slug}
