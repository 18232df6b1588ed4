"""Everything that the board shows, read in one transaction."""

import json
import re
from collections import Counter, namedtuple
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any

from sqlalchemy import JSON, Dialect, Text, TypeDecorator, cast
from sqlalchemy.orm import joinedload, lazyload
from sqlalchemy.orm.attributes import set_committed_value

from app.capabilities.service import catalogue
from app.closures.journeys import Journey, journeys_of
from app.closures.service import terrain_of
from app.contact.emergencies import IS_ONGOING
from app.contact.messages import Unread, unread_messages
from app.contact.models import Emergency
from app.contact.recalls import unheard_recalls
from app.core.rolling_backups import BackupState
from app.dispatch.beds import Beds, ledger
from app.dispatch.models import LIVE, Assignment, Review, Status
from app.dispatch.reviews import IS_PENDING
from app.exchange.alarms.status import Word, last_alarms
from app.exercise.models import Exercise
from app.exercise.people import staffed
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.journal.queries import latest_id
from app.maps.terrain import Terrain
from app.operations.context import OperationContext, listing
from app.operations.models import Operation
from app.patients.models import Patient, PatientStatus
from app.planning.schemas import Plan
from app.planning.store.plans import latest_plan
from app.shifts.handovers import IS_WAITING
from app.shifts.models import Handover
from app.tracking.sightings import Sighting, sightings_of
from app.units.models import Unit

IS_CURRENT_PATIENT = Patient.status.in_([PatientStatus.WAITING, PatientStatus.ASSIGNED])

# There may be thousands of these, so they are read as plain rows.
SHARED_COLUMNS = ("lat", "lon", "reported_at", "created_at", "requires", "pinned_unit_ids", "first")
INCIDENT_COLUMNS = (
    *("id", "title", "severity", "address", *SHARED_COLUMNS, "deadline"),
    *("number", "unverified", "together"),
)
PATIENT_COLUMNS = ("id", "tag", "triage", "notes", *SHARED_COLUMNS, "trapped", "incident_id")

FINISHED_VISITS = (
    listing(Assignment, Assignment.status == Status.DONE)
    .join(Incident)
    .where(IS_OPEN, Assignment.round == Incident.round)
    .with_only_columns(Assignment.incident_id, Assignment.covers)
)

# All that is known of a job's incident or patient.
_JOB_INCIDENT = (
    *(Incident.lat, Incident.lon, Incident.forbidden_unit_ids),
    *(Incident.work_minutes, Incident.unit_minutes),
)
_JOB_PATIENT = (
    *(Patient.lat, Patient.lon, Patient.forbidden_unit_ids),
    *(Patient.service_minutes, Patient.triage, Patient.trapped),
)

# Named tuples, whose fields are read ten times as fast as those of a database row.
Rows = Sequence[Any]

_parsed = lru_cache(maxsize=4096)(json.loads)


class SharedJson(TypeDecorator[Any]):
    """Most incidents have the same few needs and no pins, so each text is parsed only once."""

    impl = Text
    cache_ok = True

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return _parsed(value)


@dataclass(frozen=True)
class Facts:
    """Outlives its transaction and is shared between threads: nothing in it may be changed."""

    position: int
    wall_time: datetime
    now: datetime
    operation: Operation
    capability_names: dict[str, str]
    plan: Plan
    terrain: Terrain
    incidents: Rows
    patients: Rows
    units: list[Unit]
    hospitals: list[Hospital]
    beds: dict[int, Beds]
    jobs: list[Assignment]
    journeys: dict[int, Journey]
    reviews: list[Review]
    handovers: list[Handover] = field(default_factory=list)
    sightings: dict[int, Sighting] = field(default_factory=dict)
    emergencies: list[Emergency] = field(default_factory=list)
    unread_messages: list[Unread] = field(default_factory=list)
    # By the id of an open incident: how many units have finished their work for each need.
    needs_met: dict[int, Counter[str]] = field(default_factory=dict)
    backups_fail: bool = False
    alarms: dict[int, Word] = field(default_factory=dict)
    unheard_recalls: list[Assignment] = field(default_factory=list)


