"""A construction with an improvement heuristic, GRASP over the two, and Monte Carlo."""

import dataclasses
import functools
import math

import numpy as np

from solvers.budget import Run
from solvers.notes import Note
from solvers.rescue.alarm import Alarm, Flag
from solvers.rescue.insertion import complete
from solvers.rescue.kernels.exchanges import Queues, improve
from solvers.rescue.kernels.layout import Model
from solvers.rescue.kernels.sampling import sample
from solvers.rescue.model import build_model, spare_of
from solvers.rescue.plans import to_plan, unsteered
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.published.constructions import CUT_SHORT, among_the_best, construct, smallest
from solvers.rescue.published.names import IMPROVEMENTS
from solvers.rng import new_rng
from solvers.solution import Plan

GRASP_ITERATIONS = 1000
GRASP_ALPHAS = (0.02, 0.05, 0.1, 0.2, 0.3)
MONTE_CARLO_PLANS = 500_000


def composed(problem: RescueProblem, run: Run) -> Plan:
    """`C+I`, or `grasp:C+I`, whose first iteration is `C+I` itself."""
    is_grasp = run.method.startswith("grasp:")
    rule, improvement = run.method.removeprefix("grasp:").split("+")
    model, alarm, rng = build_model(problem), Alarm(), np.random.default_rng(run.seed)
    best: Tours = []
    least, notes = (True, math.inf), unsteered(problem, run.method, lateness=False)
    with alarm.watching(run.budget):
        for iteration in range(GRASP_ITERATIONS if is_grasp else 1):
            choose = among_the_best(rng, rng.choice(GRASP_ALPHAS)) if iteration else smallest
            tours, on_time = construct(problem, rule, run.budget, choose)
            if iteration and not on_time:
                break
            tours = complete(problem, tours)
            queues = _queues(problem, model, tours)
            _descend(model, queues, *IMPROVEMENTS[improvement], alarm.flag)
            score = not problem.serves_all(tours), float(queues.harms.sum())
            if score < least:
                best, least = _tours(queues), score
            if not iteration and (alarm.flag[0] or not on_time):
                notes.append(
                    Note("out_of_time", "Time ran out before a local optimum.")
                    if on_time
                    else CUT_SHORT
                )
            run.progress.offer(least[1], functools.partial(to_plan, problem, best))
            if run.budget.spent:
                break
    return to_plan(problem, best, notes=[*notes, *_lateness_notes(problem, rule)])


def monte_carlo(problem: RescueProblem, run: Run) -> Plan:
    model, alarm = build_model(problem), Alarm()
    nothing: Tours = [[] for _ in problem.units.ids]
    queues, best = _queues(problem, model, nothing), _queues(problem, model, nothing)
    with alarm.watching(run.budget):
        drawn = sample(model, queues, best, new_rng(run.seed), MONTE_CARLO_PLANS, alarm.flag)
    notes = unsteered(problem, run.method)
    if drawn < MONTE_CARLO_PLANS:
        template = "Time ran out after {drawn:,} of {wanted:,} plans."
        notes.append(Note("out_of_time", template, drawn=drawn, wanted=MONTE_CARLO_PLANS))
    if not best.sizes.any():
        notes.append(
            Note("not_improved", "Every plan drawn used a missing road: this is the quick plan.")
        )
    return to_plan(problem, _tours(best), notes=notes)


def _descend(model: Model, queues: Queues, nodes: int, across_units: bool, stop: Flag) -> None:
    """The exchanges across units include those within one, as the paper's results show."""
    improve(model, queues, nodes, across_units, stop)
    while nodes and across_units:
        before = queues.harms.sum()
        improve(model, queues, nodes, False, stop)
        if not queues.harms.sum() < before:
            break
        improve(model, queues, nodes, True, stop)


def _lateness_notes(problem: RescueProblem, rule: str) -> list[str]:
    """The improvement steers by the whole objective, but the construction does not."""
    return unsteered(dataclasses.replace(problem, change_threshold=0.0), rule)


def _queues(problem: RescueProblem, model: Model, tours: Tours) -> Queues:
    stops = np.zeros((len(tours), problem.shape[1] + 1), np.int64)
    for row, tour in zip(stops, tours, strict=True):
        row[: len(tour)] = tour
    sizes, visits = np.array([len(tour) for tour in tours], np.int64), problem.visits(tours)
    return Queues(stops, sizes, np.zeros(len(tours)), visits, spare_of(model, visits))


def _tours(queues: Queues) -> Tours:
    return [row[:size].tolist() for row, size in zip(queues.stops, queues.sizes, strict=True)]
