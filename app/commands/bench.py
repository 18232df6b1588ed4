"""The `bench` command. It needs no database, and writes only to its output folder."""

import math
from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated

import typer

from app.core.errors import Invalid

if TYPE_CHECKING:
    from rich.console import Console

    from solvers.bench.suite import Options, Result, Table


class SuiteName(StrEnum):
    RESCUE = "rescue"
    AMBULANCE = "ambulance"
    SCHRYEN = "schryen"
    RAUCHECKER = "rauchecker"
    SINGLE = "single"
    WEX2014 = "wex2014"
    WEX2013 = "wex2013"
    TALARICO = "talarico"
    PROOFS = "proofs"
    LARGE = "large"
    TOTAL = "total"


def bench(
    suites: Annotated[list[SuiteName] | None, typer.Argument(help="By default, all.")] = None,
    out: Annotated[Path, typer.Option(help="The folder for tables and plot.")] = Path(
        "bench-results"
    ),
    instances: Annotated[int, typer.Option(min=1, help="Problems of each family and size.")] = 2,
    time_limit: Annotated[float, typer.Option(min=0.01, help="The longest run, in seconds.")] = 1,
    seed: Annotated[int, typer.Option(min=0, help="Seeds the problems and the methods.")] = 0,
    threads: Annotated[int | None, typer.Option(min=1, help="By default, what helps.")] = None,
    cpsat: Annotated[
        bool, typer.Option("--cpsat", help="Also run the solvers of OR-Tools.")
    ] = False,
) -> None:
    """Compare the methods on problems made by the papers' recipes."""
    from rich.console import Console

    import solvers
    from solvers.bench import report
    from solvers.bench.suite import Options

    _check(out, time_limit, cpsat)
    messages = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
    solvers.warm_up(messages.print)
    options, results = Options(instances, time_limit, seed, threads, cpsat), {}
    for name in dict.fromkeys(suite.value for suite in suites or SuiteName):
        results[name] = _run(name, options, messages)
        _show(report.SUITES[name].table(results[name]))
        written = report.write(out, results)  # After each suite, so an interrupt loses little.
    messages.print(f"Wrote {', '.join(map(str, written))}.")


def _check(out: Path, time_limit: float, cpsat: bool) -> None:
    if not math.isfinite(time_limit):
        raise Invalid("--time-limit", "must be a finite number of seconds")
    if cpsat and not find_spec("ortools"):
        raise Invalid("--cpsat", "needs OR-Tools; install Turnout with its `cpsat` extra")
    try:
        out.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
    except OSError as error:
        raise Invalid("--out", f"cannot write to {out}: {error.strerror}") from None


def _run(name: str, options: "Options", console: "Console") -> "list[Result]":
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from solvers.bench.report import SUITES
    from solvers.bench.suite import Trial, measure

    trials = list(SUITES[name].trials(options))
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}")
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        refresh_per_second=2,
    )
    task = bar.add_task(name, total=len(trials))

    def announce(trial: Trial) -> None:
        bar.update(task, description=f"{name}: {trial.family}, {trial.method}")

    results: list[Result] = []
    with bar:
        for result in measure(trials, options, announce):
            results.append(result)
            bar.advance(task)
            if not console.is_terminal and len(results) % math.ceil(len(trials) / 5) == 0:
                console.print(f"{name}: {len(results)} of {len(trials)} runs")
    return results


def _show(table: "Table") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column
    from rich.table import Table as Grid

    first, *others = table.header
    columns = [Column(first, no_wrap=True), *(Column(name, justify="right") for name in others)]
    grid = Grid(
        *columns, title=table.title, title_justify="left", box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1)
    )
    for row in table.rows:
        grid.add_row(*row)
    Console(emoji=False).print(grid)