def read_facts(ctx: OperationContext) -> Facts:
    hospitals = sorted(ctx.all(Hospital), key=lambda each: (each.closed, _in_order(each.name)))
    units = ctx.all(Unit, ~Unit.retired)
    units.sort(key=lambda unit: (unit.kind != "rescue", _in_order(unit.name)))
    jobs = _live_jobs(ctx, units, hospitals)
    return Facts(
        position=latest_id(ctx),
        wall_time=ctx.wall_time,
        now=ctx.now,
        operation=ctx.operation,
        capability_names={key: each.name for key, each in catalogue(ctx).items()},
        plan=latest_plan(ctx),
        terrain=terrain_of(ctx),
        incidents=_rows(ctx, Incident, IS_OPEN, INCIDENT_COLUMNS),
        patients=_rows(ctx, Patient, IS_CURRENT_PATIENT, PATIENT_COLUMNS),
        units=units,
        hospitals=hospitals,
        beds=ledger(ctx, hospitals),
        jobs=jobs,
        journeys=journeys_of(ctx, jobs),
        sightings=sightings_of(ctx),
        needs_met=_needs_met(ctx),
        backups_fail=BackupState.read(ctx.settings).failure is not None,
        alarms=last_alarms(ctx),
        reviews=ctx.all(Review, IS_PENDING),
        handovers=ctx.all(Handover, IS_WAITING),
        emergencies=ctx.all(Emergency, IS_ONGOING),
        unread_messages=unread_messages(ctx),
        unheard_recalls=_unheard_recalls(ctx),
    )


def _rows(
    ctx: OperationContext, model: type[Incident | Patient], condition: Any, names: Sequence[str]
) -> Rows:
    query = ctx.select(model, condition).order_by(model.id)
    columns = [getattr(model, name) for name in names]
    columns = [cast(each, SharedJson) if isinstance(each.type, JSON) else each for each in columns]
    rows = ctx.session.connection().execute(query.with_only_columns(*columns)).all()
    return list(map(_row_type(tuple(names))._make, rows))


@lru_cache(maxsize=4)
def _row_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names)


def _unheard_recalls(ctx: OperationContext) -> list[Assignment]:
    """A simulated crew turns round without a word."""
    jobs = unheard_recalls(ctx)
    if jobs and ctx.session.get(Exercise, ctx.operation_id) is not None:
        real = staffed(ctx).unit_ids
        return [job for job in jobs if job.unit_id in real]
    return jobs


def _needs_met(ctx: OperationContext) -> dict[int, Counter[str]]:
    met: dict[int, Counter[str]] = {}
    for incident_id, needs in ctx.run(FINISHED_VISITS):
        met.setdefault(incident_id, Counter()).update(needs)
    return met


def _live_jobs(
    ctx: OperationContext, units: list[Unit], hospitals: list[Hospital]
) -> list[Assignment]:
    """As `dispatch.jobs.live_jobs`, with only a few columns of each incident and patient."""
    query = ctx.select(Assignment, Assignment.status.in_(LIVE)).options(
        joinedload(Assignment.incident).load_only(*_JOB_INCIDENT),
        joinedload(Assignment.patient).load_only(*_JOB_PATIENT),
        lazyload(Assignment.unit),
        lazyload(Assignment.hospital),
    )
    in_turn = query.order_by(Assignment.status == Status.QUEUED, Assignment.id)
    unit_by_id = {unit.id: unit for unit in units}
    hospital_by_id = {hospital.id: hospital for hospital in hospitals}
    jobs = [job for job in ctx.session.scalars(in_turn) if job.unit_id in unit_by_id]
    for job in jobs:
        set_committed_value(job, "unit", unit_by_id[job.unit_id])
        set_committed_value(job, "hospital", hospital_by_id.get(job.hospital_id or 0))
    return jobs


@lru_cache(maxsize=4096)
def _in_order(name: str) -> str:
    """Engine 2 before Engine 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), name.casefold())
