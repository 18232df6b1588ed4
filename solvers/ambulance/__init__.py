"""Ambulance routing (Talarico, Meisel and Sörensen 2015): treat on the spot or carry to a bed."""

from solvers.ambulance.ends import assign_ends
from solvers.ambulance.evaluation import evaluate
from solvers.ambulance.methods import METHODS, load, needs_kernels, quick_plan, solve
from solvers.ambulance.parsing import parse
from solvers.ambulance.problem import AmbulanceProblem
from solvers.ambulance.questions import best_places, errands

__all__ = [
    "METHODS",
    "AmbulanceProblem",
    "assign_ends",
    "best_places",
    "errands",
    "evaluate",
    "load",
    "needs_kernels",
    "parse",
    "quick_plan",
    "solve",
]
