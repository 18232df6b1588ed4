"""Dynamic programming over sets of patients, one ambulance after another.

A label is a partial plan. Labels with the same ambulance, patients served and last place compete:
one that is no better in time, cost or beds is dropped, as is one that cannot beat the known plan.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.ambulance.kernels.model import Records
from solvers.ambulance.network import OVER_CAPACITY, RED_OVER_CAPACITY
from solvers.ambulance.problem import NONE, RED
from solvers.arrays import Floats
from solvers.jit import helper, inline, kernel

LABEL = {
    **dict.fromkeys(("parent", "rival", "patient", "hospital", "crowding"), np.int64),
    **dict.fromkeys(("clock", "cost"), np.float64),
    "latest": (np.float64, 3),
    "takes_first": np.bool_,
}
CURSOR = {
    **dict.fromkeys(("ambulance", "served", "labels", "best", "best_shortfall"), np.int64),
    "best_cost": np.float64,
}
"""Label 0 is a placeholder that ends every list. A label without a patient starts a route."""


class Small(NamedTuple):
    """Places are the patients, then the hospitals, then the ambulance's start."""

    legs: Floats
    """By ambulance, place and patient; infinity where that is not allowed."""
    spans: Floats
    """By ambulance, patient and hospital (the last column: none): from start of service to done."""
    soonest: Floats
    """By ambulance, place and patient: the least time until done, by any detour."""
    by_later: Floats
    """By ambulance and patient: the earliest that the ambulances after it can be done."""
    patients: Records
    fleet: Records
    weights: tuple[float, float, float]
    by_latest: bool
    overflow: bool
    lateness_penalty: float
    prune: bool
    """Whether the known plan has the least shortfall, so that only its cost is left to beat."""


class Table(NamedTuple):
    labels: Records
    free: NDArray[np.int8]
    """By label: the free beds of each hospital, then the beds that no red patient has."""
    lists: NDArray[np.int32]
    """By the ambulance's parity, set served and place: the first of a list of rival labels."""
    cursor: Records


@kernel
def extend_labels(small: Small, table: Table, work: int) -> bool:
    """Go on for about `work` new labels. Returns False once the table is full."""
    cursor = table.cursor[0]
    room = len(small.patients) * small.spans.shape[2] + 2
    while cursor.ambulance < len(small.fleet) and work > 0:
        lists = table.lists[cursor.ambulance % 2, cursor.served]
        for place in range(len(lists)):
            while lists[place] and work > 0:
                if cursor.labels + room > len(table.labels):
                    return False
                label = np.int64(lists[place])
                lists[place] = table.labels[label].rival
                work -= _extend(small, table, label, place)
        if work > 0:
            cursor.served = (cursor.served + 1) % table.lists.shape[1]
            cursor.ambulance += cursor.served == 0
            work -= 1
    return True


@inline
def _extend(small: Small, table: Table, parent: int | np.int64, place: int) -> int:
    """Offer every next stop and the end of the route, and return the work done."""
    cursor, work = table.cursor[0], 1
    ambulance, count, hospitals = cursor.ambulance, len(small.patients), small.spans.shape[2] - 1
    for patient in range(count):
        case, old = small.patients[patient], table.labels[parent]
        if cursor.served >> patient & 1 or (case.first and not old.takes_first):
            continue
        begun = max(old.clock + small.legs[ambulance, place, patient], case.ready_at)
        for hospital in range(hospitals + 1):
            done = begun + small.spans[ambulance, patient, hospital]
            if done == np.inf:
                continue
            new = _child(table, parent, patient, hospital if hospital < hospitals else NONE)
            new.clock, new.takes_first = done, case.first
            new.cost += small.lateness_penalty * max(done - small.fleet[ambulance].until, 0.0)
            if small.by_latest:
                new.latest[case.triage] = max(new.latest[case.triage], done)
            else:
                new.cost += small.weights[case.triage] * done
            if hospital < hospitals:
                _take_bed(table, hospital, case.triage == RED)
            exit_place = count + hospital if hospital < hospitals else patient
            work += _offer(small, table, ambulance, cursor.served | 1 << patient, exit_place)
    new = _child(table, parent, NONE, NONE)
    if ambulance + 1 == len(small.fleet):
        _finish(small, table)
        return work
    new.clock, new.takes_first = small.fleet[ambulance + 1].available_at, True
    return work + _offer(small, table, ambulance + 1, cursor.served, count + hospitals)


