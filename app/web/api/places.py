"""An operation's map, and finding things on it."""

from typing import Annotated

from fastapi import Query

from app.core.actor import DISPATCHERS, EVERYONE
from app.core.schemas import Latitude, Longitude
from app.geo.point import Point
from app.maps import basemap, facilities, locating
from app.maps.schemas import (
    AddedFacilities,
    ChosenFacilities,
    Facility,
    Locations,
    OperationMap,
    Surroundings,
)
from app.operations.context import OperationContext
from app.web.paging import Page
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=OPERATION, tags=["Maps"])


@router.get("/map")
@allow(EVERYONE)
def get_map(ctx: OperationContext) -> OperationMap:
    return basemap.operation_map(ctx)


@router.get("/places")
@allow(EVERYONE)
def find_places(
    ctx: OperationContext,
    q: Annotated[str, Query(max_length=2000)],
    limit: Annotated[int, Query(ge=1, le=1000)] = 8,
) -> Locations:
    """Streets, junctions, addresses and places, best first; or coordinates in any notation."""
    return locating.find_locations(ctx, q, limit)


@router.get("/places/at")
@allow(EVERYONE)
def describe_position(ctx: OperationContext, lat: Latitude, lon: Longitude) -> Surroundings:
    return locating.surroundings(ctx, Point(lat, lon))


@router.get("/map/facilities")
@allow(DISPATCHERS)
def list_facilities(ctx: OperationContext) -> Page[Facility]:
    """The hospitals and fire stations that the map knows."""
    return Page(items=facilities.facilities(ctx), next=None)


@router.post("/map/facilities", status_code=201)
@allow(DISPATCHERS)
def add_facilities(ctx: OperationContext, chosen: ChosenFacilities) -> AddedFacilities:
    """Add hospitals with unknown beds, and one fire unit at each station, unless added before."""
    return facilities.add_facilities(ctx, chosen.refs)
