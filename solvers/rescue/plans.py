"""Turns a method's tours into the plan that it hands in."""

from collections.abc import Sequence

import numpy as np

from solvers.notes import not_steered, pin_dropped
from solvers.rescue.insertion import complete
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.repair import drop_surplus, salvage
from solvers.solution import Plan, Routes


def quick_plan(problem: RescueProblem, warm_start: Routes | None) -> Plan:
    tours = complete(problem, salvage(problem, warm_start))
    drop_surplus(problem, tours)
    return to_plan(problem, tours)


def to_plan(
    problem: RescueProblem, tours: Tours, bound: float | None = None, notes: Sequence[str] = ()
) -> Plan:
    return named_plan(problem, complete(problem, tours), bound, notes)


def named_plan(
    problem: RescueProblem, tours: Tours, bound: float | None = None, notes: Sequence[str] = ()
) -> Plan:
    """`bound` holds for plans that meet all demand, so it is withheld from one that does not."""
    units, incidents = problem.units.ids, problem.incidents.ids
    dropped = [
        pin_dropped(incidents[incident], units[unit])
        for unit, incident in np.argwhere(problem.pinned & ~problem.visits(tours))
    ]
    return Plan(
        routes={
            name: [incidents[stop] for stop in tour]
            for name, tour in zip(units, tours, strict=True)
        },
        lower_bound=bound if bound is not None and problem.serves_all(tours) else None,
        notes=[*notes, *dropped],
    )


def unsteered(problem: RescueProblem, method: str, *, lateness: bool = True) -> list[str]:
    """Notes on the soft fields in use that a method does not steer by."""
    scored = {
        "deadline": np.isfinite(problem.incidents.deadline).any(),
        "available_until": np.isfinite(problem.units.available_until).any(),
    }
    notes: list[str] = [
        not_steered(method, field, is_scored=True)
        for field, in_use in scored.items()
        if in_use and lateness
    ]
    if problem.change_threshold and (problem.units.next_stop >= 0).any():
        notes.append(not_steered(method, "change_threshold"))
    return notes
