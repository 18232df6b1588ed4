"""Lays a problem out for the kernels."""

from typing import Any

import numpy as np

from solvers.arrays import Bools, Floats, Ints, strips
from solvers.rescue.kernels.layout import FEW_NEEDS, INCIDENT, OPTION, PAIR, UNIT, Model, Records
from solvers.rescue.problem import RescueProblem
from solvers.travel import Tables, tabulate

NEIGHBOURS = 20


def set_up_seconds(problem: RescueProblem) -> float:
    """Roughly how long it takes to build the model and a first plan."""
    units, incidents = problem.shape
    return 2.5e-8 * (units + incidents) ** 2 + 3e-7 * units * incidents


def build_model(problem: RescueProblem) -> Model:
    incidents, units = problem.incidents, problem.units
    tables = tabulate(units.profiles, np.append(incidents.location, units.location))
    demand, needs = _own_needs(problem)
    pairs = records(PAIR, work=problem.work, needs=needs, pinned=problem.pinned & problem.eligible)
    next_stops = _next_stops(problem)
    options, ends = _options(problem, pairs, next_stops)
    least_work = problem.work.min(axis=0, where=problem.eligible, initial=np.inf)
    return Model(
        times=tables.times,
        times_into=_transposed(problem, tables.times),
        units=records(
            UNIT,
            table=tables.table,
            scale=tables.scale,
            available_at=units.available_at,
            until=units.available_until,
            next_stop=next_stops,
        ),
        incidents=records(
            INCIDENT,
            severity=incidents.severity,
            deadline=incidents.deadline,
            urgency=incidents.severity / (least_work + 1e-9),
            first=incidents.first,
            needs=np.count_nonzero(demand, axis=1),
            simple=(demand.sum(axis=1) <= FEW_NEEDS) & (demand.max(axis=1) <= 1),
            options_from=np.append(0, ends[:-1]),
            options_to=ends,
        ),
        pairs=pairs,
        options=options,
        demand=demand,
        neighbours=_neighbours(tables, len(incidents.ids)),
        lateness_penalty=problem.lateness_penalty,
        change_threshold=problem.change_threshold,
    )


def spare_of(model: Model, visits: Bools) -> Ints:
    """[incident, need]: how many more units meet it than it demands, given [unit, incident]."""
    unit, incident = np.nonzero(visits)
    spare = -model.demand
    met = model.pairs["needs"][unit, incident, None] >> np.arange(spare.shape[1]) & 1
    np.add.at(spare, incident, met)
    return spare


def records(layout: np.dtype[Any], **columns: Any) -> Records:
    table = np.zeros(np.shape(next(iter(columns.values()))), layout)
    for name, column in columns.items():
        table[name] = column
    return table


def _own_needs(problem: RescueProblem) -> tuple[Ints, Ints]:
    """Each incident's demand in its own numbering, and the bits of it that each unit meets."""
    wanted = problem.demand > 0
    number = np.cumsum(wanted, axis=1) - 1
    demand = np.zeros((len(wanted), number.max() + 1), np.int64)
    demand[np.nonzero(wanted)[0], number[wanted]] = problem.demand[wanted]
    bits = np.where(wanted, 1 << np.maximum(number, 0), 0)
    needs = np.zeros(problem.shape, np.int64)
    for holders, bit in zip(problem.units.offers.T, bits.T, strict=True):
        needs[holders] |= bit
    return demand, needs * problem.eligible


def _next_stops(problem: RescueProblem) -> Ints:
    """The next stops that it costs something to leave: those that are still valid."""
    stops = problem.units.next_stop
    valid = (stops >= 0) & problem.eligible[np.arange(len(stops)), stops]
    return np.where(valid & (problem.change_threshold > 0), stops, -1)


def _options(problem: RescueProblem, pairs: Records, next_stops: Ints) -> tuple[Records, Ints]:
    legs = np.where(np.isfinite(problem.first_legs), problem.first_legs, 0)
    least = (problem.units.available_at[:, None] + legs + problem.work) * problem.incidents.severity
    steady = np.flatnonzero(next_stops >= 0)
    least[steady, next_stops[steady]] -= problem.change_threshold
    least[problem.pinned] = -np.inf
    least[~problem.eligible] = np.inf
    ranked = np.argsort(least.T, axis=1, kind="stable")
    counts = problem.eligible.sum(axis=0)
    incident, rank = np.nonzero(np.arange(len(pairs)) < counts[:, None])
    unit = ranked[incident, rank]
    chosen = {name: pairs[name][unit, incident] for name in ("work", "needs", "pinned")}
    return records(OPTION, unit=unit, least_cost=least[unit, incident], **chosen), counts.cumsum()


def _transposed(problem: RescueProblem, times: Floats) -> Floats:
    if not any(profile.is_matrix for profile in problem.units.profiles):
        return times
    return np.ascontiguousarray(times.transpose(0, 2, 1))


def _neighbours(tables: Tables, incidents: int) -> Ints:
    """The nearest incidents by the table that most units use."""
    times = tables.times[np.bincount(tables.table).argmax(), :incidents, :incidents]
    count, number = min(NEIGHBOURS, incidents - 1), 2 ** incidents.bit_length() - 1
    nearest = np.empty((incidents, count), np.int64)
    for rows in strips(incidents):
        # Times order as their bits do. With the incident's number in the last bits, no indices
        # have to be moved about, and ties fall the same way on every processor.
        keys = times[rows].view(np.int64) & ~number
        keys |= np.arange(incidents)
        np.fill_diagonal(keys[:, rows], np.iinfo(np.int64).max)
        keys.partition(count, axis=1)
        nearest[rows] = np.sort(keys[:, :count], axis=1) & number
    return nearest
