"""Start an exercise: `prepare` does the slow part, outside any write, and `start` stores it."""

from dataclasses import dataclass
from itertools import count
from typing import Any

from app.call_types.service import offered_call_types
from app.core.actor import Actor
from app.core.context import Context
from app.core.database import Database
from app.core.errors import Forbidden, Invalid
from app.exercise import clock, cues
from app.exercise.fleet import Fleet, copied_fleet, scenario_fleet
from app.exercise.models import Exercise
from app.exercise.region import Region, busiest
from app.exercise.scenarios import SCENARIOS
from app.exercise.scenarios.own_calls import with_call_types
from app.exercise.schemas import NewExercise
from app.exercise.script import Happening, write_script
from app.geo import town
from app.geo.bundle import Bundle
from app.geo.point import Point
from app.hospitals.service import create_hospitals
from app.maps import store
from app.maps.install import install_demo_map
from app.maps.models import Slot
from app.maps.service import installed
from app.maps.terrain import open_bundle
from app.operations.context import OperationContext
from app.operations.schemas import NewOperation, OperationChange
from app.operations.service import create_operation, find_operation
from app.units.service import create_units

COPIED_SETTINGS = OperationChange.model_fields.keys() - {"name", "archived", "auto_dispatch"}


@dataclass(frozen=True)
class Prepared:
    request: NewExercise
    settings: dict[str, Any]
    fleet: Fleet
    script: list[Happening]


def prepare(database: Database, actor: Actor, new: NewExercise) -> Prepared:
    require_all_operations(actor)
    with database.read(actor) as ctx:
        settings, fleet = _copy(ctx, new) if new.fleet_from else ({"map": new.map or "demo"}, None)
    if settings["map"] == Slot.DEMO:
        install_demo_map(database)
    with database.read(actor) as ctx:
        found = installed(ctx, Slot(settings["map"]))
        bundle = open_bundle(store.folder_of(ctx, found)) if found else None
    if bundle is None and fleet is None:
        raise Invalid("map", "no map is imported; import one, or choose the demo town")
    scenario = SCENARIOS[new.scenario]
    region = Region(bundle, _centre(new, settings["map"], bundle, fleet))
    fleet = fleet or scenario_fleet(scenario, region)
    if new.call_types:
        capabilities = {key for unit in fleet.rescue_units for key in unit.capabilities}
        with database.read(actor) as ctx:
            scenario = with_call_types(scenario, offered_call_types(ctx), capabilities)
    return Prepared(new, settings, fleet, write_script(scenario, new.seed, region, fleet))


def start(outside: Context, prepared: Prepared) -> OperationContext:
    """The calls from before its start are already waiting."""
    new = prepared.request
    operation = NewOperation(
        **prepared.settings,
        slug=new.slug or free_slug(outside, new.scenario),
        name=new.name or f"{SCENARIOS[new.scenario].name} exercise",
        exercise=True,
        auto_dispatch=new.auto_dispatch,
    )
    ctx = create_operation(outside, operation)
    clock.set_speed(ctx, new.speed)
    clock.wind(ctx)
    create_units(ctx, prepared.fleet.units)
    create_hospitals(ctx, prepared.fleet.hospitals)
    values = new.model_dump(include={"scenario", "seed", "estimate_error"})
    ctx.session.add(Exercise(**values, operation_id=ctx.operation_id, started_at=ctx.now))
    cues.schedule(ctx, prepared.script)
    cues.play_due(ctx)
    return ctx


def require_all_operations(actor: Actor) -> None:
    if actor.operation_id is not None:
        raise Forbidden("This account is limited to one operation, so it cannot start another.")


def free_slug(ctx: Context, stem: str) -> str:
    slugs = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in slugs if find_operation(ctx, slug) is None)


def _copy(ctx: Context, new: NewExercise) -> tuple[dict[str, Any], Fleet]:
    source = find_operation(ctx, new.fleet_from or "")
    if source is None:
        raise Invalid("fleet_from", f"there is no operation {new.fleet_from!r}")
    if new.map not in (None, source.map):
        raise Invalid("map", f"the fleet of {source.name} is on the {source.map} map")
    fleet = copied_fleet(OperationContext.within(ctx, source))
    if not fleet.units:
        raise Invalid("fleet_from", f"{source.name} has no units to copy")
    return {name: getattr(source, name) for name in COPIED_SETTINGS}, fleet


def _centre(new: NewExercise, slot: str, bundle: Bundle | None, fleet: Fleet | None) -> Point:
    if (new.lat is None) != (new.lon is None):
        raise Invalid("lat" if new.lat is None else "lon", "give both lat and lon, or neither")
    if new.lat is not None and new.lon is not None:
        chosen = Point(new.lat, new.lon)
        if bundle and not fleet and bundle.places.nearest(chosen, within_km=3) is None:
            raise Invalid("lat", "the map has nothing within 3 km of this position")
        return chosen
    if fleet:
        return busiest(fleet.places)
    assert bundle is not None
    if slot == Slot.DEMO:
        return town.CENTRE
    west, south, east, north = bundle.manifest.bounds
    streets = [place.point for place in bundle.places.of_kind("street")]
    return busiest(streets or [Point((south + north) / 2, (west + east) / 2)])
