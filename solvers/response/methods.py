"""The methods that plan for `response`. The others are the papers', for the papers' objective."""

from solvers.budget import Budget, Run
from solvers.errors import Unsupported
from solvers.fields import Record
from solvers.response.parsing import parse
from solvers.response.plans import greedy, to_plan
from solvers.response.problem import ResponseProblem
from solvers.solution import Plan

METHODS = ("auto", "exact", "greedy")

_TINY = {
    "incidents": [{"id": "i", "location": 0, "severity": 1, "requires": ["fire"], "work": 1}],
    "units": [{"id": "u", "location": 1, "capabilities": ["fire"], "profile": "road"}],
    "travel": {"road": {"matrix": [[0, 1], [1, 0]]}},
}


def solve(problem: ResponseProblem, run: Run) -> Plan:
    if run.method not in METHODS:
        cause = f"{run.method} plans for the objective visits only"
        raise Unsupported(f"{cause}; for response, use {', '.join(METHODS)}")
    if run.method == "greedy":
        return greedy(problem, run)
    if not problem.eligible.any():
        return to_plan(problem, [[] for _ in problem.units.ids], bound=0.0)
    from solvers.response.auto import auto  # which imports Numba

    return auto(problem, run)


def needs_kernels(method: str) -> bool:
    return method in ("auto", "exact")


def load(method: str | None) -> None:
    """Solving a tiny problem brings in the code of the search."""
    if method is None or needs_kernels(method):
        solve(parse(Record(_TINY)), Run("auto", Budget(3600)))
