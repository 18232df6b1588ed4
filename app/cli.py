"""The `turnout` command."""

import typer

from app.commands import solve

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(solve.solve)
cli.command()(solve.methods)


@cli.callback()
def turnout() -> None:
    """Turnout keeps the least harmful dispatch plan current."""


def main() -> None:
    cli()
