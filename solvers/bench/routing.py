"""OR-Tools' routing library as a yardstick, for generated problems with one need an incident.

Harm is a soft upper bound of 0 on each stop's time, weighted by severity. To be fair to the
library: it starts from `sched`, reads its times from matrices and not from Python, and the time to
build the model is not counted.
"""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

import solvers
from solvers.bench.cpsat.circuit import ticks
from solvers.bench.suite import ROUTING
from solvers.rescue.problem import RescueProblem

HARM_WEIGHT = 100
"""Against the arcs' own cost, without which guided local search would have nothing to penalise."""
METAHEURISTIC = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH


def solve(problem: RescueProblem, time_limit: float) -> solvers.Solution:
    """Returns the construction if the library has no plan by the time limit."""
    if (problem.incidents.requires.sum(axis=1) != 1).any():
        raise solvers.Unsupported(f"{ROUTING} is for problems with one need an incident")
    routes, ids = solvers.solve(problem, "sched").routes, problem.incidents.ids
    manager, model = _model(problem)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = METAHEURISTIC
    parameters.time_limit.FromNanoseconds(int(time_limit * 1e9))
    model.CloseModelWithParameters(parameters)
    index = {name: manager.NodeToIndex(node) for node, name in enumerate(ids)}
    tours = [[index[stop] for stop in routes[unit]] for unit in problem.units.ids]
    start = model.ReadAssignmentFromRoutes(tours, True)
    began = time.perf_counter()
    found = start and model.SolveFromAssignmentWithParameters(start, parameters)
    seconds = time.perf_counter() - began
    for unit, name in enumerate(problem.units.ids if found else ()):
        routes[name] = [ids[manager.IndexToNode(stop)] for stop in _stops(model, found, unit)]
    objective = solvers.evaluate(problem, routes).objective
    return solvers.Solution(ROUTING, objective, None, False, seconds, routes)


def _model(problem: RescueProblem) -> tuple[Any, Any]:
    """The nodes are the incidents, then one for every unit's start and one for its end."""
    units, incidents = problem.shape
    start, end = incidents, incidents + 1
    manager = pywrapcp.RoutingIndexManager(end + 1, units, [start] * units, [end] * units)
    model, transits = pywrapcp.RoutingModel(manager), []
    for unit, profile in enumerate(problem.units.profiles):
        origins = np.append(problem.incidents.location, problem.units.location[unit])
        times = np.zeros((end + 1, end + 1))
        times[:end, :start] = profile.times(origins[:, None], problem.incidents.location)
        times[:end, :start] += problem.work[unit]
        transits.append(model.RegisterTransitMatrix(ticks(times)))
        model.SetArcCostEvaluatorOfVehicle(transits[-1], unit)
    model.AddDimensionWithVehicleTransits(transits, 0, 2**32, True, "time")
    clock = model.GetDimensionOrDie("time")
    for incident, severity in enumerate(problem.incidents.severity.tolist()):
        index = manager.NodeToIndex(incident)
        clock.SetCumulVarSoftUpperBound(index, 0, round(HARM_WEIGHT * severity))
        model.VehicleVar(index).SetValues(np.flatnonzero(problem.allowed[:, incident]).tolist())
    return manager, model


def _stops(model: Any, found: Any, unit: int) -> Iterator[int]:
    index = model.Start(unit)
    while not model.IsEnd(index := found.Value(model.NextVar(index))):
        yield index
