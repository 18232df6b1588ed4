"""Rescue-unit scheduling and ambulance routing: problems in, routes out.

    solution = solvers.solve(solvers.read(path), method="auto", time_limit=1, seed=0)

docs/problem-format.md describes problems and solutions, docs/methods.md the methods.
"""

from solvers.api import evaluate, methods, quick_plan, solve
from solvers.compiling import is_compiled, warm_up
from solvers.errors import (
    InvalidPlan,
    ProblemError,
    SolverError,
    TooLarge,
    UnknownMethod,
    Unsupported,
)
from solvers.kinds import KINDS, Problem
from solvers.notes import Note
from solvers.questions import Detour, promotion, substitutes
from solvers.reading import parse, read
from solvers.solution import Evaluation, Routes, Solution, Unserved, Visit

__all__ = [
    "KINDS",
    "Detour",
    "Evaluation",
    "InvalidPlan",
    "Note",
    "Problem",
    "ProblemError",
    "Routes",
    "Solution",
    "SolverError",
    "TooLarge",
    "UnknownMethod",
    "Unserved",
    "Unsupported",
    "Visit",
    "evaluate",
    "is_compiled",
    "methods",
    "parse",
    "promotion",
    "quick_plan",
    "read",
    "solve",
    "substitutes",
    "warm_up",
]
