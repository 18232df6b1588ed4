"""Read the situation from the database."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from app.closures.journeys import Journey, journeys_of
from app.closures.service import terrain_of
from app.dispatch.beds import Beds, ledger
from app.dispatch.jobs import (
    RECALLED_SINCE,
    live_jobs,
    needs_covered,
    needs_left,
    work_at_incidents,
)
from app.dispatch.models import Assignment
from app.geo.point import Point
from app.geo.travel import Mover
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext, listing
from app.operations.models import Operation
from app.patients.models import Patient, PatientStatus, Triage
from app.planning.names import planned_routes
from app.planning.problem.recent_calls import recent_calls
from app.planning.problem.situation import (
    HospitalState,
    Job,
    OpenIncident,
    Policy,
    Situation,
    TargetOverrides,
    UnitState,
    WaitingPatient,
)
from app.planning.schemas import PlanBody, Target
from app.planning.store.plans import latest_plan
from app.units.models import Unit

INCIDENT_FIELDS = (
    "id lat lon severity requires work_minutes unit_minutes deadline together reported_at number"
)
# Settings take any weight above 0, but the solvers divide by it.
LEAST_WEIGHT = 1e-9
IS_WAITING = (Patient.status == PatientStatus.WAITING) & (Patient.triage != Triage.BLACK)
OPEN_INCIDENTS = listing(Incident, IS_OPEN).with_only_columns(
    *(getattr(Incident, name) for name in (*INCIDENT_FIELDS.split(), *TargetOverrides._fields))
)
PATIENT_CALLS = listing(
    Patient,
    Patient.status.in_([PatientStatus.WAITING, PatientStatus.ASSIGNED]),
    Patient.triage != Triage.BLACK,
).with_only_columns(Patient.id, Patient.triage, Patient.reported_at)
RECALLS = RECALLED_SINCE.with_only_columns(
    Assignment.unit_id, Assignment.incident_id, Assignment.patient_id
)
RECALLS_REMEMBERED = timedelta(hours=6)


def take_snapshot(ctx: OperationContext, last: PlanBody | None = None) -> Situation:
    """Read all that planning needs. Pass the latest plan as `last` to save reading it again."""
    hospitals = ctx.all(Hospital)
    beds = ledger(ctx, hospitals)
    waiting = ctx.all(Patient, IS_WAITING)
    incidents = _incidents(ctx)
    return Situation(
        now=ctx.now,
        policy=_policy(ctx),
        terrain=terrain_of(ctx),
        units=_units(ctx, beds),
        incidents=incidents,
        patients=[_patient(patient, ctx.operation) for patient in waiting],
        hospitals={each.id: _hospital(each, beds[each.id]) for each in hospitals},
        last_routes=planned_routes(last or latest_plan(ctx)),
        recalls=_recalls(ctx),
        recent_calls=recent_calls(ctx, incidents),
        overdue_at=_overdue_at(ctx, incidents),
    )


def _policy(ctx: OperationContext) -> Policy:
    values = {name: getattr(ctx.operation, name) for name in Policy._fields}
    for name in ("severity_weights", "triage_weights"):
        values[name] = {key: max(weight, LEAST_WEIGHT) for key, weight in values[name].items()}
    return Policy(**values)


def _overdue_at(ctx: OperationContext, incidents: list[OpenIncident]) -> dict[Target, datetime]:
    limits = {key: timedelta(minutes=wait) for key, wait in ctx.operation.overdue_minutes.items()}
    return {
        Target(each.id): each.reported_at + limits[str(each.severity)]
        for each in incidents
        if each.reported_at
    } | {
        Target(None, row.id): row.reported_at + limits[row.triage.planned_as]
        for row in ctx.run(PATIENT_CALLS)
    }


def _recalls(ctx: OperationContext) -> frozenset[tuple[int, Target]]:
    rows = ctx.run(RECALLS, since=ctx.now - RECALLS_REMEMBERED)
    return frozenset((unit_id, Target(*target)) for unit_id, *target in rows)


def _incidents(ctx: OperationContext) -> list[OpenIncident]:
    """Read the open incidents as plain rows, which is faster: there may be thousands."""
    work = work_at_incidents(ctx, IS_OPEN)
    return [_incident(row, work.get(row.id, [])) for row in ctx.run(OPEN_INCIDENTS).all()]


def _incident(row: Any, jobs: list[Assignment]) -> OpenIncident:
    met_by: dict[int, list[str]] = {}
    for job in jobs:
        met_by.setdefault(job.unit_id, []).extend(needs_covered(job))
    return OpenIncident(
        id=row.id,
        place=Point(row.lat, row.lon),
        severity=row.severity,
        needs=needs_left(row, jobs) if jobs else row.requires,
        met_by=met_by,
        work_minutes=row.work_minutes,
        unit_minutes=row.unit_minutes,
        deadline=row.deadline,
        overrides=_overrides(row),
        together=row.together,
        requires=row.requires,
        reported_at=row.reported_at,
        number=row.number,
    )


def _patient(patient: Patient, operation: Operation) -> WaitingPatient:
    return WaitingPatient(
        id=patient.id,
        place=patient.place,
        triage=patient.triage.planned_as.value,
        service_minutes=patient.minutes_on_scene_in(operation),
        requires=patient.requires,
        trapped_in=_trapped_in(patient),
        overrides=_overrides(patient),
        incident_id=patient.incident_id,
    )


def _trapped_in(patient: Patient | None) -> int | None:
    return patient.incident_id if patient and patient.trapped else None


def _overrides(record: Incident | Patient) -> TargetOverrides:
    return TargetOverrides(record.pinned_unit_ids, record.forbidden_unit_ids, record.first)


def _hospital(hospital: Hospital, beds: Beds) -> HospitalState:
    return HospitalState(
        id=hospital.id,
        name=hospital.name,
        place=hospital.place,
        beds_free=beds.free,
        handover_minutes=hospital.handover_minutes,
        specialities=hospital.specialities,
        is_receiving=hospital.is_receiving,
    )


def _units(ctx: OperationContext, beds: dict[int, Beds]) -> list[UnitState]:
    live = live_jobs(ctx)
    journeys = journeys_of(ctx, live)
    bedless = _without_a_bed(live, beds)
    jobs: defaultdict[int, list[Job]] = defaultdict(list)
    for job in live:
        jobs[job.unit_id].append(_job(job, job.id in bedless, ctx.operation))
    on_the_way = {job.unit_id: journeys[job.id] for job in live if job.id in journeys}
    return [
        _unit(unit, tuple(jobs[unit.id]), on_the_way.get(unit.id))
        for unit in ctx.all(Unit)
        if unit.is_usable or jobs[unit.id]
    ]


def _without_a_bed(live: list[Assignment], beds: dict[int, Beds]) -> set[int]:
    """Ids of the jobs that exceed their hospital's beds: confirmed overflows, then the newest."""
    over = {hospital_id: each.over for hospital_id, each in beds.items()}
    bedless = set()
    for job in sorted(live, key=lambda job: (job.overflow, job.id), reverse=True):
        if job.hospital_id and over[job.hospital_id]:
            over[job.hospital_id] -= 1
            bedless.add(job.id)
    return bedless


