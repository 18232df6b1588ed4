"""The installation's maps."""

import shutil
from typing import Annotated
from uuid import uuid4

from fastapi import Path, Request, Response, UploadFile
from sqlalchemy import select

from app.core.actor import ADMINS, EVERYONE
from app.core.context import Context
from app.maps import basemap, service, store, uploads
from app.maps.models import InstalledMap, MapImport, Slot
from app.maps.schemas import ImportOut, MapOut, OnlineTiles
from app.web import transactions
from app.web.identity import actor_of
from app.web.limits import MEGABYTE
from app.web.paging import Page, Paging, each_as
from app.web.routing import RecordId, Router, allow
from app.web.runtime import runtime_of
from app.web.uploads import name_of

router = Router(prefix="/maps", tags=["Maps"])

LARGEST_UPLOAD = 1024 * MEGABYTE


@router.get("")
@allow(ADMINS)
def list_maps(ctx: Context, paging: Paging) -> Page[MapOut]:
    return paging.page(ctx, select(InstalledMap), each_as(MapOut))


@router.post("/imports", status_code=202, response_model=ImportOut)
@allow(ADMINS, max_body=LARGEST_UPLOAD)
def upload_map(request: Request, file: UploadFile) -> Response:
    """Start importing an OpenStreetMap extract or a PMTiles archive, and follow it by its `id`."""
    database = runtime_of(request).database
    name = name_of(file)
    upload, started = store.cache_folder(database.settings) / f".upload-{uuid4().hex}", []

    def announce(ctx: Context) -> ImportOut:
        job = uploads.announce_import(ctx, name or "upload")
        started.append(job.id)
        return uploads.describe_import(ctx, job)

    try:
        with upload.open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        response = transactions.write(request, announce)
        if started:  # not for a repeated request
            uploads.start_import(database, started[0], upload, actor_of(request))
        return response
    finally:
        if not started:
            upload.unlink(missing_ok=True)


@router.get("/imports/{import_id}")
@allow(ADMINS)
def get_import(ctx: Context, import_id: RecordId) -> ImportOut:
    return uploads.describe_import(ctx, ctx.get(MapImport, import_id))


@router.put("/online")
@allow(ADMINS)
def use_online_tiles(ctx: Context, tiles: OnlineTiles) -> MapOut:
    """Browsers then fetch the base map from this server. Roads and search stay as they are."""
    host = tiles.url.split("/")[2]
    return MapOut.model_validate(service.put(ctx, Slot.ONLINE, host, tiles.model_dump()))


@router.delete("/{slot}", status_code=204)
@allow(ADMINS)
def remove_map(ctx: Context, slot: Slot) -> None:
    service.remove(ctx, slot)


@router.get("/tiles/{key}/{z}/{x}/{y}", include_in_schema=False)
@allow(EVERYONE)
def get_tile(
    ctx: Context, key: Annotated[str, Path(pattern="^[0-9a-f]{32}$")], z: int, x: int, y: int
) -> Response:
    archive = basemap.archive_by_key(ctx, key)
    # Another map has another key, so a tile never changes.
    headers = {"Cache-Control": "private, max-age=31536000, immutable"}
    if (tile := archive.tile(z, x, y)) is None:
        return Response(status_code=204, headers=headers)
    if archive.is_gzipped:
        headers["Content-Encoding"] = "gzip"
    return Response(tile, media_type=archive.media_type, headers=headers)
