"""The plan as a table: a row for each stop, then one for each thing that it cannot serve."""

from collections.abc import Iterator
from typing import Any

from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.places import PlacedRecord
from app.patients.models import Patient
from app.planning.schemas import Concern, Stop
from app.planning.store.plans import latest_plan
from app.units.models import Unit

PLAN_COLUMNS = [
    *("version", "unit_id", "unit", "stop", "state", "destination", "lat", "lon"),
    *("depart", "arrive", "finish", "incident_id", "patient_id", "hospital_id", "for_patient_id"),
    *("assignment_id", "over_capacity", "deadline_missed", "reason", "missing"),
]


class Destinations:
    """The records that a plan names, read in three queries rather than one a stop."""

    def __init__(self, ctx: OperationContext) -> None:
        self._sees_patients = ctx.actor.sees_patients
        self._incidents = {each.id: each for each in ctx.all(Incident)}
        self._patients = {each.id: each for each in ctx.all(Patient)}
        self._hospitals = {each.id: each for each in ctx.all(Hospital)}

    def of(self, concern: Concern) -> PlacedRecord:
        if isinstance(concern, Stop) and concern.hospital_id:
            return self._hospitals[concern.hospital_id]
        if concern.patient_id:
            return self._patients[concern.patient_id]
        return self._incidents[concern.incident_id or 0]

    def is_withheld(self, concern: Concern) -> bool:
        """Whether it is a patient, whose name and place this account may not see."""
        return self.of(concern).is_confidential and not self._sees_patients

    def name(self, concern: Concern) -> str:
        return "Patient" if self.is_withheld(concern) else self.of(concern).label

    def columns(self, concern: Concern) -> dict[str, Any]:
        place = {} if self.is_withheld(concern) else self.of(concern).place._asdict()
        return vars(concern) | place | {"destination": self.name(concern)}


def plan_rows(ctx: OperationContext) -> Iterator[dict[str, Any]]:
    plan, destinations = latest_plan(ctx), Destinations(ctx)
    names = {unit.id: unit.name for unit in ctx.all(Unit)}
    for route in plan.routes:
        unit = {"version": plan.version, "unit_id": route.unit_id, "unit": names[route.unit_id]}
        for number, stop in enumerate(route.stops, start=1):
            yield unit | {"stop": number} | destinations.columns(stop)
    for unserved in plan.unserved:
        yield {"version": plan.version, "state": "unserved"} | destinations.columns(unserved)
