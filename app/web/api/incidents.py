from functools import partial

from app.call_types.service import named_call_type
from app.calls.intake import take_call
from app.calls.schemas import Call
from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS
from app.core.schemas import Latitude, Longitude
from app.dispatch import merging
from app.dispatch.schemas import Merge
from app.dispatch.updates import update_incident
from app.dispatch.views import CreatedIncident, IncidentOut, incident_views
from app.geo.point import Point
from app.incidents import service
from app.incidents.models import Incident, IncidentStatus
from app.incidents.schemas import IncidentChange
from app.operations.context import OperationContext
from app.web.paging import Page, Paging, given
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/incidents", tags=["Incidents"])


@router.get("")
@allow(EVERYONE)
def list_incidents(
    ctx: OperationContext, paging: Paging, status: IncidentStatus | None = None
) -> Page[IncidentOut]:
    query = ctx.select(Incident).filter_by(**given(status=status))
    return paging.page(ctx, query, partial(incident_views, ctx))


@router.post("", status_code=201)
@allow(RESPONDERS)
def create_incident(ctx: OperationContext, new: Call) -> CreatedIncident:
    incident = take_call(ctx, new)
    nearby = service.similar_incidents(ctx, incident.place) if incident.is_open else []
    similar = [each.id for each in nearby if each is not incident]
    view = _view(ctx, incident)
    return CreatedIncident.model_construct(**dict(view), possible_duplicate_ids=similar)


@router.get("/similar")
@allow(RESPONDERS)
def list_similar_incidents(
    ctx: OperationContext, lat: Latitude, lon: Longitude
) -> Page[IncidentOut]:
    """Open incidents within 200 m that were reported in the last two hours, nearest first.

    One whose place is unverified counts within 1 km.
    """
    similar = service.similar_incidents(ctx, Point(lat, lon))
    return Page(items=incident_views(ctx, similar), next=None)


@router.get("/{incident_id}")
@allow(EVERYONE)
def get_incident(ctx: OperationContext, incident_id: RecordId) -> IncidentOut:
    return _view(ctx, ctx.get(Incident, incident_id))


@router.patch("/{incident_id}")
@allow(DISPATCHERS)
def change_incident(
    ctx: OperationContext, incident_id: RecordId, change: IncidentChange
) -> IncidentOut:
    """Closing an incident releases its units."""
    incident = ctx.get(Incident, incident_id)
    if change.call_type and change.call_type != incident.call_type:
        named_call_type(ctx, change.call_type)
    update_incident(ctx, incident, change)
    return _view(ctx, incident)


@router.post("/{incident_id}/merge")
@allow(DISPATCHERS)
def merge_incident(ctx: OperationContext, incident_id: RecordId, merge: Merge) -> IncidentOut:
    """Fold this duplicate into another incident."""
    incident = ctx.get(Incident, incident_id)
    merging.merge(ctx, incident, merge.into_id)
    return _view(ctx, incident)


@router.post("/{incident_id}/unmerge")
@allow(DISPATCHERS)
def unmerge_incident(ctx: OperationContext, incident_id: RecordId) -> IncidentOut:
    incident = ctx.get(Incident, incident_id)
    merging.unmerge(ctx, incident)
    return _view(ctx, incident)


def _view(ctx: OperationContext, incident: Incident) -> IncidentOut:
    return incident_views(ctx, [incident])[0]
