"""Which picture lies under an operation's map."""

import html
import re
from functools import lru_cache

from sqlalchemy import select

from app.core.context import Context
from app.core.errors import NotFound
from app.geo.bundle import TILES
from app.geo.importer import OSM_ATTRIBUTION
from app.geo.tiles.archive import Archive
from app.maps import store
from app.maps.models import InstalledMap, Slot
from app.maps.schemas import Basemap, OperationMap
from app.maps.service import installed
from app.operations.context import OperationContext

# From the top down. No picture of the real world fits the fictional town.
PREFERENCE = {"imported": (Slot.ONLINE, Slot.PMTILES, Slot.IMPORTED), "demo": (Slot.DEMO,)}

_archives = lru_cache(maxsize=4)(Archive)


def operation_map(ctx: OperationContext) -> OperationMap:
    roads, pictures = installed(ctx, Slot(ctx.operation.map)), _pictures(ctx)
    basemap = None
    for picture in reversed(pictures):
        above = _describe(ctx, picture)
        above.beneath = basemap if above.kind == "raster" else None
        basemap = above
    bounds = pictures[-1].details.get("bounds") if pictures else None
    return OperationMap(name=roads.name if roads else None, bounds=bounds, basemap=basemap)


def online_origin(ctx: OperationContext) -> str | None:
    """The one outside host that the operation's pages may load images from."""
    online = installed(ctx, Slot.ONLINE)
    if online is None or Slot.ONLINE not in PREFERENCE[ctx.operation.map]:
        return None
    scheme, _, host, *_ = online.details["url"].split("/")
    return f"{scheme}//{host.replace('{s}', '*')}"


def archive_by_key(ctx: Context, key: str) -> Archive:
    found = ctx.session.scalar(select(InstalledMap).filter_by(key=key))
    if found is None or found.slot == Slot.ONLINE:
        raise NotFound("This map is no longer installed.")
    return _archives(store.folder_of(ctx, found) / TILES)


def _pictures(ctx: OperationContext) -> list[InstalledMap]:
    return [found for slot in PREFERENCE[ctx.operation.map] if (found := installed(ctx, slot))]


def _describe(ctx: Context, picture: InstalledMap) -> Basemap:
    if picture.slot == Slot.ONLINE:
        return Basemap(kind="raster", **picture.details)
    archive = archive_by_key(ctx, picture.key)
    credit = html.unescape(re.sub(r"<[^>]*>", "", archive.attribution[:2000]))
    return Basemap(
        kind="vector" if archive.is_vector else "raster",
        url=f"/api/v1/maps/tiles/{picture.key}/{{z}}/{{x}}/{{y}}",
        max_zoom=archive.max_zoom,
        attribution=credit or OSM_ATTRIBUTION,
        layers=archive.layers,
    )
