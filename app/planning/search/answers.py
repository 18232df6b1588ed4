"""A checked solution of one posed problem, and the search for a better one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import solvers
from app.planning.names import is_hospital
from app.planning.problem.posing import Posed
from app.planning.schemas import Score
from solvers.budget import Cancel

QUICK = "quick"
TOLERANCE = 1e-7


@dataclass(frozen=True)
class Effort:
    """How to search. With `rounds` the clock plays no part, so a seed repeats its result."""

    method: str = "auto"
    seconds: float = 1
    rounds: int | None = None
    seed: int = 0
    cancel: Cancel | None = None
    # Keep the routes unless the search gains more than the change threshold.
    reluctant: bool = False

    def method_for(self, kind: str) -> str:
        return self.method if self.method in solvers.methods(kind) else "auto"


@dataclass(frozen=True)
class Answer:
    posed: Posed
    routes: dict[str, list[str]]
    method: str = QUICK
    lower_bound: float | None = None
    seconds: float = 0
    notes: tuple[str, ...] = ()
    # More search is not wanted: this very problem has had its search.
    is_settled: bool = False
    # If the routes are those of this solution, they have been evaluated already.
    source: solvers.Solution | None = field(default=None, repr=False, compare=False)

    @classmethod
    def by_hand(cls, posed: Posed) -> "Answer":
        return cls(posed, posed.by_hand.routes, source=posed.by_hand)

    @cached_property
    def evaluation(self) -> solvers.Evaluation:
        if self.source and self.source.evaluation and self.source.routes is self.routes:
            return self.source.evaluation
        return solvers.evaluate(self.posed.problem, self.routes)

    @property
    def objective(self) -> float:
        return self.evaluation.objective

    @property
    def is_optimal(self) -> bool:
        bound = self.lower_bound
        return bound is not None and bound >= self.objective * (1 - TOLERANCE)

    @property
    def wants_search(self) -> bool:
        is_proven = self.is_optimal and self.method != QUICK
        return not (self.is_settled or is_proven) and any(self.routes.values())

    @cached_property
    def completions(self) -> list[tuple[str, float]]:
        """When each visit to an incident ends, and when each patient is treated or handed over."""
        done: list[tuple[str, float]] = []
        for visits in self.evaluation.visits.values():
            for visit in visits:
                done.append((done.pop()[0] if is_hospital(visit.id) else visit.id, visit.finish))
        return done

    @property
    def weighted_minutes(self) -> float:
        return self.evaluation.total_harm

    @property
    def harm(self) -> float:
        """The objective without penalties for lateness, which would dwarf everything else."""
        return self.evaluation.harm

    @property
    def shortfall(self) -> tuple[int, int]:
        """Needs unmet and patients without a bed. Objectives compare only where this is equal."""
        unmet = (sum(each.get("missing", {"": 1}).values()) for each in self.evaluation.unserved)
        return sum(unmet), len(self.evaluation.over_capacity)


def quick_answer(posed: Posed, routes: solvers.Routes) -> Answer:
    """Repair and complete the old routes, without search or compiled code."""
    own = {name: routes[name] for name in posed.vehicles if name in routes}
    solution = solvers.quick_plan(posed.problem, own)
    is_empty = not any(solution.routes.values())
    bound = 0 if is_empty else None
    notes = tuple(solution.notes)
    return Answer(posed, solution.routes, QUICK, bound, solution.seconds, notes, source=solution)


def no_worse_than_by_hand(answer: Answer) -> Answer:
    posed, by_hand = answer.posed, answer.posed.by_hand
    moved = sum(
        by_hand.routes.get(name, [])[:1] != [vehicle["next_stop"]]
        for name, vehicle in posed.vehicles.items()
        if "next_stop" in vehicle
    )
    if by_hand.objective + moved * posed.threshold >= answer.objective * (1 - TOLERANCE):
        return answer
    other = replace(answer, routes=by_hand.routes, source=by_hand)
    return other if other.shortfall <= answer.shortfall else answer


def carried_over(answer: Answer, score: Score) -> Answer:
    """Reuse the earlier score and bound, because the problem has not changed since."""
    if not math.isclose(answer.objective, score.objective, rel_tol=TOLERANCE):
        return answer
    return replace(
        answer,
        method=score.method,
        lower_bound=score.lower_bound,
        seconds=score.seconds,
        notes=(),
        is_settled=True,
    )


def search(
    start: Answer, effort: Effort, on_improve: Callable[[Answer], object] | None = None
) -> Answer:
    posed, method = start.posed, effort.method_for(start.posed.kind)
    if not start.wants_search:
        return replace(start, method=method) if start.method == QUICK else start

    def report(solution: solvers.Solution) -> None:
        if on_improve and (method != "auto" or solution.routes != start.routes):
            on_improve(_adopted(start, solution, effort))

    try:
        solution = solvers.solve(
            posed.problem,
            method,
            effort.seconds,
            effort.seed,
            warm_start=start.routes if method == "auto" else None,
            cancel=effort.cancel,
            on_improve=report if on_improve else None,
            threads=1,
            rounds=effort.rounds if method == "auto" else None,
        )
    except (solvers.Unsupported, solvers.TooLarge) as refusal:
        if method == "auto":
            raise
        answer = search(start, replace(effort, method="auto"), on_improve)
        template = "The {kind} plan was made with auto, not {method}: {cause}"
        note = solvers.Note(
            "method_refused", template, kind=posed.kind, method=method, cause=str(refusal)
        )
        return replace(answer, notes=(note, *answer.notes))
    return _adopted(start, solution, effort)


def _adopted(start: Answer, solution: solvers.Solution, effort: Effort) -> Answer:
    bounds = [bound for bound in (start.lower_bound, solution.lower_bound) if bound is not None]
    found = Answer(
        start.posed,
        solution.routes,
        solution.method,
        max(bounds, default=None),
        start.seconds + solution.seconds,
        tuple(solution.notes),
        source=solution,
    )
    if solution.method == "auto" and _is_as_good(start, found, effort):
        return replace(found, routes=start.routes, source=start.source)
    return found


def _is_as_good(start: Answer, found: Answer, effort: Effort) -> bool:
    """Whether the old routes are good enough to keep.

    Crews read them, so changes cost something.
    """
    margin = (start.posed.threshold if effort.reluctant else 0) + start.objective * TOLERANCE
    return (
        start.shortfall <= found.shortfall
        and abs(start.objective - found.objective) <= margin
        and start.weighted_minutes - found.weighted_minutes <= margin
    )
