"""Check supposed changes against the operation, and fill in what they leave open."""

import numpy as np

from app.capabilities.service import catalogue, require_known
from app.closures.service import coverage, road_at
from app.core.errors import Invalid
from app.core.wording import counted, listed
from app.dispatch.jobs import live_jobs
from app.geo.point import Point, as_array, great_circle_km
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.planning.questions.suppositions import (
    AddBeds,
    AddHospital,
    AddUnits,
    Change,
    CloseRoad,
    LoseHospital,
    RemoveUnits,
    Reweigh,
    Somewhere,
)
from app.planning.questions.wording import and_more
from app.units.models import Unit, UnitKind

ROAD_WITHIN_METRES = 60


def resolved(ctx: OperationContext, changes: list[Change]) -> list[Change]:
    """Complete changes, so that what is applied later is exactly what was tried."""
    done: list[Change] = []
    for number, change in enumerate(changes):
        try:
            done.append(_resolved(ctx, change, done))
        except Invalid as fault:
            raise Invalid(f"changes.{number}.{fault.field}", fault.message) from None
    return done


def described(ctx: OperationContext, change: Change) -> str:
    """Of a resolved change."""
    match change:
        case AddUnits():
            what = "ambulance" if change.kind == UnitKind.AMBULANCE else "unit"
            skills = f" for {listed(change.capabilities)}" if change.capabilities else ""
            return f"{counted(change.count, f'more {what}')}{skills}"
        case RemoveUnits():
            names = [ctx.get(Unit, unit_id).name for unit_id in change.unit_ids]
            return f"Without {listed(names) if len(names) <= 3 else and_more(names[0], len(names))}"
        case AddHospital():
            return f"{change.name} with {change.beds} beds"
        case LoseHospital():
            return f"Without {ctx.get(Hospital, change.hospital_id).name}"
        case AddBeds():
            return f"{change.beds} more beds at {ctx.get(Hospital, change.hospital_id).name}"
        case CloseRoad():
            return f"{change.name} closed"
        case Reweigh():
            parts = [f"{key} {weight:g}" for key, weight in change.triage_weights.items()]
            parts += [
                f"severity {key}: {weight:g}" for key, weight in change.severity_weights.items()
            ]
            parts += [f"objective {change.ambulance_objective}"] * bool(change.ambulance_objective)
            return f"Weights: {', '.join(parts) or 'as they are'}"


def arrival_point(ctx: OperationContext, wanted: Somewhere) -> Point:
    """Where outside help starts: as given, or at the most central home, incident or patient."""
    if given := _point(wanted):
        return given
    places = [Point(unit.home_lat, unit.home_lon) for unit in ctx.all(Unit, ~Unit.retired)]
    places = places or [each.place for each in (*ctx.all(Incident), *ctx.all(Patient))]
    if not places:
        raise Invalid("lat", "is needed, because the operation has no places yet")
    positions = as_array(places)
    return places[great_circle_km(positions, np.median(positions, axis=0)).argmin()]


def _resolved(ctx: OperationContext, change: Change, earlier: list[Change]) -> Change:
    match change:
        case AddUnits():
            require_known(catalogue(ctx), change.capabilities, "capabilities")
            if change.kind == UnitKind.RESCUE and not change.capabilities:
                raise Invalid("capabilities", "a rescue unit needs at least one")
            return change.model_copy(update=arrival_point(ctx, change)._asdict())
        case RemoveUnits():
            gone = {key for it in earlier if isinstance(it, RemoveUnits) for key in it.unit_ids}
            return change.model_copy(update={"unit_ids": _leavers(ctx, change, gone)})
        case LoseHospital() | AddBeds():
            hospital = ctx.referenced(Hospital, change.hospital_id, "hospital_id")
            if isinstance(change, AddBeds) and hospital.beds is None:
                raise Invalid("hospital_id", f"{hospital.name} is already planned as having room")
        case CloseRoad():
            return _with_geometry(ctx, change)
    return change


def _leavers(ctx: OperationContext, change: RemoveUnits, gone: set[int]) -> list[int]:
    if change.unit_ids:
        return [ctx.referenced(Unit, unit_id, "unit_ids").id for unit_id in change.unit_ids]
    busy = {job.unit_id for job in live_jobs(ctx)}
    units = [
        unit
        for unit in ctx.all(Unit, Unit.kind == change.kind)
        if unit.is_usable
        and unit.id not in gone
        and change.capability in (None, *unit.capabilities)
    ]
    if len(units) < change.count:
        raise Invalid("count", f"is more than the {len(units)} of that kind in service")
    units.sort(key=lambda unit: (unit.id in busy, len(unit.capabilities), -unit.id))
    return [unit.id for unit in units[: change.count]]


def _with_geometry(ctx: OperationContext, change: CloseRoad) -> CloseRoad:
    if change.geometry:
        name = change.name or next(iter(coverage(ctx, change.geometry).roads), "Marked area")
        return change.model_copy(update={"name": name})
    point = _point(change)
    if point is None:
        raise Invalid("geometry", "give a geometry, or lat and lon")
    road = road_at(ctx, point, ROAD_WITHIN_METRES)
    if road is None:
        raise Invalid("lat", f"the map has no road within {ROAD_WITHIN_METRES} m of there")
    return change.model_copy(update={"geometry": road.geometry, "name": change.name or road.name})


def _point(wanted: Somewhere) -> Point | None:
    if wanted.lat is None and wanted.lon is None:
        return None
    if wanted.lat is None or wanted.lon is None:
        raise Invalid("lat" if wanted.lat is None else "lon", "give both lat and lon, or neither")
    return Point(wanted.lat, wanted.lon)
