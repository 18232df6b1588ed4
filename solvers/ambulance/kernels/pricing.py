"""Finds each ambulance's route of least harm less the prices that its patients pay.

It is dynamic programming backwards over a grid of times, so ambulances that differ only in where
and when they start share the work. A route may visit a patient again, which keeps its value a
lower bound; only the shortest of such cycles are ruled out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.ambulance.kernels.model import Records
from solvers.ambulance.problem import NONE
from solvers.arrays import Floats, Ints
from solvers.jit import helper, inline, kernel

CHOICE = {"best": np.float64, "second": np.float64, "next": np.int32, "other": np.int32}
"""The two best ways to go on. From an exit, `next` and `other` are the patients that they visit
first. At a patient, `next` is the patient after it if it is green, and `other` its best ending."""


class Grid(NamedTuple):
    """Ambulances of one type. An exit is where one is free: at a green patient or a hospital."""

    patients: Records
    endings: Records
    """By patient: each way to finish with it, on the spot or at a hospital."""
    exits: Ints
    """The green patient of each exit, or NONE."""
    targets: NDArray[np.int32]
    """By exit, and then by ambulance's start: the patients, nearest first."""
    legs: NDArray[np.int32]
    """The steps to each of them."""
    origin: float
    step: float
    until: float
    lateness_penalty: float


class Values(NamedTuple):
    """By step: what the rest of a route is worth."""

    arriving: Records
    leaving: Records
    least: Floats
    """Of arriving at any patient, then or later."""


@kernel
def price_routes(grid: Grid, values: Values, prices: Floats, visits: Floats) -> float:
    """The sum of the ambulances' values. Prices and the routes' visits are by ending.

    No visit may pay that ends after the last step of `values`.
    """
    steps, exits = len(values.least), len(grid.exits)
    least = 0.0
    for step in range(steps - 1, -1, -1):
        for patient in range(len(grid.patients)):
            least = min(least, _arrive(grid, values, prices, step, patient))
        values.least[step] = least
        for place in range(exits):
            _leave(grid, values, step, place)
    total = 0.0
    for start in range(exits, len(grid.legs)):
        _leave(grid, values, 0, start)
        total += values.leaving[0, start].best
        _count_visits(grid, values, start, visits)
    return total


@inline
def _arrive(grid: Grid, values: Values, prices: Floats, step: int, patient: int) -> float:
    case, choice = grid.patients[patient], values.arriving[step, patient]
    begun = max(grid.origin + step * grid.step, case.ready_at)
    choice.best, choice.second, choice.next = np.inf, np.inf, NONE
    for index in range(case.endings_from, case.endings_to):
        ending = grid.endings[index]
        done, free = begun + ending.span, max(step, case.ready_step) + ending.steps
        own = case.weight * done + grid.lateness_penalty * max(done - grid.until, 0.0)
        best = second = own - prices[index]
        following = NONE
        if free < len(values.least):
            onward = values.leaving[free, ending.exit]
            if grid.exits[ending.exit] == patient:
                best, second, following = best + onward.best, second + onward.second, onward.next
            else:
                best = second = best + (onward.second if onward.next == patient else onward.best)
        if best < choice.best:
            choice.best, choice.second, choice.next, choice.other = best, second, following, index
    return float(choice.best)


@inline
def _leave(grid: Grid, values: Values, step: int, place: int) -> None:
    green = _green_at(grid, place)
    best, second, first, other = 0.0, 0.0, NONE, NONE
    for rank in range(grid.legs.shape[1]):
        arrival, patient = step + grid.legs[place, rank], grid.targets[place, rank]
        if arrival >= len(values.least) or values.least[arrival] >= second:
            break
        there = values.arriving[arrival, patient]
        value = there.second if there.next == green else there.best
        if value < best:
            best, second, first, other = value, best, patient, first
        elif value < second:
            second, other = value, patient
    choice = values.leaving[step, place]
    choice.best, choice.second, choice.next, choice.other = best, second, first, other


@inline
def _green_at(grid: Grid, place: int) -> int:
    """The patient to whom a route must not come straight back; one that nobody is, if none."""
    is_green = place < len(grid.exits) and grid.exits[place] != NONE
    return int(grid.exits[place]) if is_green else len(grid.patients)


@helper
def _count_visits(grid: Grid, values: Values, place: int, visits: Floats) -> None:
    """Follow the choices from an ambulance's start."""
    step, barred = 0, len(grid.patients)
    while step < len(values.least):
        choice = values.leaving[step, place]
        patient = choice.other if choice.next == barred else choice.next
        if patient == NONE:
            return
        rank = 0
        while grid.targets[place, rank] != patient:
            rank += 1
        step += grid.legs[place, rank]
        index = values.arriving[step, patient].other
        visits[index] += 1
        ending = grid.endings[index]
        barred = _green_at(grid, place) if grid.exits[ending.exit] == patient else patient
        step, place = max(step, grid.patients[patient].ready_step) + ending.steps, ending.exit
