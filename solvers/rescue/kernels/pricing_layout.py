"""The arrays that pricing works on.

Pricing finds, for each unit, the route with the least harm less the prizes of its stops.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Bools, Floats, Ints
from solvers.rescue.kernels.layout import UNSET, Records, record

MOST_CANDIDATES, MOST_STOPS = 1000, 250
MOST_REMEMBERED = 63
"""Labels keep a set of remembered candidates in the bits of an integer."""

TWIN_SLOTS = 128


class Network(NamedTuple):
    """What holds for all prizes. The first three arrays are [unit, incident]."""

    least_delay: Floats  # what a stop adds at least to later ones; negative if it can be a shortcut
    least_finish: Floats
    least_leg: Floats
    smith_order: Ints  # [unit, rank]: the incidents by least duration over severity
    forwards: Bools  # [unit]: lateness matters, so routes are built from their start
    grain: float  # the relaxation rounds severities down to multiples of this


class Request(NamedTuple):
    prizes: Floats  # [unit, incident]; minus infinity bars a visit
    targets: Floats  # [unit]: only routes of lower value are of interest
    exact: bool
    most_labels: int
    stop: NDArray[np.uint8]  # another thread sets entry 0 to end the call


CANDIDATE = record(
    incident=int,
    severity=float,
    first=bool,
    grains=int,
    ratio=float,  # least duration over grains
    work=float,
    prize=float,
    first_leg=float,
    least_leg=float,
    limit=float,  # the load from which the stop no longer pays
    bit=int,  # 0 unless some candidate remembers this one
    seen_by=int,  # the last label extended that has visited this one
    remembers=int,  # the candidates whose visit a label at this one keeps in mind
    newest=int,  # the last label settled here
    cheapest=float,  # the least cost settled here
    best=int,  # the label of the best whole route that ends the search here
    best_value=float,
)
APPROACH = record(
    best=float,
    second=float,  # the best from another stop than `before`
    before=int,
)
DEPARTURE = record(best=float, second=float, before=int, at=int, incident=int)
LABEL = record(
    at=int,
    load=float,  # backwards, the severity of the stops so far; forwards, the time
    cost=float,
    barred=int,
    length=int,
    repeats=bool,
    parent=int,
    older=int,  # the label settled at the same candidate before this one
)
PASS = record(
    unit=int,
    count=int,  # candidates
    top=int,  # the last valid index of `completion`
    exact=bool,
    target=float,
    made=int,  # labels
    waiting=int,
    spent=int,  # the bits of the candidates that no longer pay at the current load
    next_limit=float,  # the load at which that changes
)


class Workspace(NamedTuple):
    state: Records  # one PASS
    candidates: Records
    order: Ints
    legs: Floats  # empty: it only keeps the released order of the fields
    completion: Floats  # [grains behind]: a bound on what the stops ahead of them can add
    shifted: Floats
    takes: Bools  # [rank in order, grains behind]
    labels: Records
    heap: Ints
    twins: Ints  # [candidate, hash of a load]: the cheapest label made for that load
    memory: Ints  # [unit, incident]: the `memory_bit` of each incident that remembers it
    approach: Records = UNSET  # [grains, candidate]: `completion` on arriving there
    departures: Records = UNSET


class Found(NamedTuple):
    least: Floats  # [unit]: no route has a lower value; minus infinity if unknown
    settled: Bools  # [unit]: `least` is exact, or is the target
    visits: Bools  # [unit, incident]: the stops behind `least`
    routes: Records
    stops: Ints  # [route, position]


FOUND_ROUTE = record(unit=int, length=int, value=float, harm=float)
