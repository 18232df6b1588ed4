"""An operation as an event file: its fleet as it began, and its calls with their true times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from statistics import fmean
from typing import Any

from sqlalchemy import select

from app.closures.models import Closure
from app.core.clock import minutes_between
from app.core.errors import Conflict
from app.core.models import OperationRecord
from app.dispatch.jobs import team_complete_at
from app.dispatch.models import Assignment, Status
from app.exchange.events.schemas import (
    LAST_MINUTE,
    SETTINGS,
    Event,
    EventClosure,
    EventIncident,
    EventPatient,
    EventUnit,
)
from app.hospitals.models import Hospital
from app.hospitals.schemas import NewHospital
from app.incidents.models import Incident
from app.journal.models import Entry
from app.maps.models import Slot
from app.maps.service import installed
from app.operations.context import OperationContext
from app.operations.schemas import OperationChange
from app.patients.models import Patient, Triage
from app.units.models import Unit

# The longest duration that any record takes.
MOST_MINUTES = 100_000


def write_event(ctx: OperationContext) -> bytes:
    return _Writer(ctx).event().model_dump_json(exclude_unset=True).encode()


class _Writer:
    """Merged calls are left out, and so are those that were called off before anyone came."""

    def __init__(self, ctx: OperationContext) -> None:
        self._ctx = ctx
        self._jobs: dict[OperationRecord, list[Assignment]] = defaultdict(list)
        for job in ctx.all(Assignment, Assignment.status == Status.DONE):
            self._jobs[job.target].append(job)
            self._jobs[job.unit].append(job)
        incidents = ctx.all(Incident, Incident.merged_into_id.is_(None))
        patients = ctx.all(Patient, Patient.triage != Triage.BLACK)
        self._incidents = {it.id: it for it in incidents if not it.closed_at or self._jobs[it]}
        self._patients = [it for it in patients if not it.closed_at or self._jobs[it]]
        calls: list[Incident | Patient] = [*self._incidents.values(), *self._patients]
        self._start = min((call.reported_at for call in calls), default=ctx.now)
        if any(minutes_between(self._start, call.reported_at) > LAST_MINUTE for call in calls):
            raise Conflict("too_long", "The calls span more than the ten years that an event can.")
        self._titles = _unique_names(list(self._incidents.values()), "title")

    def event(self) -> Event:
        operation = self._ctx.operation
        has_map = installed(self._ctx, Slot(operation.map)) is not None
        return Event(
            name=operation.name,
            map=None if not has_map else "demo" if operation.map == "demo" else "imported",
            settings=OperationChange(**_fields(operation, *SETTINGS)),
            units=list(self._units()),
            incidents=[self._incident(each) for each in self._incidents.values()],
            hospitals=list(self._hospitals()),
            patients=list(self._event_patients()),
            closures=list(self._closures()) if has_map else [],
        )

    def _units(self) -> Iterator[EventUnit]:
        """Each starts where and when it was first entered."""
        units = [unit for unit in self._ctx.all(Unit) if unit.is_usable or self._jobs[unit]]
        names, entries = _unique_names(units, "name"), self._entries(Unit, "created")
        for unit in units:
            entry = entries.get(unit.id)
            yield EventUnit(
                **_fields(unit, "kind", "capabilities", "speed_kmh", "pace", "air"),
                name=names[unit.id],
                lat=_first_value(entry, "lat", unit.home_lat),
                lon=_first_value(entry, "lon", unit.home_lon),
                at=self._minute(entry.at) if entry else 0,
                until=self._minute(unit.shift_end) if unit.shift_end else None,
            )

    def _incident(self, incident: Incident) -> EventIncident:
        jobs = [job for job in self._jobs[incident] if job.round == incident.round]
        began = team_complete_at(incident, jobs, {}) if incident.together else None
        times = [_time_on_scene(job, began) / job.unit.pace for job in jobs]
        return EventIncident(
            **_fields(incident, "lat", "lon", "severity", "requires", "together", "work_minutes"),
            title=self._titles[incident.id],
            at=self._minute(incident.reported_at),
            true_minutes=_mean(times),
            deadline=self._minute(incident.deadline) if incident.deadline else None,
        )

    def _event_patients(self) -> Iterator[EventPatient]:
        tags = _unique_names(self._patients, "tag")
        for patient in self._patients:
            scene = self._incidents.get(patient.incident_id or 0)
            freed = scene.closed_at if scene and patient.trapped else None
            yield EventPatient(
                **_fields(patient, "lat", "lon", "triage", "requires", "service_minutes"),
                tag=tags[patient.id],
                at=self._minute(max(patient.reported_at, (scene or patient).reported_at)),
                incident=self._titles[scene.id] if scene else None,
                trapped=patient.trapped and scene is not None,
                true_minutes=_mean([_time_on_scene(job, freed) for job in self._jobs[patient]]),
            )

    def _hospitals(self) -> Iterator[NewHospital]:
        """Each has the beds that it was first entered with."""
        hospitals = self._ctx.all(Hospital, ~Hospital.closed)
        names, entries = _unique_names(hospitals, "name"), self._entries(Hospital, "created")
        for hospital in hospitals:
            yield NewHospital(
                **_fields(hospital, "lat", "lon", "specialities", "handover_minutes"),
                name=names[hospital.id],
                beds=_first_value(entries.get(hospital.id), "beds", hospital.beds),
            )

    def _closures(self) -> Iterator[EventClosure]:
        reopenings = self._entries(Closure, "reopened")
        for closure in self._ctx.all(Closure):
            reopened = None if closure.active else reopenings.get(closure.id)
            end = reopened.at if reopened else closure.until
            at, until = self._minute(closure.created_at), self._minute(end) if end else None
            if until is None or until > at:
                fields = _fields(closure, "name", "geometry", "speed_factor")
                yield EventClosure(**fields, at=at, until=until)

    def _entries(self, model: type[OperationRecord], action: str) -> dict[int | None, Entry]:
        """By record id, the last journal entry of this kind."""
        query = select(Entry).filter_by(operation_id=self._ctx.operation_id, kind=model.noun)
        query = query.filter_by(action=action).order_by(Entry.id)
        return {entry.record_id: entry for entry in self._ctx.session.scalars(query)}

    def _minute(self, time: datetime) -> float:
        return round(min(max(0, minutes_between(self._start, time)), LAST_MINUTE), 2)


def _fields(record: object, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _first_value(creation: Entry | None, field: str, otherwise: Any) -> Any:
    return creation.changes[field][1] if creation and field in creation.changes else otherwise


def _time_on_scene(job: Assignment, ready_at: datetime | None) -> float:
    """0 if the crew did not report its arrival."""
    start = job.time_of(Status.ON_SCENE)
    end = job.time_of(Status.TRANSPORTING if job.hospital else Status.DONE)
    return minutes_between(max(start, ready_at or start), end) if start and end else 0


def _mean(times: list[float]) -> float | None:
    known = [minutes for minutes in times if 0 < minutes <= MOST_MINUTES]
    return round(fmean(known), 2) if known else None


def _unique_names(records: Sequence[OperationRecord], field: str) -> Mapping[int, str]:
    """By id. A name that has been used gets the record's id after it."""
    names: dict[str, int] = {}
    for record in records:
        name, tries = getattr(record, field), 0
        while name in names:
            tries += 1
            name = f"{getattr(record, field)[:170]} ({record.id}{'+' * (tries - 1)})"
        names[name] = record.id
    return {record_id: name for name, record_id in names.items()}
