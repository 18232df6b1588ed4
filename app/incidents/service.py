from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import bindparam, func

from app.capabilities.models import Capability
from app.capabilities.service import catalogue, require_known
from app.core.errors import Invalid
from app.geo.point import Point, great_circle_km
from app.incidents.models import Incident, IncidentStatus
from app.incidents.schemas import IncidentFields, NewIncident
from app.journal import service as journal
from app.operations.context import OperationContext, listing
from app.operations.places import require_real_place, require_unused_refs
from app.units.models import Unit
from app.units.schemas import Overrides
from app.units.service import check_overrides

IS_OPEN = Incident.status == IncidentStatus.OPEN
REPORTABLE_FIELDS = IncidentFields.model_fields.keys() - Overrides.model_fields.keys()

NEARBY_KM = 0.2
# From a position that is only a guess, such as the middle of a village.
NEAR_A_GUESS_KM = 1
RECENTLY = timedelta(hours=2)
RECENT_IN_BAND = listing(
    Incident,
    IS_OPEN,
    Incident.lat.between(bindparam("south"), bindparam("north")) | Incident.unverified,
    Incident.reported_at >= bindparam("since"),
).with_only_columns(Incident.id, Incident.lat, Incident.lon, Incident.unverified)
LAST_NUMBER = listing(Incident).order_by(None).with_only_columns(func.max(Incident.number))


def require_room_for_incidents(ctx: OperationContext, count: int) -> None:
    ctx.require_room(Incident, IS_OPEN, adding=count, limit=ctx.settings.max_open_incidents)


def create_incidents(ctx: OperationContext, batch: Sequence[NewIncident]) -> list[Incident]:
    require_room_for_incidents(ctx, len(batch))
    require_unused_refs(ctx, Incident, [new.external_ref for new in batch])
    known = catalogue(ctx)
    incidents = [_build(ctx, new, known) for new in batch]
    # Writers take turns, so nobody else can take these numbers.
    for number, incident in enumerate(incidents, (ctx.run(LAST_NUMBER).scalar() or 0) + 1):
        incident.number = number
    ctx.session.add_all(incidents)
    ctx.session.flush()
    for incident in incidents:
        summary = f"{incident.title} reported, severity {incident.severity}"
        journal.log_creation(ctx, incident, summary=summary, at=incident.reported_at)
    return incidents


def create_incident(ctx: OperationContext, new: NewIncident) -> Incident:
    return create_incidents(ctx, [new])[0]


def edit_incident(ctx: OperationContext, incident: Incident, change: IncidentFields) -> set[str]:
    """Only the record: `dispatch.updates.update_incident` also opens and closes it."""
    values = change.model_dump(include=change.model_fields_set - {"status", "outcome"})
    require_real_place(values, incident)
    if change.external_ref != incident.external_ref:
        require_unused_refs(ctx, Incident, [change.external_ref])
    if "reported_at" in values:
        values["reported_at"] = ctx.past(change.reported_at, "reported_at")
    if Point(values.get("lat", incident.lat), values.get("lon", incident.lon)) != incident.place:
        values.setdefault("unverified", False)
    if "unit_minutes" in values:
        values["unit_minutes"] = _unit_minutes(ctx, incident.unit_minutes | change.unit_minutes)
    if values.keys() & {"requires", "work_minutes"}:
        kept = None if incident.work_is_default else incident.work_minutes
        needs = values.get("requires", incident.requires)
        values |= estimate(
            catalogue(ctx),
            needs,
            values.get("work_minutes", kept),
            ctx.operation.usual_work_minutes,
        )
    changed = journal.change(ctx, incident, values)
    if changed & {"pinned_unit_ids", "forbidden_unit_ids"}:
        _check_overrides(ctx, incident)
    return changed


def estimate(
    known: Mapping[str, Capability],
    needs: Iterable[str],
    minutes: float | None,
    own_times: Mapping[str, float] | None = None,
) -> dict[str, Any]:
    """The work fields for these needs: the minutes given, or the longest that a need takes."""
    require_known(known, needs, "requires")
    usual = max((own_times or {}).get(key, known[key].work_minutes) for key in needs)
    return {
        "work_minutes": usual if minutes is None else minutes,
        "work_is_default": minutes is None,
    }


def estimate_afresh(ctx: OperationContext) -> None:
    """After the usual times have changed, for open incidents without an estimate of their own."""
    known, own_times = catalogue(ctx), ctx.operation.usual_work_minutes
    for incident in ctx.all(Incident, IS_OPEN):
        if incident.work_is_default:
            journal.change(ctx, incident, estimate(known, incident.requires, None, own_times))


def merge_chain(ctx: OperationContext, incident: Incident) -> list[Incident]:
    """The incident, the one that it was merged into, and so on. The last is the survivor."""
    chain = [incident]
    while (into_id := chain[-1].merged_into_id) and all(each.id != into_id for each in chain):
        chain.append(ctx.get(Incident, into_id))
    return chain


def similar_incidents(ctx: OperationContext, place: Point) -> list[Incident]:
    """Open incidents close by and just reported, nearest first: perhaps the same event."""
    degrees = NEARBY_KM / 110
    south, north = place.lat - degrees, place.lat + degrees
    rows = ctx.run(RECENT_IN_BAND, south=south, north=north, since=ctx.now - RECENTLY)
    found = np.array([tuple(row) for row in rows]).reshape(-1, 4)
    distances = great_circle_km(np.array(place), found[:, 1:3])
    is_near = distances <= np.where(found[:, 3], NEAR_A_GUESS_KM, NEARBY_KM)
    by_distance = sorted(zip(distances[is_near], found[is_near, 0], strict=True))
    return [ctx.get(Incident, int(key)) for _, key in by_distance]


def _build(ctx: OperationContext, new: NewIncident, known: Mapping[str, Capability]) -> Incident:
    ctx.actor.limit_fields(new.model_fields_set, REPORTABLE_FIELDS)
    values = new.model_dump() | estimate(
        known, new.requires, new.work_minutes, ctx.operation.usual_work_minutes
    )
    require_real_place(values)
    values["reported_at"] = ctx.past(new.reported_at, "reported_at")
    values["unit_minutes"] = _unit_minutes(ctx, new.unit_minutes)
    incident = Incident(**values, operation_id=ctx.operation_id, created_at=ctx.now)
    _check_overrides(ctx, incident)
    return incident


def _unit_minutes(ctx: OperationContext, minutes: Mapping[str, float | None]) -> dict[str, float]:
    for unit_id in minutes:
        ctx.referenced(Unit, int(unit_id), "unit_minutes")
    return {unit_id: value for unit_id, value in minutes.items() if value is not None}


def _check_overrides(ctx: OperationContext, incident: Incident) -> None:
    check_overrides(ctx, None, incident.pinned_unit_ids, incident.forbidden_unit_ids)
    for unit in (ctx.get(Unit, unit_id) for unit_id in incident.pinned_unit_ids):
        if incident.requires.keys().isdisjoint(unit.offers):
            raise Invalid("pinned_unit_ids", f"{unit.name} has nothing that this incident needs")
