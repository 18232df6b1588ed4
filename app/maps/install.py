"""Builds maps and installs them. The old map stays until the new one is whole."""

import hashlib
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import app.geo
from app.core.actor import Actor
from app.core.database import SYSTEM, Database
from app.core.errors import Invalid
from app.geo import town
from app.geo.bundle import TILES, Manifest
from app.geo.errors import MapError
from app.geo.importer import Progress, build_bundle
from app.geo.tiles.archive import Archive, is_archive
from app.maps import service, store
from app.maps.models import InstalledMap, Slot
from solvers.cache import cache_root

BUILDING_SHARE = 0.97


def import_file(
    database: Database,
    source: Path,
    name: str | None = None,
    actor: Actor = SYSTEM,
    progress: Progress = lambda stage, share: None,
) -> InstalledMap:
    """Install an OpenStreetMap extract, or a PMTiles archive as the picture for it."""
    name = name or source.name
    with store.workspace(database.settings) as folder:
        try:
            slot, details = _build(source, folder, progress)
        except MapError as error:
            raise Invalid(name, f"{error}. Nothing was changed.") from error
        except OSError as error:
            raise Invalid(name, f"{error.strerror}. Nothing was changed.") from error
        progress("Storing the map", BUILDING_SHARE)
        key = store.store_files(database, folder)
    with database.write(actor) as ctx:
        installed = service.put(ctx, slot, name, details, key)
    with database.read() as ctx:
        store.prune_cache(ctx)
    return installed


def install_demo_map(database: Database) -> None:
    """Make sure that the fictional town is there, for operations whose `map` is `demo`."""
    with database.read() as ctx:
        if service.installed(ctx, Slot.DEMO):
            return
    with store.workspace(database.settings) as folder:
        _fill_with_town(folder)
        details = Manifest.read(folder)._asdict()
        key = store.store_files(database, folder)
    with database.write() as ctx:
        service.put(ctx, Slot.DEMO, town.NAME, details, key)


def summary(installed: InstalledMap) -> str:
    if not installed.slot.has_roads:
        return f"{installed.name} is now the base map."
    counts = "{road_km:,.0f} km of road, {junctions:,} junctions and {places:,} places"
    return f"{installed.name} is installed: {counts.format(**installed.details)}."


def _build(source: Path, folder: Path, progress: Progress) -> tuple[Slot, dict[str, object]]:
    if is_archive(source):
        bounds = Archive(source).bounds
        shutil.copyfile(source, folder / TILES)
        return Slot.PMTILES, {"bounds": bounds}
    manifest = build_bundle(
        source, folder, lambda stage, share: progress(stage, share * BUILDING_SHARE)
    )
    return Slot.IMPORTED, manifest._asdict()


def _fill_with_town(folder: Path) -> None:
    """The town follows from the code alone, so the user's cache keeps it as it does kernels."""
    sources = sorted(Path(app.geo.__file__).parent.rglob("*.py"))
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    kept = cache_root() / f"town-{version}"
    if kept.is_dir():
        shutil.copytree(kept, folder, dirs_exist_ok=True)
        return
    from app.geo.town.generate import write_town  # lays out the river as it is imported

    extract = folder.with_name("town.osm.pbf")
    write_town(extract)
    build_bundle(extract, folder, attribution=town.ATTRIBUTION)
    with suppress(OSError):  # a read-only home, or another process was quicker
        kept.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
            shutil.copytree(folder, Path(scratch, "town")).rename(kept)
