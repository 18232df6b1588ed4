"""The changes that a “What if” can suppose."""

from typing import Annotated, Literal

from pydantic import Field

from app.closures.schemas import Geometry
from app.core.schemas import (
    Distinct,
    Id,
    Ids,
    Input,
    Key,
    Latitude,
    Longitude,
    Name,
    Number,
    Specialities,
)
from app.operations.schemas import SeverityKey, TriageKey, Weight
from app.units.models import UnitKind

Count = Annotated[int, Field(ge=1, le=100), Number]
BedCount = Annotated[int, Field(ge=0, le=100_000), Number]


class Somewhere(Input):
    lat: Latitude | None = None
    lon: Longitude | None = None


class AddUnits(Somewhere):
    """Without a position, they start at the most central unit's home."""

    type: Literal["add_units"]
    kind: UnitKind = UnitKind.RESCUE
    capabilities: Annotated[list[Key], Field(max_length=64), Distinct] = Field(default=[])
    count: Count = 1
    speed_kmh: Annotated[float, Field(ge=0.1, le=1000), Number] = 40
    air: bool = False
    name: Name | None = None


class RemoveUnits(Input):
    """These units, or else `count` of a kind, idle ones first. Dispatched work is finished."""

    type: Literal["remove_units"]
    unit_ids: Ids = Field(default=[])
    kind: UnitKind = UnitKind.RESCUE
    capability: Key | None = None
    count: Count = 1


class AddHospital(Input):
    type: Literal["add_hospital"]
    lat: Latitude
    lon: Longitude
    name: Name = "Field hospital"
    beds: BedCount = 20
    specialities: Specialities = Field(default=[])


class LoseHospital(Input):
    type: Literal["lose_hospital"]
    hospital_id: Id


class AddBeds(Input):
    type: Literal["add_beds"]
    hospital_id: Id
    beds: BedCount


class CloseRoad(Somewhere):
    """A GeoJSON line or area, or else the road or bridge at a position."""

    type: Literal["close_road"]
    geometry: Geometry | None = None
    name: Name | None = None


class Reweigh(Input):
    type: Literal["weights"]
    triage_weights: dict[TriageKey, Weight] = Field(default={})
    severity_weights: dict[SeverityKey, Weight] = Field(default={})
    ambulance_objective: Literal["total", "latest"] | None = None


Change = AddUnits | RemoveUnits | AddHospital | LoseHospital | AddBeds | CloseRoad | Reweigh


class WhatIf(Input):
    changes: Annotated[list[Annotated[Change, Field(discriminator="type")]], Field(max_length=20)]
