"""Solving and scoring, for any kind of problem."""

import difflib
import math
import os
from collections.abc import Callable

from solvers.budget import Budget, Cancel, Progress, Run
from solvers.compiling import prepare, prepare_rounds
from solvers.errors import SolverError, UnknownMethod, Unsupported
from solvers.kinds import Problem, package_of
from solvers.solution import Evaluation, Plan, Routes, Solution

PROOF_TOLERANCE = 1e-7


def methods(kind: str) -> list[str]:
    """The names that `solve` accepts for this kind of problem."""
    return list(package_of(kind).METHODS)


def evaluate(problem: Problem, routes: Routes) -> Evaluation:
    """Score routes from any source. Raises InvalidPlan if they break a hard rule."""
    return package_of(problem.package).evaluate(problem, routes)


def quick_plan(problem: Problem, warm_start: Routes | None = None) -> Solution:
    """A valid plan without compiled code, which keeps what it can of `warm_start`."""
    clock = Budget()
    plan = package_of(problem.package).quick_plan(problem, warm_start)
    return _judge(problem, plan, "quick", clock)


def solve(
    problem: Problem,
    method: str = "auto",
    time_limit: float = 1,
    seed: int = 0,
    *,
    warm_start: Routes | None = None,
    cancel: Cancel | None = None,
    on_improve: Callable[[Solution], object] | None = None,
    threads: int | None = None,
    rounds: int | None = None,
) -> Solution:
    """Plan with `method` for at most `time_limit` seconds, not counting compilation.

    `warm_start` is an earlier plan, repaired if outdated. Setting `cancel` ends the run with the
    best plan so far. `on_improve` gets the first plan at once, then better ones. `rounds` gives
    `auto` a fixed amount of search in place of the clock, so that a seed repeats its result.
    """
    _check_method(problem.kind, method)
    _check_limits(method, time_limit, threads, rounds)
    if rounds is None:
        prepare(problem.package, method)
    else:
        prepare_rounds(problem.package)
    budget = Budget(time_limit if rounds is None else math.inf, cancel)

    def report(plan: Plan) -> None:
        if on_improve:
            on_improve(_judge(problem, plan, method, budget))

    progress = Progress(report if on_improve else None)
    run = Run(method, budget, seed % 2**63, warm_start, threads or _cores(), rounds, progress)
    plan = package_of(problem.package).solve(problem, run)
    progress.close(plan)
    return _judge(problem, plan, method, budget)


def _judge(problem: Problem, plan: Plan, method: str, clock: Budget) -> Solution:
    score = evaluate(problem, plan.routes)
    bound = plan.lower_bound
    optimal = bound is not None and bound >= score.objective * (1 - PROOF_TOLERANCE)
    if bound is not None and bound > score.objective * (1 + 1e-5) + 1e-6:
        raise AssertionError(f"{method}: bound {bound} is above its own plan, {score.objective}")
    return Solution(
        method=method,
        objective=score.objective,
        lower_bound=score.objective if optimal else None if bound is None else float(bound),
        optimal=bool(optimal),
        seconds=clock.elapsed,
        routes=plan.routes,
        unserved=score.unserved,
        notes=list(plan.notes),
        over_capacity=score.over_capacity,
        ends=plan.ends,
        name=problem.name,
        evaluation=score,
    )


def _check_method(kind: str, method: str) -> None:
    known = methods(kind)
    if method not in known:
        close = difflib.get_close_matches(method.lower(), known, n=1)
        hint = f"did you mean {close[0]!r}?" if close else "`turnout methods` lists them"
        raise UnknownMethod(f"{method!r} is not a method for {kind} problems; {hint}")


def _check_limits(method: str, time_limit: float, threads: int | None, rounds: int | None) -> None:
    if not 0 <= time_limit < math.inf:
        raise SolverError(f"time_limit must be a finite number of seconds, not {time_limit}")
    if threads is not None and threads < 1:
        raise SolverError(f"threads must be at least 1, not {threads}")
    if rounds is not None and rounds < 0:
        raise SolverError(f"rounds must be at least 0, not {rounds}")
    if rounds is not None and method != "auto":
        raise Unsupported(f"rounds is for the method auto only, not {method}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
