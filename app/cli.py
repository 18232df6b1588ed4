"""The `turnout` command."""

import gc
import os
import sys
from importlib import metadata
from typing import Annotated

import typer

from app.commands import (
    accounts,
    backup,
    bench,
    demo,
    doctor,
    exporting,
    importing,
    maps,
    serve,
    simulate,
    solve,
    worker,
)
from app.core.errors import Refusal

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(demo.demo)
cli.command()(serve.serve)
cli.command()(worker.worker)
cli.command()(doctor.doctor)
cli.add_typer(accounts.token, name="token")
cli.add_typer(accounts.user, name="user")
cli.add_typer(maps.maps, name="map")
cli.command()(backup.backup)
cli.command()(backup.restore)
cli.command("import")(importing.import_file)
cli.command("import-operation")(exporting.import_operation)
cli.command()(exporting.export)
cli.command()(solve.solve)
cli.command()(solve.methods)
cli.command()(simulate.simulate)
cli.command()(bench.bench)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"Turnout {metadata.version('turnout')}")
        raise typer.Exit


Version = Annotated[
    bool,
    typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version."),
]


@cli.callback()
def turnout(version: Version = False) -> None:
    """Turnout keeps the least harmful dispatch plan current."""


def main() -> None:
    # At the usual 700, the collector spends a second of each start on sweeping libraries.
    gc.set_threshold(100_000)
    # After each matrix product its threads would spin, on cores that the server and planners need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        cli()
    except Refusal as refusal:
        print(f"Error: {refusal.detail}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # spares the last sweep too
