from typing import Annotated

from fastapi import Query, Request, Response

from app.closures import service
from app.closures.models import Closure
from app.closures.schemas import (
    ClosureChange,
    ClosureOut,
    Coverage,
    CreatedClosure,
    NewClosure,
    RoadOut,
    RouteWarning,
)
from app.closures.warnings import route_warnings
from app.core.actor import EVERYONE, RESPONDERS
from app.core.context import Context
from app.core.schemas import Latitude, Longitude
from app.geo.point import Point
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web import transactions
from app.web.identity import actor_of
from app.web.paging import Page, Paging, each_as, given
from app.web.routing import OPERATION, RecordId, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=f"{OPERATION}/closures", tags=["Closures"])


@router.get("")
@allow(EVERYONE)
def list_closures(
    ctx: OperationContext, paging: Paging, active: bool | None = None
) -> Page[ClosureOut]:
    query = ctx.select(Closure).filter_by(**given(active=active))
    return paging.page(ctx, query, each_as(ClosureOut))


@router.post("", status_code=201, response_model=CreatedClosure)
@allow(RESPONDERS)
def create_closure(request: Request, slug: str, new: NewClosure) -> Response:
    """Close or slow the roads that a GeoJSON line crosses or follows, or that a polygon covers."""
    with runtime_of(request).database.read(actor_of(request)) as ctx:
        covered = service.coverage(enter(ctx, slug), new.geometry)

    def create(ctx: Context) -> CreatedClosure:
        closure = ClosureOut.model_validate(service.create_closure(enter(ctx, slug), new))
        return CreatedClosure(**dict(closure), **dict(covered))

    return transactions.write(request, create)


@router.post("/preview")
@allow(RESPONDERS, writes=False)
def preview_closure(ctx: OperationContext, new: NewClosure) -> Coverage:
    """Which roads this would cover. Nothing is stored."""
    return service.coverage(ctx, new.geometry)


@router.get("/roads")
@allow(RESPONDERS)
def find_road(
    ctx: OperationContext,
    lat: Latitude,
    lon: Longitude,
    within_metres: Annotated[float, Query(gt=0, le=1000)] = 40,
) -> Page[RoadOut]:
    """The road at a point, if any, from junction to junction. As a closure it closes no other."""
    road = service.road_at(ctx, Point(lat, lon), within_metres)
    return Page(items=[RoadOut.model_validate(road)] if road else [], next=None)


@router.get("/warnings")
@allow(EVERYONE)
def list_route_warnings(ctx: OperationContext) -> Page[RouteWarning]:
    """Units whose present journey a closure has delayed or cut off."""
    return Page(items=route_warnings(ctx), next=None)


@router.get("/{closure_id}")
@allow(EVERYONE)
def get_closure(ctx: OperationContext, closure_id: RecordId) -> ClosureOut:
    return ClosureOut.model_validate(ctx.get(Closure, closure_id))


@router.patch("/{closure_id}")
@allow(RESPONDERS)
def change_closure(
    ctx: OperationContext, closure_id: RecordId, change: ClosureChange
) -> ClosureOut:
    closure = ctx.get(Closure, closure_id)
    service.update_closure(ctx, closure, change)
    return ClosureOut.model_validate(closure)


@router.delete("/{closure_id}", status_code=204)
@allow(RESPONDERS)
def reopen_closure(ctx: OperationContext, closure_id: RecordId) -> None:
    """The same as setting `active` to false: the roads reopen, and the record stays."""
    service.update_closure(ctx, ctx.get(Closure, closure_id), ClosureChange(active=False))
