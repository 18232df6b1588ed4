"""What small changes to a plan would do: another vehicle for a stop, or another order."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from solvers.api import evaluate
from solvers.errors import InvalidPlan
from solvers.kinds import Problem, package_of
from solvers.solution import Evaluation, Routes


class Detour(NamedTuple):
    """A stop at another place in the plan, as the evaluator scores it."""

    cost: float  # added to the objective
    unit: str
    arrive: float
    delay: float  # of the first of `delayed`
    delayed: list[str]  # the incidents or patients that follow it on that route


def substitutes(
    problem: Problem, routes: Routes, vehicle: str, stop: str, most: int = 5
) -> list[Detour]:
    """Other vehicles that could take the stop, each at its best place; the cheapest first.

    A patient keeps the same hospital.
    """
    package, before = package_of(problem.package), evaluate(problem, routes)
    errands = package.errands(problem, routes[vehicle])
    errand = next(each for each in errands if each[0] == stop)
    rest = {**routes, vehicle: _joined([each for each in errands if each is not errand])}

    def tried() -> Iterator[Detour]:
        for other, position in package.best_places(problem, routes, vehicle, errand)[: 3 * most]:
            theirs = package.errands(problem, routes.get(other, ()))
            theirs.insert(position, errand)
            with suppress(InvalidPlan):
                yield _detour(problem, before, rest, other, theirs, position, len(theirs))

    return sorted(islice(tried(), most))


def promotion(problem: Problem, routes: Routes, vehicle: str, stop: str, to: int) -> Detour | None:
    """The stop moved forward on its route, to follow `to` others. None if a rule forbids that."""
    errands = package_of(problem.package).errands(problem, routes[vehicle])
    was = next(at for at, each in enumerate(errands) if each[0] == stop)
    errands.insert(to, errands.pop(was))
    try:
        return _detour(problem, evaluate(problem, routes), routes, vehicle, errands, to, was + 1)
    except InvalidPlan:
        return None


def _detour(
    problem: Problem,
    before: Evaluation,
    routes: Routes,
    vehicle: str,
    errands: list[list[str]],
    position: int,
    end: int,
) -> Detour:
    after = evaluate(problem, {**routes, vehicle: _joined(errands)})
    old, new = ({it.id: it for it in each.visits.get(vehicle, ())} for each in (before, after))
    delayed = [errand[0] for errand in errands[position + 1 : end]]
    delay = new[delayed[0]].finish - old[delayed[0]].finish if delayed else 0.0
    arrive = new[errands[position][0]].arrive
    return Detour(after.objective - before.objective, vehicle, arrive, delay, delayed)


def _joined(errands: Sequence[Sequence[str]]) -> list[str]:
    return [stop for errand in errands for stop in errand]
