"""The `import` command."""

import gc
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.commands.support import COMMAND_LINE, open_database
from app.core.errors import Invalid, NotFound, Refusal

if TYPE_CHECKING:
    from app.core.database import Database
    from app.exchange.importing.schemas import ImportReport
    from app.exchange.importing.service import Upload


class Subject(StrEnum):
    INCIDENTS = "incidents"
    UNITS = "units"
    HOSPITALS = "hospitals"
    PATIENTS = "patients"


def _option(name: str, metavar: str | None, explanation: str) -> Any:
    return typer.Option(name, metavar=metavar, help=explanation, show_default=False)


Repeated = list[str] | None


def import_file(
    kind: Annotated[Subject, typer.Argument(metavar="KIND", help=", ".join(Subject))],
    file: Annotated[Path, typer.Argument(help="CSV, xlsx, JSON, KML, GPX or a zipped shapefile.")],
    operation: Annotated[str, _option("--operation", "SLUG", "The operation to import into.")],
    column: Annotated[
        Repeated, _option("--column", "FIELD=HEADER", "A field's column. FIELD= reads none.")
    ] = None,
    default: Annotated[
        Repeated, _option("--default", "FIELD=VALUE", "The value for rows that give none.")
    ] = None,
    value_map: Annotated[
        Repeated, _option("--map", "FIELD:TEXT=VALUE", "What a text in a field's column means.")
    ] = None,
    where: Annotated[
        Repeated, _option("--where", "HEADER=TEXT", "Keep such rows; HEADER!=TEXT drops them.")
    ] = None,
    day_first: Annotated[
        bool | None, _option("--day-first/--month-first", None, "How to read 03/04/2026.")
    ] = None,
    lon_first: Annotated[
        bool | None, _option("--lon-first/--lat-first", None, "The order in a position column.")
    ] = None,
    time_zone: Annotated[
        str | None, _option("--time-zone", "ZONE", "For times without an offset.")
    ] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Such as cp1250.")] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "A sheet, or a file in a ZIP.")] = None,
    skip_bad_rows: Annotated[
        bool, _option("--skip-bad-rows", None, "Import the rows that have no errors.")
    ] = False,
    remembered: Annotated[
        bool, _option("--remembered", None, "Start from the last import with these headers.")
    ] = False,
    create: Annotated[bool, _option("--create", None, "Create the operation if needed.")] = False,
    dry_run: Annotated[bool, _option("--dry-run", None, "Report, but change nothing.")] = False,
    crs: Annotated[
        str | None, _option("--crs", "EPSG:CODE", "The projected grid that positions are in.")
    ] = None,
    separator: Annotated[
        str | None, _option("--separator", "SIGN", "Between the cells: a character, or tab.")
    ] = None,
    skip_row: Annotated[list[int] | None, _option("--skip-row", "N", "Leave this row out.")] = None,
    all_facilities: Annotated[
        bool, _option("--all-facilities", None, "Also hospitals that take no emergencies.")
    ] = False,
) -> None:
    """Import incidents, units, hospitals or patients from a file."""
    from app.commands.import_flags import parse_filters, parse_pairs, parse_value_maps
    from app.commands.import_output import print_report
    from app.exchange.importing.schemas import ImportOptions, Kind
    from app.exchange.importing.service import Upload

    # What an import allocates is needed until the process ends, so collecting only costs time.
    gc.disable()
    options = ImportOptions.parse(
        columns=parse_pairs("--column", "FIELD=HEADER", column or []),
        defaults=parse_pairs("--default", "FIELD=VALUE", default or []),
        values=parse_value_maps(value_map or []),
        filters=parse_filters(where or []),
        day_first=day_first,
        lon_first=lon_first,
        time_zone=time_zone,
        encoding=encoding,
        sheet=sheet,
        skip_bad_rows=skip_bad_rows,
        remembered=remembered,
        crs=crs,
        separator=separator,
        skip_rows=skip_row or [],
        all_facilities=all_facilities,
    )
    data, database = _contents(file), open_database()
    _require_operation(database, operation, create, dry_run, time_zone)
    try:
        report = _run(database, operation, Upload(Kind(kind), file.name, data, options), dry_run)
    except Refusal as refusal:
        raise Refusal(f"{file}: {refusal.detail}") from refusal
    print_report(file, report, dry_run)
    # Spares the collection that Python would still make on its way out.
    gc.freeze()
    if not report.ready:
        sys.exit(2)


def _contents(file: Path) -> bytes:
    from app.exchange.reading.limits import MAX_BYTES

    try:
        with file.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise Invalid(str(file), f"cannot be read: {error.strerror}") from error


def _require_operation(
    database: "Database", slug: str, create: bool, dry_run: bool, time_zone: str | None
) -> None:
    from app.operations.schemas import NewOperation
    from app.operations.service import create_operation, find_operation, visible_operations

    with database.read(COMMAND_LINE) as ctx:
        if find_operation(ctx, slug):
            return
        slugs = [each.slug for each in ctx.session.scalars(visible_operations(ctx))]
    if not create or dry_run:
        others = f" The operations are: {', '.join(slugs)}." if slugs else ""
        how = "A dry run creates none." if create else "Add --create to make it."
        raise NotFound(f"There is no operation {slug!r}. {how}{others}")
    new = NewOperation.parse(slug=slug, name=slug, time_zone=time_zone or "UTC")
    with database.write(COMMAND_LINE) as ctx:
        create_operation(ctx, new)
    print(f"Created the operation {slug}, in the time zone {new.time_zone}.")


def _run(database: "Database", slug: str, upload: "Upload", dry_run: bool) -> "ImportReport":
    from app.exchange.importing import service
    from app.exchange.importing.reports import NotImported
    from app.operations.service import enter

    draft = service.prepare(database, COMMAND_LINE, slug, upload)
    if dry_run:
        with database.read(COMMAND_LINE) as ctx:
            return service.rehearse(enter(ctx, slug), upload, draft)[0]
    try:
        with database.write(COMMAND_LINE) as ctx:
            return service.commit(enter(ctx, slug), upload, draft)
    except NotImported as refusal:
        return refusal.report