@inline
def _child(table: Table, parent: int | np.int64, patient: int, hospital: int) -> np.record:
    """Draft a label in the first unused slot. It is kept only if the cursor then moves on."""
    slot = table.cursor[0].labels
    table.labels[slot] = table.labels[parent]
    for column in range(table.free.shape[1]):
        table.free[slot, column] = table.free[parent, column]
    new: np.record = table.labels[slot]
    new.parent, new.patient, new.hospital = parent, patient, hospital
    return new


@inline
def _take_bed(table: Table, hospital: int, red: bool) -> None:
    slot = table.cursor[0].labels
    for kind in range(2 if red else 1):
        column = hospital + kind * (table.free.shape[1] // 2)
        if table.free[slot, column]:
            table.free[slot, column] -= 1
        else:
            table.labels[slot].crowding += RED_OVER_CAPACITY if kind else OVER_CAPACITY


@helper
def _offer(small: Small, table: Table, ambulance: int, served: int, place: int) -> int:
    """Keep the drafted label unless it is hopeless or dominated, and return the work done."""
    cursor, labels = table.cursor[0], table.labels
    new = labels[cursor.labels]
    if new.crowding > (cursor.best_shortfall if small.overflow else 0):
        return 1
    if _least_cost(small, table, ambulance, served, place) >= cursor.best_cost and small.prune:
        return 1
    lists, work = table.lists[ambulance % 2, served], 1
    previous, rival = np.int64(0), np.int64(lists[place])
    while rival:
        if _dominates(small, table, rival, cursor.labels):
            return work // 8 + 1
        if not _dominates(small, table, cursor.labels, rival):
            previous = rival
        elif previous:
            labels[previous].rival = labels[rival].rival
        else:
            lists[place] = labels[rival].rival
        rival, work = labels[rival].rival, work + 1
    new.rival, lists[place] = lists[place], cursor.labels
    cursor.labels += 1
    return work // 8 + 1


@inline
def _least_cost(small: Small, table: Table, ambulance: int, served: int, place: int) -> float:
    """A bound on any completion. It also evens out differences that can no longer matter."""
    slot = table.cursor[0].labels
    new, helpers = table.labels[slot], len(small.fleet) - ambulance - 1
    cost, waiting = 0.0, 0
    for triage in range(3):
        work, left = 0.0, 0
        for patient in range(len(small.patients)):
            case = small.patients[patient]
            if case.triage != triage or served >> patient & 1:
                continue
            left += 1
            if case.certain:
                mine = max(new.clock + small.soonest[ambulance, place, patient], case.earliest)
                done = min(mine, small.by_later[ambulance, patient])
                work += case.work
                cost += 0.0 if small.by_latest else small.weights[triage] * done
                new.latest[triage] = max(new.latest[triage], done if small.by_latest else 0.0)
        if small.by_latest and work:
            shared = min((new.clock + work) / (helpers + 1), work / helpers)
            new.latest[triage] = max(new.latest[triage], shared)
        if not left:
            new.cost += small.weights[triage] * new.latest[triage]
            new.latest[triage] = 0.0
        cost += small.weights[triage] * new.latest[triage]
        waiting += left if triage < 2 else 0
    for column in range(table.free.shape[1]):
        table.free[slot, column] = min(table.free[slot, column], waiting)
    return float(new.cost + cost) if cost < np.inf else np.inf


@inline
def _dominates(small: Small, table: Table, one: int | np.int64, other: int | np.int64) -> bool:
    mine, theirs = table.labels[one], table.labels[other]
    if mine.clock > theirs.clock or mine.crowding > theirs.crowding:
        return False
    cost = mine.cost
    for triage in range(3):
        cost += small.weights[triage] * max(mine.latest[triage] - theirs.latest[triage], 0.0)
    if cost > theirs.cost or mine.takes_first < theirs.takes_first:
        return False
    columns = table.free.shape[1] if small.overflow else table.free.shape[1] // 2
    for column in range(columns):  # noqa: SIM110 (numba has no generators here)
        if table.free[one, column] < table.free[other, column]:
            return False
    return True


@inline
def _finish(small: Small, table: Table) -> None:
    cursor = table.cursor[0]
    new = table.labels[cursor.labels]
    shortfall, cost = new.crowding, new.cost
    for patient in range(len(small.patients)):
        shortfall += 0 if cursor.served >> patient & 1 else small.patients[patient].stake
    for triage in range(3):
        cost += small.weights[triage] * new.latest[triage]
    better = shortfall == cursor.best_shortfall and cost < cursor.best_cost
    if better or shortfall < cursor.best_shortfall:
        cursor.best, cursor.best_shortfall, cursor.best_cost = cursor.labels, shortfall, cost
        cursor.labels += 1
