"""The methods under `response`. Those of the papers plan for their own objective."""

from dataclasses import replace
from importlib import import_module

from solvers import rescue
from solvers.budget import Budget, Progress, Run
from solvers.compiling import prepare
from solvers.fields import Record
from solvers.notes import Note
from solvers.response.parsing import parse
from solvers.response.plans import greedy, quick_plan, to_plan
from solvers.response.problem import ResponseProblem
from solvers.solution import Plan

METHODS = rescue.METHODS

_TINY = {
    "incidents": [{"id": "i", "location": 0, "severity": 1, "requires": ["fire"], "work": 1}],
    "units": [{"id": "u", "location": 1, "capabilities": ["fire"], "profile": "road"}],
    "travel": {"road": {"matrix": [[0, 1], [1, 0]]}},
}


def solve(problem: ResponseProblem, run: Run) -> Plan:
    if run.method == "greedy":
        return greedy(problem, run)
    if not problem.eligible.any():
        return to_plan(problem, [[] for _ in problem.units.ids], bound=0.0)
    if not needs_kernels(run.method):
        return _borrowed(problem, run)
    from solvers.response.auto import auto, exact  # which imports Numba

    return exact(problem, run) if run.method == "exact" else auto(problem, run)


def _borrowed(problem: ResponseProblem, run: Run) -> Plan:
    """The method's plan for `visits`, with any deadlock mended. Its bound does not carry over."""
    simple = problem.by_visits(problem.incidents.severity)
    plan = rescue.solve(simple, replace(run, progress=Progress()))
    template = "{method} plans for the objective visits, and is scored under response."
    note = Note("objective_not_steered", template, method=run.method)
    return replace(quick_plan(problem, plan.routes), notes=[note, *plan.notes])


def needs_kernels(method: str) -> bool:
    """Of this package's own."""
    return method in ("auto", "exact")


def load(method: str | None) -> None:
    """Solving a tiny problem brings in the code of the search."""
    if method is None or needs_kernels(method):
        solve(tiny_problem(), Run("auto", Budget(3600)))
        import_module("solvers.response.compiling").compile_rotation()  # which it is too small for
    if method and method not in ("auto", "greedy"):
        prepare("rescue", method)


def tiny_problem() -> ResponseProblem:
    return parse(Record(_TINY))
