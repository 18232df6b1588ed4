"""The `map` commands."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from app.commands.support import COMMAND_LINE, open_database

maps = typer.Typer(no_args_is_help=True, help="Roads, base map and place search.")


class Removable(StrEnum):
    IMPORTED = "imported"
    PMTILES = "pmtiles"
    ONLINE = "online"


@maps.command("import")
def import_map(
    file: Annotated[Path, typer.Argument(help="An .osm.pbf, .osm or .pmtiles file.")],
    add_to: Annotated[
        str | None,
        typer.Option(metavar="SLUG", help="Add its hospitals and fire stations to this operation."),
    ] = None,
) -> None:
    """Build roads, a base map and a place search from an OpenStreetMap extract."""
    from rich.console import Console
    from rich.progress import Progress

    from app.maps.facilities import add_facilities, counts, facilities
    from app.maps.install import import_file, summary
    from app.operations.service import enter

    database = open_database()
    if add_to:
        with database.read() as ctx:
            enter(ctx, add_to)  # refuse a wrong name before the long wait
    with Progress(console=Console(stderr=True)) as bar:
        task = bar.add_task("Starting", total=1)
        installed = import_file(
            database,
            file,
            actor=COMMAND_LINE,
            progress=lambda stage, share: bar.update(task, description=stage, completed=share),
        )
        bar.update(task, description="Imported", completed=1)
    print(summary(installed))
    if add_to:
        with database.write(COMMAND_LINE) as ctx:
            inside = enter(ctx, add_to)
            offered = facilities(inside)
            added = add_facilities(inside, [each.ref for each in offered if each.suggested])
        print(
            f"Added to {add_to}: hospitals {len(added.hospital_ids)}, units {len(added.unit_ids)}."
        )
        if namesakes := [each.name for each in offered if each.has_namesake]:
            print(f"Left out, as it has hospitals of these names: {', '.join(namesakes)}.")
        if others := [each.name for each in offered if not (each.suggested or each.has_namesake)]:
            print(f"Left out, as they may take no emergencies: {', '.join(others)}.")
            print("Add those that do on the operation's Roads page.")
    elif installed.slot.has_roads:
        with database.read() as ctx:
            found = counts(ctx, installed)
        if found:
            print(f"Hospitals in it: {found['hospital']}. Fire stations: {found['fire_station']}.")
            print("Add them to an operation on its Roads page, or with --add-to SLUG.")


@maps.command("list")
def list_maps() -> None:
    """Show what is installed."""
    from app.geo.formats import GAINS_OF_IMPORTING_AGAIN
    from app.maps.models import Slot
    from app.maps.service import installed

    with open_database().read() as ctx:
        found = [each for slot in Slot if (each := installed(ctx, slot))]
        for each in found:
            print(f"{each.slot:<9} {each.installed_at:%Y-%m-%d %H:%M} UTC  {each.name}")
            if each.is_outdated:
                print(GAINS_OF_IMPORTING_AGAIN)
    if not found:
        print("No map is installed, so plans use straight lines.")


@maps.command()
def remove(slot: Removable) -> None:
    """Remove the imported map, a PMTiles base map, or the online tiles."""
    from app.maps import service
    from app.maps.models import Slot

    with open_database().write(COMMAND_LINE) as ctx:
        service.remove(ctx, Slot(slot))
