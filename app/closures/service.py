from datetime import datetime

from app.closures.models import CLOSED, Closure
from app.closures.schemas import ClosureChange, Coverage, Geometry, NewClosure
from app.core.errors import Invalid
from app.geo.point import Point
from app.geo.roads.obstacles import Obstacle
from app.journal import service as journal
from app.maps.service import Terrain, bundle_of, open_terrain
from app.operations.context import OperationContext

MOST_ACTIVE = 1000
UNNAMED = "Unnamed road"

_IS_ACTIVE = Closure.active.is_(True)


def active_closures(ctx: OperationContext) -> list[Closure]:
    return ctx.all(Closure, _IS_ACTIVE)


def terrain_of(ctx: OperationContext) -> Terrain:
    """The operation's map with its closures, as plain data for `travel_for`."""
    closures = active_closures(ctx)
    obstacles = (each for closure in closures for each in closure.obstacles(closure.factor))
    return open_terrain(ctx).with_obstacles(*obstacles)


def road_at(ctx: OperationContext, point: Point, within_metres: float = 40) -> NewClosure | None:
    """A closure of just the road at a point, from junction to junction."""
    bundle = bundle_of(ctx)
    section = bundle.roads.section_at(point, within_metres) if bundle else None
    if section is None:
        return None
    line = {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in section.path]}
    return NewClosure.parse(name=_printable(section.name) or UNNAMED, geometry=line)


def coverage(ctx: OperationContext, geometry: Geometry) -> Coverage:
    """The first call in a process loads the road network: make it outside a write."""
    bundle = bundle_of(ctx)
    if bundle is None:
        warning = "No map is imported, so plans use straight lines and cannot avoid this."
        return Coverage(roads=[], warning=warning)
    names = bundle.roads.roads_under(Obstacle.of(geometry.model_dump()))
    if not names:
        return Coverage(roads=[], warning="This covers no road, so it changes no plan.")
    return Coverage(roads=[_printable(name) for name in names if name] or [UNNAMED], warning=None)


def create_closure(ctx: OperationContext, new: NewClosure) -> Closure:
    _require_room(ctx)
    _require_future(ctx, new.until)
    name = new.name or _named_after(coverage(ctx, new.geometry).roads)
    values = new.model_dump() | {"name": name, "active": True, "created_at": ctx.now}
    closure = Closure(**values, operation_id=ctx.operation_id)
    ctx.session.add(closure)
    ctx.session.flush()
    journal.log_creation(ctx, closure, summary=f"{name} {state_in_words(closure.factor)}")
    return closure


def update_closure(ctx: OperationContext, closure: Closure, change: ClosureChange) -> None:
    values = change.given()
    active = values.get("active", closure.active)
    if active:
        _require_future(ctx, values.get("until"))
    if active and not closure.active:
        _require_room(ctx)
        if "until" not in values and has_run_out(ctx, closure):
            values["until"] = None
    action, summary = "updated", None
    if closure.active and not active:
        action, summary = "reopened", f"{closure.name} reopened"
    elif active and (factor := values.get("speed_factor", closure.speed_factor)) != closure.factor:
        summary = f"{closure.name} {state_in_words(factor)}"
    journal.change(ctx, closure, values, action=action, summary=summary)


def has_run_out(ctx: OperationContext, closure: Closure) -> bool:
    return closure.until is not None and closure.until <= ctx.now


def reopen_expired(ctx: OperationContext) -> None:
    for closure in active_closures(ctx):
        if has_run_out(ctx, closure):
            summary = f"{closure.name} reopened at the set time"
            values, at = {"active": False}, closure.until
            journal.change(ctx, closure, values, action="reopened", summary=summary, at=at)


def state_in_words(factor: float) -> str:
    return "closed" if factor == CLOSED else f"slowed to {factor * 100:.0f} % of the usual speed"


def _require_room(ctx: OperationContext) -> None:
    ctx.require_room(Closure, _IS_ACTIVE, adding=1, limit=MOST_ACTIVE)


def _require_future(ctx: OperationContext, until: datetime | None) -> None:
    if until is not None and until <= ctx.now:
        raise Invalid("until", f"is in the past: it is now {ctx.now:%Y-%m-%d %H:%M} UTC")


def _named_after(roads: list[str]) -> str:
    if len(roads) > 2:
        return f"{roads[0]} and {len(roads) - 1} more roads"
    return " and ".join(roads) or "Marked area"


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name)).strip()
