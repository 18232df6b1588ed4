from collections import Counter
from collections.abc import Collection, Sequence
from datetime import datetime

from app.capabilities.service import catalogue, require_known
from app.core.errors import Invalid
from app.geo.point import Point
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.places import require_real_place, require_unused_refs
from app.units.models import Unit, UnitKind
from app.units.schemas import NewUnit, UnitChange

CREW_FIELDS = ("lat", "lon", "position_at", "in_service", "status_at", "shift_end")


def require_room_for_units(ctx: OperationContext, count: int) -> None:
    ctx.require_room(Unit, ~Unit.retired, adding=count, limit=ctx.settings.max_units)


def create_units(ctx: OperationContext, batch: Sequence[NewUnit]) -> list[Unit]:
    require_room_for_units(ctx, len(batch))
    require_unused_refs(ctx, Unit, [new.external_ref for new in batch])
    known = catalogue(ctx)
    units = []
    for new in batch:
        require_known(known, new.capabilities, "capabilities")
        values = new.model_dump() | {"home_lat": new.lat, "home_lon": new.lon} | new.given()
        require_real_place(values)
        values["position_at"] = ctx.past(new.position_at, "position_at")
        values["status_at"] = ctx.past(new.status_at, "status_at")
        units.append(Unit(**values, operation_id=ctx.operation_id))
    journal.add(ctx, *units)
    _warn_of_namesakes(ctx, units)
    return units


def create_unit(ctx: OperationContext, new: NewUnit) -> Unit:
    return create_units(ctx, [new])[0]


def edit_unit(ctx: OperationContext, unit: Unit, change: UnitChange) -> set[str]:
    """Only the record: `dispatch.updates.update_unit` also sees to the unit's jobs."""
    values = change.given()
    ctx.actor.require_unit(unit.id)
    ctx.actor.limit_fields(values, CREW_FIELDS)
    require_real_place(values, unit)
    if change.capabilities:
        require_known(catalogue(ctx), change.capabilities, "capabilities")
    if change.external_ref != unit.external_ref:
        require_unused_refs(ctx, Unit, [change.external_ref])
    if values.keys() & {"lat", "lon", "position_at"}:
        place = Point(values.pop("lat", unit.lat), values.pop("lon", unit.lon))
        _report_position(ctx, unit, place, ctx.past(values.pop("position_at", None), "position_at"))
    summary, at = None, ctx.past(values.pop("status_at", None), "status_at")
    if values.get("in_service", unit.in_service) != unit.in_service:
        if change.in_service and unit.has_had_a_break(at):
            unit.working_since = None
        unit.status_at = max(unit.status_at, at)
        summary = f"{unit.name} is {'back in' if change.in_service else 'out of'} service"
    elif values.keys() == {"rest_until"}:
        until = change.rest_until and change.rest_until.astimezone(ctx.operation.zone)
        summary = f"{unit.name} " + (f"rests until {until:%H:%M}" if until else "ends its rest")
    changed = journal.change(ctx, unit, values, summary=summary, at=at)
    if changed & {"name", "retired"}:
        _warn_of_namesakes(ctx, [unit])
    return changed


def _warn_of_namesakes(ctx: OperationContext, units: Sequence[Unit]) -> None:
    names = ctx.session.scalars(ctx.select(Unit, ~Unit.retired).with_only_columns(Unit.name))
    uses = Counter("".join(name.casefold().split()) for name in names)
    for name in dict.fromkeys(unit.name for unit in units if not unit.retired):
        if uses["".join(name.casefold().split())] > 1:
            ctx.warn("name_taken", f"Another unit is also called {name}. They are easy to confuse.")


def place_unit(ctx: OperationContext, unit: Unit, place: Point, at: datetime, why: str) -> None:
    values = {"lat": place.lat, "lon": place.lon, "position_at": at}
    journal.change(ctx, unit, values, action="moved", summary=f"{unit.name} {why}", at=at)


def _report_position(ctx: OperationContext, unit: Unit, place: Point, at: datetime) -> None:
    """A report that arrives late is journalled, but does not replace a newer one."""
    if at >= unit.position_at:
        place_unit(ctx, unit, place, at, "has a new position")
        return
    late = {"reported_lat": (None, place.lat), "reported_lon": (None, place.lon)}
    summary = f"{unit.name}: an earlier position arrived late"
    journal.log(ctx, unit, "late_position", summary, changes=late, at=at)


def check_overrides(
    ctx: OperationContext,
    kind: UnitKind | None,
    pinned: Collection[int],
    forbidden: Collection[int],
) -> None:
    """`kind` is what a pinned unit must be, if that matters."""
    for field, unit_ids in (("pinned_unit_ids", pinned), ("forbidden_unit_ids", forbidden)):
        for unit_id in unit_ids:
            unit = ctx.referenced(Unit, unit_id, field)
            if unit_id in pinned and unit_id in forbidden:
                raise Invalid(field, f"{unit.name} cannot be both pinned and forbidden")
            if unit_id in pinned and kind not in (None, unit.kind):
                raise Invalid(field, f"{unit.name} is not of the kind {kind}")
