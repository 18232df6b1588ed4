"""The methods by name. Each is imported when first used, so that greedy never needs numba."""

from dataclasses import replace

from solvers.ambulance.ends import ends_of
from solvers.ambulance.greedy import greedy
from solvers.ambulance.network import Network
from solvers.ambulance.problem import AmbulanceProblem
from solvers.ambulance.repair import repair
from solvers.budget import Run
from solvers.solution import Plan, Routes

METHODS = ("auto", "greedy")


def quick_plan(problem: AmbulanceProblem, warm_start: Routes | None) -> Plan:
    network = Network(problem)
    routes = network.routes_of(repair(network, network.tours_of(warm_start or {})))
    return Plan(routes, None, problem.notes, ends_of(problem, routes))


def solve(problem: AmbulanceProblem, run: Run) -> Plan:
    if run.method == "auto":
        return quick_plan(problem, run.warm_start)
    network = Network(problem)
    plan = Plan(network.routes_of(greedy(network)), notes=problem.notes)
    return replace(plan, ends=ends_of(problem, plan.routes))


def needs_kernels(method: str) -> bool:
    return False


def load(method: str | None) -> None:
    pass
