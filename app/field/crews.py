"""Each unit's jobs and planned stops, for its tablet and its order sheet."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from sqlalchemy import func, select

from app.closures.warnings import route_warnings
from app.contact.emergencies import IS_ONGOING
from app.contact.models import Emergency
from app.contact.schemas import EmergencyOut
from app.contact.silence import check_in_due
from app.dispatch.hazards import AT_RISK
from app.dispatch.jobs import live_jobs
from app.dispatch.models import Assignment, Status
from app.field.company import units_at
from app.field.scenes import Scenes, hospital_site
from app.field.schemas import Crew, CrewStop, Job
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext, listing
from app.patients.models import Patient, PatientStatus
from app.planning.schemas import Route, Stop
from app.planning.store.plans import latest_plan
from app.units.models import Unit

# A tablet that was out of reach must still learn that its job was recalled.
ENDED_JOBS_SHOWN = 5
ONGOING_EMERGENCIES = listing(Emergency, IS_ONGOING)


def crews(ctx: OperationContext, units: Sequence[Unit], *, most_planned: int) -> list[Crew]:
    scenes, routes = Scenes(ctx), {route.unit_id: route for route in latest_plan(ctx).routes}
    warnings = defaultdict(list)
    for warning in route_warnings(ctx):
        warnings[warning.assignment_id].append(warning.message)
    jobs = defaultdict(list)
    ids = [unit.id for unit in units]
    for job in (*_lately_ended(ctx, ids), *live_jobs(ctx, Assignment.unit_id.in_(ids))):
        jobs[job.unit_id].append(_job(scenes, job, routes.get(job.unit_id), warnings[job.id]))
    _add_company(ctx, jobs, routes.values())
    emergencies = ctx.few(Emergency, ONGOING_EMERGENCIES)
    in_danger = {each.unit_id: EmergencyOut.model_validate(each) for each in emergencies}
    return [
        Crew(
            id=unit.id,
            name=unit.name,
            kind=unit.kind,
            lat=unit.lat,
            lon=unit.lon,
            position_at=unit.position_at,
            in_service=unit.is_usable,
            jobs=jobs[unit.id],
            planned=list(
                islice(_planned(ctx, scenes, routes.get(unit.id), jobs[unit.id]), most_planned)
            ),
            check_in_due=check_in_due(ctx.operation, unit),
            emergency=in_danger.get(unit.id),
            rest_until=unit.rest_ends(ctx.now),
        )
        for unit in units
    ]


def _add_company(
    ctx: OperationContext, jobs: Mapping[int, list[Job]], routes: Collection[Route]
) -> None:
    active = {unit_id: job for unit_id in jobs for job in jobs[unit_id] if job.status in AT_RISK}
    incident_ids = {job.scene.incident_id for job in active.values() if job.scene.incident_id}
    there = units_at(ctx, incident_ids, routes)
    for unit_id, job in active.items():
        job.others = [other for other in there[job.scene.incident_id] if other.id != unit_id]


def _lately_ended(ctx: OperationContext, unit_ids: list[int]) -> list[Assignment]:
    latest_first = (Assignment.ended_at.desc(), Assignment.id.desc())
    age = func.row_number().over(partition_by=Assignment.unit_id, order_by=latest_first)
    has_ended = (Assignment.unit_id.in_(unit_ids), Assignment.ended_at.is_not(None))
    ranked = select(Assignment.id, age.label("age")).where(*has_ended).subquery()
    recent = Assignment.id.in_(select(ranked.c.id).where(ranked.c.age <= ENDED_JOBS_SHOWN))
    return list(ctx.session.scalars(ctx.select(Assignment, recent).order_by(*latest_first)))[::-1]


def _job(scenes: Scenes, job: Assignment, route: Route | None, warnings: list[str]) -> Job:
    stops = [stop for stop in route.stops if stop.assignment_id == job.id] if route else []
    at_scene = next((stop for stop in stops if not stop.hospital_id), None)
    at_hospital = next((stop for stop in stops if stop.hospital_id), None)
    return Job(
        **_times(at_scene, at_hospital),
        id=job.id,
        scene=scenes.of(job.target),
        hospital=hospital_site(job.hospital),
        status=job.status,
        steps=job.steps,
        course=job.course,
        expected_finish=job.expected_finish,
        warnings=warnings,
        acknowledged_at=job.acknowledged_at,
        warned_at=job.warned_at,
    )


def _planned(
    ctx: OperationContext, scenes: Scenes, route: Route | None, jobs: list[Job]
) -> Iterator[CrewStop]:
    """Without what has been dispatched or closed since the plan was made."""
    if route is None:
        return
    live = (job.scene for job in jobs if job.status not in (Status.DONE, Status.RECALLED))
    sent = {scene.incident_id for scene in live if not scene.patient_id}
    for stop in route.stops:
        if stop.is_planned and stop.incident_id not in sent and (target := _waiting(ctx, stop)):
            handover = route.hospital_stop(stop.patient_id) if stop.patient_id else None
            hospital = ctx.find(Hospital, handover.hospital_id or 0) if handover else None
            times = _times(stop, handover)
            yield CrewStop(**times, scene=scenes.of(target), hospital=hospital_site(hospital))


def _waiting(ctx: OperationContext, stop: Stop) -> Incident | Patient | None:
    if stop.incident_id and (incident := ctx.find(Incident, stop.incident_id)):
        return incident if incident.is_open else None
    if stop.patient_id and (patient := ctx.find(Patient, stop.patient_id)):
        return patient if patient.status == PatientStatus.WAITING else None
    return None


def _times(at_scene: Stop | None, at_hospital: Stop | None) -> dict[str, Any]:
    return {
        "arrive": arrival(at_scene),
        "finish": at_scene and at_scene.finish,
        "arrive_at_hospital": arrival(at_hospital),
    }


def arrival(stop: Stop | None) -> datetime | None:
    """Without a road, the plan's time is only a stand-in that nobody should count on."""
    return stop.arrive if stop and not stop.cut_off else None
