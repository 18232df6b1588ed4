"""What both CP-SAT models share: whole-number times, and hinted variables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from ortools.sat.python import cp_model

Arcs = dict[tuple[int, int], cp_model.IntVar]
TICKS = 100
"""To one unit of time. The generated rescue times are then exact, the ambulance times rounded."""


def ticks(times: ArrayLike) -> Any:
    return np.rint(np.multiply(times, TICKS)).astype(int).tolist()


def flag(model: cp_model.CpModel, hint: bool) -> cp_model.IntVar:
    variable = model.new_bool_var("")
    model.add_hint(variable, hint)
    return variable


def moment(model: cp_model.CpModel, earliest: int, latest: int, hint: int) -> cp_model.IntVar:
    variable = model.new_int_var(earliest, latest, "")
    model.add_hint(variable, hint)
    return variable


def follow(solver: cp_model.CpSolver, arcs: Arcs, node: int) -> Iterator[int]:
    """The nodes after this one, up to node 0."""
    following = {tail: head for (tail, head), arc in arcs.items() if solver.boolean_value(arc)}
    while node := following[node]:
        yield node
