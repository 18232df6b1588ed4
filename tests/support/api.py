"""A terse client of the REST API, for one operation."""

import time

from app.accounts.schemas import NewAccount
from app.accounts.service import create_device, create_token

TOWN = {"lat": 47.0, "lon": 9.0}


def eventually(probe, seconds=60):
    """The first truthy result. The limit only ends a hung test: it measures nothing."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (result := probe()):
        assert time.monotonic() < deadline, "still false after waiting"
        time.sleep(pause)
        pause = min(1.5 * pause, 0.4)  # asking takes the cores from what is waited for
    return result


class Api:
    """A path without a leading slash is inside the operation; one with it, below /api/v1."""

    def __init__(self, http, database, role="admin", slug="flood", **grant):
        self.http, self.database, self.slug = http, database, slug
        with database.write() as ctx:
            _, self.token = create_token(ctx, NewAccount(name=role, role=role, **grant))

    def acting_as(self, role, **grant):
        return Api(self.http, self.database, role, self.slug, **grant)

    def sign_in_path(self, role="dispatcher", **grant):
        with self.database.write() as ctx:
            _, secret = create_device(ctx, NewAccount(name=role, role=role, **grant))
        return f"/sign-in/{secret}"

    def url(self, path):
        inside = path if path.startswith("/") else f"/operations/{self.slug}/{path}"
        return f"/api/v1{inside}".rstrip("/")

    def request(self, method, path, *, headers=None, **options):
        headers = {"Authorization": f"Bearer {self.token}", **(headers or {})}
        return self.http.request(method, self.url(path), headers=headers, **options)

    def expecting(self, status, method, path, **options):
        response = self.request(method, path, **options)
        as_expected = response.status_code == status if status else response.is_success
        assert as_expected, f"{method} {path}: {response.status_code} {response.text}"
        return response.json() if response.content else None

    def get(self, path, expect=None, **query):
        return self.expecting(expect, "GET", path, params=query or None)

    def items(self, path, **query):
        return self.get(path, limit=1000, **query)["items"]

    def post(self, path, expect=None, **body):
        return self.expecting(expect, "POST", path, json=body)

    def patch(self, path, expect=None, **body):
        return self.expecting(expect, "PATCH", path, json=body)

    def incident(self, **fields):
        usual = {"title": "House fire", "severity": 3, "requires": ["fire"]}
        return self.post("incidents", **TOWN | usual | fields)

    def unit(self, **fields):
        usual = {"name": "Engine 1", "kind": "rescue", "capabilities": ["fire"], "lat": 47.01}
        return self.post("units", **TOWN | usual | fields)

    def ambulance(self, **fields):
        return self.unit(**{"name": "Medic 1", "kind": "ambulance", "capabilities": []} | fields)

    def hospital(self, **fields):
        return self.post("hospitals", **TOWN | {"name": "General", "beds": 5, "lon": 9.03} | fields)

    def patient(self, **fields):
        return self.post("patients", **TOWN | {"triage": "red"} | fields)

    def send(self, unit, incident, **options):
        return self.post("assignments", unit_id=unit["id"], incident_id=incident["id"], **options)

    def collect(self, unit, patient, hospital=None, **options):
        ids = {"patient_id": patient["id"], "hospital_id": hospital and hospital["id"]}
        return self.post("assignments", unit_id=unit["id"], **ids, **options)

    def report(self, job, status, **options):
        return self.post(f"assignments/{job['id']}/status", status=status, **options)

    def current_plan(self):
        return eventually(lambda: (plan := self.get("plan"))["current"] and plan)


def open_operation(http, database):
    """An admin's client of a new, empty operation, whose crews set off at once."""
    api = Api(http, database)
    api.post("/operations", slug=api.slug, name="River flood", turnout_minutes=0)
    return api
