"""OR-Tools CP-SAT as a yardstick, for the generated problems (which have no optional fields).

To be fair to it: the models use circuit constraints, every variable is hinted from a construction
(`sched` or `greedy`), and the time to build the model is not counted.
"""

from ortools.sat.python import cp_model

import solvers
from solvers.ambulance import AmbulanceProblem
from solvers.bench.cpsat.ambulance import AmbulanceModel
from solvers.bench.cpsat.rescue import RescueModel
from solvers.rescue.problem import RescueProblem

WORKERS = 8
"""With fewer, CP-SAT leaves out most of its neighbourhood searches, however many cores it has."""


def solve(
    problem: solvers.Problem, time_limit: float, seed: int, threads: int | None
) -> solvers.Solution:
    """Returns the construction if CP-SAT has no plan by the time limit."""
    built: RescueModel | AmbulanceModel
    if isinstance(problem, RescueProblem):
        routes = solvers.solve(problem, "sched").routes
        built = RescueModel(problem, routes)
    else:
        assert isinstance(problem, AmbulanceProblem)
        routes = solvers.solve(problem, "greedy").routes
        built = AmbulanceModel(problem, routes)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.num_workers = threads or WORKERS
    # Probing takes seconds on these models, before any search begins.
    solver.parameters.cp_model_probing_level = 0
    status = solver.solve(built.model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        routes = built.routes(solver)
    objective = solvers.evaluate(problem, routes).objective
    optimal = status == cp_model.OPTIMAL
    return solvers.Solution("cp-sat", objective, None, optimal, solver.wall_time, routes)
