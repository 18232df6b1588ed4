"""The operation under load, and the changes that keep coming."""

import random
from collections import deque
from dataclasses import dataclass, field
from typing import Any

from app.accounts import credentials
from app.accounts.models import Purpose
from app.accounts.schemas import NewAccount
from app.accounts.service import create_device, create_token
from app.capabilities.service import catalogue
from app.core.actor import Role
from app.core.database import Database
from app.hospitals.schemas import NewHospital
from app.hospitals.service import create_hospitals
from app.incidents.schemas import NewIncident
from app.incidents.service import create_incidents
from app.operations.schemas import NewOperation
from app.operations.service import create_operation
from app.patients.schemas import NewPatient
from app.patients.service import create_patients
from app.units.models import Unit, UnitKind
from app.units.schemas import NewUnit
from app.units.service import create_units
from benchmarks.load.connection import Connection

SLUG = "load"
OPERATION = f"/api/v1/operations/{SLUG}"


@dataclass
class City:
    """Incidents end as fast as they are reported, so the size stays the same."""

    rng: random.Random
    capabilities: list[str] = field(default_factory=list)
    waiting: deque[int] = field(default_factory=deque)
    free_units: deque[int] = field(default_factory=deque)
    jobs: deque[tuple[int, int, list[str]]] = field(default_factory=deque)
    unit_ids: list[int] = field(default_factory=list)
    patient_ids: list[int] = field(default_factory=list)
    hospital_ids: list[int] = field(default_factory=list)

    def place(self) -> dict[str, float]:
        return {"lat": 47 + self.rng.uniform(0, 0.15), "lon": 9 + self.rng.uniform(0, 0.2)}

    def incident(self) -> dict[str, Any]:
        needs = self.rng.sample(self.capabilities, self.rng.choice([1, 1, 2]))
        title = f"Call {self.rng.randrange(10**6)}"
        return self.place() | {
            "title": title,
            "severity": self.rng.randint(1, 5),
            "requires": needs,
        }

    def found(self, database: Database, scale: float) -> None:
        with database.write() as outer:
            ctx = create_operation(outer, NewOperation(slug=SLUG, name="Load"))
            self.capabilities = list(catalogue(ctx))
            calls = [NewIncident(**self.incident()) for _ in range(round(1000 * scale))]
            self.waiting += [each.id for each in create_incidents(ctx, calls)]
            self._note(create_units(ctx, [self._unit(n) for n in range(round(200 * scale))]))
            people = [self._patient() for _ in range(round(200 * scale))]
            self.patient_ids = [each.id for each in create_patients(ctx, people)]
            wards = [NewHospital(name=f"Hospital {n}", beds=30, **self.place()) for n in range(6)]
            self.hospital_ids = [each.id for each in create_hospitals(ctx, wards)]

    async def report(self, api: Connection) -> int:
        created = await api.json("POST", f"{OPERATION}/incidents", self.incident())
        self.waiting.append(created["id"])
        return created["id"]

    async def close(self, api: Connection) -> None:
        incident_id = self.waiting.popleft()
        await api.send("PATCH", f"{OPERATION}/incidents/{incident_id}", {"status": "closed"})

    async def dispatch(self, api: Connection) -> None:
        """To a new call, so that no closing of an old one crosses it."""
        unit = self.free_units.popleft()
        order = {"unit_id": unit, "incident_id": self.waiting[-1], "override": True}
        job = await api.json("POST", f"{OPERATION}/assignments", order)
        self.jobs.append((job["id"], unit, ["en_route", "on_scene", "recalled"]))

    async def advance(self, api: Connection) -> None:
        if not self.jobs:
            return await self.move(api)
        job_id, unit, steps = self.jobs.popleft()
        await api.send("POST", f"{OPERATION}/assignments/{job_id}/status", {"status": steps[0]})
        if steps[1:]:
            self.jobs.append((job_id, unit, steps[1:]))
        else:
            self.free_units.append(unit)
        return None

    async def move(self, api: Connection) -> None:
        await api.send("PATCH", f"{OPERATION}/units/{self.rng.choice(self.unit_ids)}", self.place())

    async def retriage(self, api: Connection) -> None:
        path = f"{OPERATION}/patients/{self.rng.choice(self.patient_ids)}"
        await api.send("PATCH", path, {"triage": self._patient().triage})

    async def count_beds(self, api: Connection) -> None:
        path = f"{OPERATION}/hospitals/{self.rng.choice(self.hospital_ids)}"
        await api.send("PATCH", path, {"beds": self.rng.randint(20, 40)})

    def _unit(self, number: int) -> NewUnit:
        if number % 4 == 3:
            return NewUnit(name=f"Medic {number}", kind=UnitKind.AMBULANCE, **self.place())
        offers = [self.capabilities[number // 2 % 8], *self.rng.sample(self.capabilities, 2)]
        speed = self.rng.choice([30, 40, 50])
        return NewUnit(name=f"Unit {number}", capabilities=offers, speed_kmh=speed, **self.place())

    def _patient(self) -> NewPatient:
        return NewPatient(triage=self.rng.choice(["red", "yellow", "green"]), **self.place())

    def _note(self, units: list[Unit]) -> None:
        self.unit_ids = [unit.id for unit in units]
        self.free_units += [unit.id for unit in units if unit.capabilities]


def admit(database: Database, pages: int) -> tuple[str, list[str]]:
    """A token, and a dispatcher's session for each page."""
    with database.write() as ctx:
        _, token = create_token(ctx, NewAccount(name="Load", role=Role.DISPATCHER))
        desks = [NewAccount(name=f"Desk {number}", role=Role.DISPATCHER) for number in range(pages)]
        accounts = [create_device(ctx, desk)[0] for desk in desks]
        return token, [credentials.issue(ctx, Purpose.SESSION, account) for account in accounts]
