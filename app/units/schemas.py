from typing import Annotated

from pydantic import Field

from app.core.schemas import (
    Distinct,
    Ids,
    Input,
    Key,
    Latitude,
    Longitude,
    Name,
    Number,
    Time,
    omitted,
)
from app.units.models import UnitKind


class UnitChange(Input):
    name: Name = omitted()
    kind: UnitKind = omitted()
    lat: Latitude = omitted()
    lon: Longitude = omitted()
    position_at: Time = omitted()
    home_lat: Latitude = omitted()
    home_lon: Longitude = omitted()
    capabilities: Annotated[list[Key], Field(max_length=64), Distinct] = Field(default=[])
    speed_kmh: Annotated[float, Field(ge=0.1, le=1000), Number] = 40
    pace: Annotated[float, Field(ge=0.01, le=100), Number] = Field(
        default=1, description="Multiplies work times: 1.5 takes half as long again"
    )
    air: bool = Field(default=False, description="Flies straight, whatever the roads")
    in_service: bool = True
    status_at: Time = omitted()
    retired: bool = Field(default=False, description="Has left the operation")
    shift_end: Time | None = None
    rest_until: Time | None = Field(
        default=None, description="It finishes its jobs, and is planned again from this time on"
    )
    external_ref: Name | None = None


class NewUnit(UnitChange):
    """Its home is where it starts, unless given."""

    name: Name
    kind: UnitKind = UnitKind.RESCUE
    lat: Latitude
    lon: Longitude


class Overrides(Input):
    """What a dispatcher tells the planner about an incident or a patient."""

    pinned_unit_ids: Ids = Field(default=[], description="These units must go")
    forbidden_unit_ids: Ids = Field(default=[], description="These units must not")
    first: bool = Field(default=False, description="Comes before a unit's other planned stops")
