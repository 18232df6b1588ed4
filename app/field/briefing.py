"""The picture that a field tablet keeps."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from app.closures.journeys import journeys_of
from app.closures.service import terrain_of
from app.dispatch.jobs import live_jobs
from app.dispatch.models import ACTIVE, Assignment, Status
from app.field.crews import crews
from app.field.inbox import inbox
from app.field.scenes import Scenes
from app.field.schemas import Briefing, Crew, NearbyIncident, Way
from app.geo.point import Point, as_array, great_circle_km
from app.geo.travel import Mover, Route
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.maps.service import travel_for
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus
from app.units.models import Unit

PLANNED_SHOWN = 3
INCIDENTS_SHOWN = 30
# A post with more units than this gets no routes: its map would show none of them clearly.
MOST_ROUTED_UNITS = 20


def brief(ctx: OperationContext, unit_ids: Sequence[int] = ()) -> Briefing:
    """For these units, or else for all that the account acts for."""
    units = _units(ctx, unit_ids)
    views = crews(ctx, units, most_planned=PLANNED_SHOWN)
    if len(units) <= MOST_ROUTED_UNITS:
        _add_ways(ctx, views)
    return Briefing(
        now=ctx.now,
        clock_speed=ctx.operation.clock_speed,
        units=views,
        archived=ctx.operation.archived,
        incidents=_nearby(ctx, [unit.place for unit in units]),
        messages=inbox(ctx, [unit.id for unit in units]),
    )


def _units(ctx: OperationContext, unit_ids: Sequence[int]) -> list[Unit]:
    for unit_id in unit_ids:
        ctx.actor.require_unit(unit_id)
    if unit_ids:
        return [ctx.get(Unit, unit_id) for unit_id in dict.fromkeys(unit_ids)]
    return ctx.all(
        Unit, ~Unit.retired if ctx.actor.is_dispatcher else Unit.id.in_(ctx.actor.unit_ids)
    )


def _add_ways(ctx: OperationContext, views: list[Crew]) -> None:
    """Both legs of each active job, since the network may be gone by the second."""
    active = {job.id: job for crew in views for job in crew.jobs if job.status in ACTIVE}
    if not active:
        return
    jobs = ctx.all(Assignment, Assignment.id.in_(active))
    travel, journeys = travel_for(terrain_of(ctx)), journeys_of(ctx, jobs)
    for job in jobs:
        mover = Mover(job.unit.speed_kmh, job.unit.air)
        start = journeys[job.id].origin if job.id in journeys else job.unit.place
        if job.status.rank < Status.ON_SCENE.rank:
            active[job.id].way_to_scene = _way(travel.route(start, job.target.place, mover))
            start = job.target.place
        if job.hospital and not job.has_arrived:
            active[job.id].way_to_hospital = _way(travel.route(start, job.hospital.place, mover))


def _way(route: Route | None) -> Way:
    if route is None:
        return Way(path=[], estimated=False)
    path = [(round(lat, 5), round(lon, 5)) for lat, lon in route.path]
    return Way(path=path, estimated=route.estimated)


def _nearby(ctx: OperationContext, places: list[Point]) -> list[NearbyIncident]:
    distances = _nearest_incidents(ctx, places)
    unit_names = defaultdict(list)
    for job in live_jobs(ctx, Assignment.incident_id.in_(distances)):
        unit_names[job.incident_id].append(job.unit.name)
    waiting = ctx.select(
        Patient, Patient.incident_id.in_(distances), Patient.status == PatientStatus.WAITING
    )
    patients = Counter(ctx.session.scalars(waiting.with_only_columns(Patient.incident_id)))
    scenes = Scenes(ctx)
    incidents = {each.id: each for each in ctx.all(Incident, Incident.id.in_(distances))}
    return [
        NearbyIncident(
            **dict(scenes.of(incidents[incident_id])),
            km=km,
            reported_at=incidents[incident_id].reported_at,
            unit_names=unit_names[incident_id],
            patients_waiting=patients[incident_id],
        )
        for incident_id, km in distances.items()
    ]


def _nearest_incidents(ctx: OperationContext, places: list[Point]) -> dict[int, float | None]:
    """Kilometres by incident id, nearest first. A post without units gets the gravest."""
    query = ctx.select(Incident, IS_OPEN).with_only_columns(Incident.id, Incident.lat, Incident.lon)
    if not places:
        gravest = query.order_by(Incident.severity.desc(), Incident.id).limit(INCIDENTS_SHOWN)
        return dict.fromkeys(ctx.session.scalars(gravest))
    rows = ctx.session.connection().execute(query).all()
    table = np.fromiter(chain.from_iterable(rows), np.float64).reshape(-1, 3)
    ids, sites = table[:, 0], table[:, 1:]
    km = great_circle_km(sites[:, None], as_array(places)[None]).min(axis=1)
    nearest = np.lexsort((ids, km))[:INCIDENTS_SHOWN]
    return {int(ids[index]): round(float(km[index]), 2) for index in nearest}
