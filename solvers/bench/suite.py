"""What every suite of benchmarks is made of."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

import solvers
from solvers.bench.families import Recipe
from solvers.rescue.problem import RescueProblem

CP_SAT, ROUTING = "cp-sat", "or-routing"


@dataclass(frozen=True)
class Options:
    instances: int = 2
    time_limit: float = 1
    seed: int = 0
    threads: int | None = None
    cpsat: bool = False


class Trial(NamedTuple):
    """One method on one problem."""

    family: str
    instance: int
    recipe: Recipe
    method: str
    time_limit: float


class Result(NamedTuple):
    family: str
    instance: int
    method: str
    time_limit: float
    objective: float
    lower_bound: float | None
    optimal: bool
    seconds: float


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        rule = ["---", *["--:"] * (len(self.header) - 1)]
        lines = ["| " + " | ".join(row) + " |" for row in (self.header, rule, *self.rows)]
        return "\n".join([f"## {self.title}", "", *lines, ""])


class Suite(Protocol):
    def trials(self, options: Options) -> Iterable[Trial]: ...

    def table(self, results: Sequence[Result]) -> Table: ...


def measure(
    trials: Iterable[Trial], options: Options, announce: Callable[[Trial], object]
) -> Iterator[Result]:
    """Run the trials in turn. A problem depends only on its family, its number and the seed."""
    problem, made = None, None
    for trial in trials:
        announce(trial)
        if problem is None or made != trial[:2]:
            entropy = [options.seed, zlib.crc32(trial.family.encode()), trial.instance]
            problem, made = solvers.parse(trial.recipe(np.random.default_rng(entropy))), trial[:2]
        found = _solve(problem, trial, options)
        outcome = (found.objective, found.lower_bound, found.optimal, found.seconds)
        yield Result(trial.family, trial.instance, trial.method, trial.time_limit, *outcome)


def _solve(problem: solvers.Problem, trial: Trial, options: Options) -> solvers.Solution:
    if trial.method == CP_SAT:
        from solvers.bench import cpsat

        return cpsat.solve(problem, trial.time_limit, options.seed, options.threads)
    if trial.method == ROUTING:
        from solvers.bench import routing

        assert isinstance(problem, RescueProblem)
        return routing.solve(problem, trial.time_limit)
    return solvers.solve(
        problem, trial.method, trial.time_limit, options.seed, threads=options.threads
    )
