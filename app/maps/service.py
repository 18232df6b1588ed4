"""Which maps are installed, and which of them an operation uses."""

from typing import Any
from uuid import uuid4

from sqlalchemy import select

from app.core.context import Context
from app.core.errors import NotFound
from app.geo.bundle import Bundle
from app.journal import service as journal
from app.maps import store
from app.maps.models import InstalledMap, Slot
from app.maps.terrain import Terrain, open_bundle, travel_for
from app.operations.context import OperationContext
from app.operations.models import Operation

__all__ = ["Terrain", "bundle_of", "installed", "open_terrain", "put", "remove", "travel_for"]


def installed(ctx: Context, slot: Slot) -> InstalledMap | None:
    return ctx.session.scalar(select(InstalledMap).filter_by(slot=slot))


def open_terrain(ctx: OperationContext) -> Terrain:
    """As the map has it now. `closures.service.terrain_of` adds the operation's closures."""
    bundle = bundle_of(ctx)
    if bundle is None:
        return Terrain(None, (), ctx.operation.detour_factor)
    closed = bundle.closed_at(ctx.now.astimezone(ctx.operation.zone))
    return Terrain(bundle.folder, closed, ctx.operation.detour_factor)


def bundle_of(ctx: OperationContext) -> Bundle | None:
    """The operation's map, with its `places`, `roads` and `manifest`."""
    found = installed(ctx, Slot(ctx.operation.map))
    return open_bundle(store.folder_of(ctx, found)) if found else None


def put(
    ctx: Context, slot: Slot, name: str, details: dict[str, Any], key: str | None = None
) -> InstalledMap:
    """Replace what the slot holds. `key` is from `store.store_files`, for a map that has files."""
    if old := installed(ctx, slot):
        _delete(ctx, old)
    key = key or uuid4().hex
    new = InstalledMap(slot=slot, name=name, key=key, details=details, installed_at=ctx.wall_time)
    ctx.session.add(new)
    ctx.session.flush()
    _announce(ctx, new, "installed")
    return new


def remove(ctx: Context, slot: Slot) -> None:
    old = installed(ctx, slot)
    if old is None:
        raise NotFound(f"There is no {slot} map.")
    _announce(ctx, old, "removed")
    _delete(ctx, old)


def _delete(ctx: Context, old: InstalledMap) -> None:
    store.discard_files(ctx, old.key)
    ctx.session.delete(old)
    ctx.session.flush()


def _announce(ctx: Context, changed: InstalledMap, action: str) -> None:
    """Once for the installation, and once in each operation that uses the map."""
    summary = f"{changed.label} {action}"
    journal.log(ctx, changed, action, summary)
    used_as = Slot.DEMO if changed.slot == Slot.DEMO else Slot.IMPORTED
    for operation in ctx.session.scalars(select(Operation).filter_by(map=used_as.value)).all():
        inside = OperationContext.within(ctx, operation)
        journal.log(inside, changed, action, summary, replans=changed.slot.has_roads)
