"""The units and hospitals that an exercise starts with."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from random import Random
from typing import Any

from app.exercise.region import Region, nearest_first
from app.exercise.scenarios.recipe import Scenario, UnitType
from app.geo.places import Place
from app.geo.point import Point
from app.hospitals.models import Hospital
from app.hospitals.schemas import NewHospital
from app.operations.context import OperationContext
from app.units.models import Unit, UnitKind
from app.units.schemas import NewUnit

# From the largest hospital down.
SPECIALITIES = (["trauma", "burns", "children"], ["trauma"], ["children"])
STAND_IN_STATIONS = 3


@dataclass(frozen=True)
class Fleet:
    units: list[NewUnit]
    hospitals: list[NewHospital]

    @property
    def rescue_units(self) -> list[NewUnit]:
        return [unit for unit in self.units if unit.kind == UnitKind.RESCUE]

    @property
    def places(self) -> list[Point]:
        return [Point(unit.lat, unit.lon) for unit in self.units]


def scenario_fleet(scenario: Scenario, region: Region) -> Fleet:
    """The same for every seed, at the map's own stations and hospitals where it has them."""
    random = Random(scenario.key)
    types = [(each, UnitKind.RESCUE) for each in scenario.rescue_units]
    types.append((scenario.ambulances, UnitKind.AMBULANCE))
    homes = {each.station: _stations(each.station, region, random) for each, _ in types}
    units = [
        _unit(each, kind, number, next(homes[each.station]))
        for each, kind in types
        for number in range(1, each.units + 1)
    ]
    return Fleet(units, _hospitals(scenario, region, random))


def copied_fleet(source: OperationContext) -> Fleet:
    """Every unit at its home and on duty, and every hospital as it last reported."""
    unit_fields = ("name", "kind", "capabilities", "speed_kmh", "pace", "air")
    hospital_fields = ("name", "lat", "lon", "beds", "address", "specialities", "handover_minutes")
    return Fleet(
        [
            NewUnit(**_fields(unit, unit_fields), lat=unit.home_lat, lon=unit.home_lon)
            for unit in source.all(Unit, ~Unit.retired)
        ],
        [
            NewHospital(**_fields(hospital, hospital_fields))
            for hospital in source.all(Hospital, ~Hospital.closed)
        ],
    )


def _fields(record: Unit | Hospital, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _stations(kind: str, region: Region, random: Random) -> Iterator[Point]:
    stations = region.landmarks(kind) or region.landmarks("fire_station")
    stations = stations or [_anywhere(region, random) for _ in range(STAND_IN_STATIONS)]
    return cycle(station.point for station in nearest_first(stations, region.centre))


def _unit(unit_type: UnitType, kind: UnitKind, number: int, home: Point) -> NewUnit:
    return NewUnit(
        name=f"{unit_type.name} {number}",
        kind=kind,
        lat=home.lat,
        lon=home.lon,
        capabilities=list(unit_type.capabilities),
        speed_kmh=unit_type.speed_kmh,
        pace=unit_type.pace,
    )


def _hospitals(scenario: Scenario, region: Region, random: Random) -> list[NewHospital]:
    places = nearest_first(region.landmarks("hospital"), region.centre)
    places.sort(key=lambda place: -(place.beds or 0))
    for number in range(1, len(scenario.beds) - len(places) + 1):
        places.append(_anywhere(region, random)._replace(name=f"Field Hospital {number}"))
    return [
        NewHospital(
            name=place.name or "Hospital",
            lat=place.point.lat,
            lon=place.point.lon,
            beds=beds,
            specialities=specialities,
        )
        for place, beds, specialities in zip(places, scenario.beds, SPECIALITIES, strict=False)
    ]


def _anywhere(region: Region, random: Random) -> Place:
    return region.site_near([region.centre], 3, random)
