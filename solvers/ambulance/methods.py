"""The methods by name. Each is imported when first used, so that greedy never needs numba."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import numpy as np

from solvers.ambulance.network import Network
from solvers.ambulance.parsing import parse
from solvers.ambulance.problem import AmbulanceProblem
from solvers.ambulance.repair import repair
from solvers.budget import Budget, Run
from solvers.fields import Record
from solvers.notes import not_steered
from solvers.solution import Plan, Routes


class _Method(NamedTuple):
    """A function of that name in a module below this package."""

    module: str
    compiled: bool = False


_METHODS = {
    "auto": _Method("auto", compiled=True),
    "greedy": _Method("greedy"),
    "insertion": _Method("published.constructions"),
    "constructive": _Method("published.constructions"),
    "lns": _Method("published.lns", compiled=True),
    "mip2": _Method("published.mip"),
    "mip3": _Method("published.mip"),
}
METHODS = tuple(_METHODS)

_SAMPLE = {
    "weights": {"red": 2, "green": 1},
    "patients": [
        {"id": "p1", "location": 1, "triage": "red", "service": 1},
        {"id": "p2", "location": 2, "triage": "green", "service": 1},
    ],
    "hospitals": [{"id": "h1", "location": 0}],
    "ambulances": [{"id": "a1", "location": 0, "profile": "road"}],
    "points": [[0, 0], [1, 0], [0, 1]],
    "travel": {"road": {"speed": 1}},
}


def quick_plan(problem: AmbulanceProblem, warm_start: Routes | None) -> Plan:
    network = Network(problem)
    return network.plan_of(repair(network, network.tours_of(warm_start or {})))


def solve(problem: AmbulanceProblem, run: Run) -> Plan:
    module = import_module(f"solvers.ambulance.{_METHODS[run.method].module}")
    method: Callable[[Network, Run], Plan] = getattr(module, run.method)
    network = Network(problem)
    if not network.servable.any():
        return network.plan_of([[] for _ in problem.fleet.ids], 0.0)
    plan = method(network, run)
    if run.method == "auto":
        return plan
    return replace(plan, notes=[*plan.notes, *_not_steered_by(problem, run.method)])


def needs_kernels(method: str) -> bool:
    return _METHODS[method].compiled


def load(method: str | None) -> None:
    """Solve a tiny problem, which imports a method and compiles or loads its kernels."""
    if method is None:
        import_module("scipy.optimize")  # For end locations.
    for name in METHODS if method is None else [method]:
        solve(tiny_problem(), Run(name, Budget(1e4)))
    if method in (None, "auto"):  # The tiny problem is proven before it comes to pricing.
        import_module("solvers.ambulance.compiling").compile_proof()


def tiny_problem() -> AmbulanceProblem:
    return parse(Record(_SAMPLE))


def _not_steered_by(problem: AmbulanceProblem, method: str) -> list[str]:
    notes: list[str] = []
    if np.isfinite(problem.fleet.available_until).any():
        notes.append(not_steered(method, "available_until", is_scored=True))
    if problem.change_threshold:
        notes.append(not_steered(method, "change_threshold"))
    return notes
