"""The rescue methods by name."""

from solvers.budget import Run
from solvers.rescue.plans import quick_plan, to_plan, unsteered
from solvers.rescue.problem import RescueProblem
from solvers.rescue.published.constructions import construct
from solvers.solution import Plan

CONSTRUCTIONS = ("greedy", "sched", *(f"sched{number}" for number in range(1, 8)))
METHODS = ("auto", *CONSTRUCTIONS)


def solve(problem: RescueProblem, run: Run) -> Plan:
    if run.method == "auto":
        return quick_plan(problem, run.warm_start)
    tours, _ = construct(problem, run.method, run.budget)
    return to_plan(problem, tours, notes=unsteered(problem, run.method))


def needs_kernels(method: str) -> bool:
    return False


def load(method: str | None) -> None:
    """No method has compiled code."""
