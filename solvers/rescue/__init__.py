"""Rescue-unit scheduling: which units go to which incidents, and in what order."""

from solvers.rescue.evaluation import evaluate
from solvers.rescue.methods import METHODS, load, needs_kernels, solve
from solvers.rescue.parsing import parse
from solvers.rescue.plans import quick_plan
from solvers.rescue.problem import RescueProblem
from solvers.rescue.questions import best_places, errands

__all__ = [
    "METHODS",
    "RescueProblem",
    "best_places",
    "errands",
    "evaluate",
    "load",
    "needs_kernels",
    "parse",
    "quick_plan",
    "solve",
]