def _unit(unit: Unit, jobs: tuple[Job, ...], journey: Journey | None) -> UnitState:
    return UnitState(
        id=unit.id,
        name=unit.name,
        kind=unit.kind,
        place=journey.origin if journey else unit.place,
        home=Point(unit.home_lat, unit.home_lon),
        mover=Mover(unit.speed_kmh, unit.air),
        capabilities=unit.offers,
        pace=unit.pace,
        in_service=unit.is_usable,
        shift_end=unit.shift_end,
        rest_until=unit.rest_until,
        jobs=jobs,
        under_way_since=journey.since if journey else None,
    )


def _job(job: Assignment, over_capacity: bool, operation: Operation) -> Job:
    target = job.target
    if isinstance(target, Incident):
        minutes, deadline = target.minutes_for(job.unit_id, job.unit.pace), target.deadline
    else:
        minutes, deadline = target.minutes_on_scene_in(operation), None
    return Job(
        id=job.id,
        status=job.status,
        status_at=job.status_at,
        target=Target(job.incident_id, job.patient_id),
        place=target.place,
        work_minutes=minutes,
        expected_finish=job.expected_finish,
        deadline=deadline,
        trapped_in=_trapped_in(job.patient),
        hospital_id=job.hospital_id,
        over_capacity=over_capacity,
        triage=job.patient.triage.planned_as.value if job.patient else None,
        pack_up_minutes=job.pack_up_minutes,
    )
