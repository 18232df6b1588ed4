"""The `export` and `import-operation` commands."""

from pathlib import Path
from typing import Annotated

import typer

from app.commands.support import COMMAND_LINE, open_database
from app.core.errors import Invalid

NAMES = "Such as incidents.csv, all.xlsx, map.geojson, rescue.json or operation.turnout."


def export(
    name: Annotated[str, typer.Argument(help=NAMES)],
    operation: Annotated[str, typer.Option(metavar="SLUG", show_default=False)],
    output: Annotated[Path | None, typer.Option(help="By default, a dated file here.")] = None,
) -> None:
    """Write a list, the map, a solver problem or a whole operation, and print the file's name."""
    from app.exchange.exports import files
    from app.operations.service import enter

    with open_database().read(COMMAND_LINE) as outer:
        ctx = enter(outer, operation)
        content = files.export(ctx, name)
        target = output or Path(files.download_name(ctx, name))
    try:
        target.write_bytes(content)
    except OSError as error:
        raise Invalid(str(target), f"cannot be written: {error.strerror}") from None
    print(target)


def import_operation(
    file: Path,
    slug: Annotated[str | None, typer.Option(help="In place of the one in the file.")] = None,
    name: Annotated[str | None, typer.Option(help="In place of the one in the file.")] = None,
) -> None:
    """Add a whole operation from the file that `export operation.turnout` wrote."""
    from app.exchange.archive.reading import read_archive
    from app.exchange.archive.restoring import Naming, restore

    naming, database = Naming.parse(slug=slug, name=name), open_database()
    megabytes = database.settings.max_operation_megabytes
    try:
        with file.open("rb") as stream:
            archive = read_archive(stream.read(megabytes * 2**20 + 1), megabytes)
        with database.write(COMMAND_LINE) as ctx:
            operation = restore(ctx, archive, naming).operation
    except OSError as error:
        raise Invalid(str(file), f"cannot be read: {error.strerror}") from None
    except Invalid as refusal:
        raise Invalid(str(file), refusal.message) from None
    counts = (f"{len(rows):,} {table}" for table, rows in archive.tables.items() if rows)
    print(f"Imported {operation.name} as {operation.slug}. Rows: {', '.join(counts)}.")
