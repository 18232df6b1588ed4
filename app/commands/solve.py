"""The `solve` and `methods` commands. They need no database and leave no state."""

import json
import sys
import textwrap
from pathlib import Path
from typing import Annotated, NoReturn

import typer


def solve(
    files: Annotated[list[Path], typer.Argument(help="Problems in JSON.", readable=False)],
    method: Annotated[str, typer.Option(help="See `turnout methods`.")] = "auto",
    time_limit: Annotated[
        float, typer.Option(min=0, help="Seconds a problem, without reading and compiling.")
    ] = 1,
    seed: Annotated[int, typer.Option(help="Seeds the random choices.")] = 0,
    threads: Annotated[
        int | None, typer.Option(min=1, help="At most this many; by default, what helps.")
    ] = None,
) -> None:
    """Solve problem files, and print a line of JSON for each."""
    import solvers
    from solvers.compiling import prepare

    for path in files:
        try:
            problem = solvers.read(path)
        except solvers.ProblemError as error:
            _refuse(str(error))
        try:
            if method in solvers.methods(problem.kind):
                prepare(problem.package, method, report=_say)
            solution = solvers.solve(problem, method, time_limit, seed, threads=threads)
        except solvers.SolverError as error:
            _refuse(f"{path}: {error}")
        print(json.dumps(solution.to_dict(), allow_nan=False), flush=True)


def methods() -> None:
    """List the methods for each kind of problem."""
    import solvers

    for kind in solvers.KINDS:
        names = " ".join(solvers.methods(kind))
        lines = textwrap.wrap(names, width=96, break_on_hyphens=False)
        print(f"{kind}:", *lines, sep="\n  ")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _refuse(message: str) -> NoReturn:
    _say(f"Error: {message}")
    raise typer.Exit(2)
