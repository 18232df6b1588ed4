"""The rescue methods by name. Each imports its own machinery, so simple ones start fast."""

from collections.abc import Callable
from importlib import import_module
from typing import cast

from solvers.budget import Budget, Run
from solvers.fields import Record
from solvers.rescue.parsing import parse
from solvers.rescue.plans import to_plan
from solvers.rescue.problem import RescueProblem
from solvers.rescue.published.names import COMPOSED, CONSTRUCTIONS
from solvers.solution import Plan

Method = Callable[[RescueProblem, Run], Plan]

_HOMES = {
    "auto": "auto:auto",
    "exact": "auto:exact",
    "first-integer": "auto:first_integer",
    "mip": "published.mip:mip",
    "monte-carlo": "published.heuristics:monte_carlo",
    **dict.fromkeys(CONSTRUCTIONS, "published.constructions:construction"),
    **dict.fromkeys(COMPOSED, "published.heuristics:composed"),
    **dict.fromkeys((f"grasp:{name}" for name in COMPOSED), "published.heuristics:composed"),
}
METHODS = tuple(_HOMES)

_TINY = {
    "incidents": [{"id": "i", "location": 0, "severity": 1, "requires": ["fire"], "work": 1}],
    "units": [{"id": "u", "location": 1, "capabilities": ["fire"], "profile": "road"}],
    "travel": {"road": {"matrix": [[0, 1], [1, 0]]}},
}


def solve(problem: RescueProblem, run: Run) -> Plan:
    if not problem.eligible.any():
        return to_plan(problem, [[] for _ in problem.units.ids], bound=0.0)
    return _implementation(run.method)(problem, run)


def needs_kernels(method: str) -> bool:
    return method not in (*CONSTRUCTIONS, "mip")


def load(method: str | None) -> None:
    """Solving a tiny problem brings in exactly the code that a method runs."""
    for name in [method] if method else ["auto", "monte-carlo", "greedy+2nsu"]:
        name = name.removeprefix("grasp:")
        solve(tiny_problem(), Run(name, Budget(3600)))


def tiny_problem() -> RescueProblem:
    return parse(Record(_TINY))


def _implementation(method: str) -> Method:
    module, function = _HOMES[method].split(":")
    return cast(Method, getattr(import_module(f"solvers.rescue.{module}"), function))
