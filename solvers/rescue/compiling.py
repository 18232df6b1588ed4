"""Runs each part of the compiled code without the others: see `solvers.parts`."""

from solvers.rescue.alarm import Alarm
from solvers.rescue.methods import load, tiny_problem
from solvers.rescue.model import build_model
from solvers.rescue.proof.pricer import Pricer
from solvers.rescue.search import Search


def compile_search() -> None:
    Search(build_model(tiny_problem()), seed=0).start_from([[0]])


def compile_proof() -> None:
    problem, stop = tiny_problem(), Alarm().flag
    pricer = Pricer(problem, build_model(problem), [[0]], stop)
    pricer.price(problem.work, problem.units.available_at, stop, exact=True)


def compile_published() -> None:
    load("monte-carlo")
    load("greedy+2nsu")
