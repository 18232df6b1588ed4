"""Rescue problems with the objective `response`: when help begins, and when it is finished.

The rules, routes and most fields are those of `solvers.rescue`. The costs differ, and so the
search and its compiled code are separate.
"""

from solvers.rescue.questions import errands
from solvers.response.evaluation import evaluate
from solvers.response.insertion import best_places
from solvers.response.methods import METHODS, load, needs_kernels, solve
from solvers.response.parsing import parse
from solvers.response.plans import quick_plan
from solvers.response.problem import ResponseProblem

__all__ = [
    "METHODS",
    "ResponseProblem",
    "best_places",
    "errands",
    "evaluate",
    "load",
    "needs_kernels",
    "parse",
    "quick_plan",
    "solve",
]
