"""A map's files in the database, where all machines and backups see them, and in the cache."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

from sqlalchemy import delete, select

from app.core.context import Context
from app.core.database import Database
from app.core.settings import Settings
from app.maps.models import InstalledMap, MapChunk

CHUNK_BYTES = 4 * 1024 * 1024
ABANDONED_AFTER = timedelta(days=1)


def cache_folder(settings: Settings) -> Path:
    folder = settings.data_dir.resolve() / "map-cache"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def workspace(settings: Settings) -> Iterator[Path]:
    """An empty folder on the cache's disk, gone afterwards unless it was moved into place."""
    with tempfile.TemporaryDirectory(prefix=".", dir=cache_folder(settings)) as scratch:
        folder = Path(scratch, "map")
        folder.mkdir()
        yield folder


def store_files(database: Database, folder: Path) -> str:
    """Copy a workspace into the database and move it into the cache. Returns its new key."""
    key = uuid4().hex
    for path in sorted(folder.iterdir()):
        with path.open("rb") as file:
            position = 0
            while data := file.read(CHUNK_BYTES):
                with database.write() as ctx:
                    names = {"key": key, "file": path.name, "position": position}
                    ctx.session.add(MapChunk(**names, stored_at=ctx.wall_time, data=data))
                position += 1
    folder.rename(cache_folder(database.settings) / key)
    return key


def discard_files(ctx: Context, key: str) -> None:
    """Also clears away whatever an interrupted import left behind."""
    unused = MapChunk.key.not_in(select(InstalledMap.key))
    abandoned = unused & (MapChunk.stored_at < ctx.wall_time - ABANDONED_AFTER)
    ctx.session.execute(delete(MapChunk).where((MapChunk.key == key) | abandoned))


def folder_of(ctx: Context, installed: InstalledMap) -> Path:
    """The map's files on this machine, unpacked on first use."""
    folder = cache_folder(ctx.settings) / installed.key
    if not folder.is_dir():
        _unpack(ctx, installed.key, folder)
        prune_cache(ctx)
    return folder


def prune_cache(ctx: Context) -> None:
    """The newest of the unused folders stays, since a plan under way may still be reading it."""
    in_use = set(ctx.session.scalars(select(InstalledMap.key)))
    with suppress(FileNotFoundError):  # another process is pruning too
        unused = [
            path for path in cache_folder(ctx.settings).glob("[!.]*") if path.name not in in_use
        ]
        for path in sorted(unused, key=lambda path: path.stat().st_mtime)[:-1]:
            shutil.rmtree(path, ignore_errors=True)


def _unpack(ctx: Context, key: str, target: Path) -> None:
    chunks = select(MapChunk.file, MapChunk.position).filter_by(key=key).order_by(MapChunk.position)
    with workspace(ctx.settings) as folder:
        for name, position in ctx.session.execute(chunks).all():
            chunk = select(MapChunk.data).filter_by(key=key, file=name, position=position)
            with (folder / Path(name).name).open("ab") as file:
                file.write(ctx.session.scalars(chunk).one())
        try:
            folder.rename(target)
        except OSError:
            if not target.is_dir():  # otherwise another process was quicker
                raise
