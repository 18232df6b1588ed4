"""Incidents, patients and hospitals as a crew is told of them."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from sqlalchemy import select

from app.call_types.models import CallType
from app.capabilities.service import catalogue
from app.field.schemas import Scene, Site
from app.geo.coordinates import grid_reference
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.places import PlacedRecord, beyond
from app.patients.models import Patient


class Scenes:
    def __init__(self, ctx: OperationContext) -> None:
        self._ctx = ctx
        self._names = {key: each.name for key, each in catalogue(ctx).items()}

    def of(self, target: Incident | Patient) -> Scene:
        return self._incident(target) if isinstance(target, Incident) else self._patient(target)

    def needs_in_words(self, needs: Mapping[str, int]) -> list[str]:
        return [
            f"{count} × {self._names[key]}" if count > 1 else self._names[key]
            for key, count in needs.items()
        ]

    def _incident(self, incident: Incident) -> Scene:
        return Scene(
            **_site(incident),
            address=incident.address,
            incident_id=incident.id,
            severity=incident.severity,
            needs=self.needs_in_words(incident.requires),
            notes=incident.description,
            deadline=incident.deadline,
            number=incident.number,
            unverified=incident.unverified,
            caller=self._caller(incident),
            hazards=incident.hazards,
            kind=self._kinds.get(incident.call_type, "") if incident.call_type else "",
        )

    @cached_property
    def _kinds(self) -> dict[str, str]:
        return dict(self._ctx.session.execute(select(CallType.key, CallType.name)).all())

    def _patient(self, patient: Patient) -> Scene:
        incident = self._ctx.find(Incident, patient.incident_id) if patient.incident_id else None
        return Scene(
            **_site(patient),
            address=_whereabouts(incident) if incident else "",
            incident_id=patient.incident_id,
            patient_id=patient.id,
            triage=patient.triage,
            needs=patient.requires,
            notes=patient.notes,
            trapped=patient.trapped,
            number=incident.number if incident else None,
            unverified=bool(incident and incident.unverified and incident.place == patient.place),
            hazards=incident.hazards if incident else [],
        )

    def _caller(self, incident: Incident) -> str:
        parts = (incident.caller, incident.callback) if self._ctx.actor.sees_patients else ()
        return ", ".join(filter(None, parts))


def hospital_site(hospital: Hospital | None) -> Site | None:
    return Site(**_site(hospital), address=hospital.address) if hospital else None


def _whereabouts(incident: Incident) -> str:
    return ", ".join(filter(None, (incident.title, beyond(incident.address, incident.title))))


def _site(record: PlacedRecord) -> dict[str, Any]:
    position = {"lat": record.lat, "lon": record.lon, "grid": grid_reference(record.place)}
    return {"id": record.id, "title": record.label, **position}
