"""The arrays that the search works on.

Places are numbered with the incidents first, then each unit's start. The needs of an incident
are numbered from 0 for that incident alone, and a set of them is the bits of an integer.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Bools, Floats, Ints

Records = NDArray[Any]


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


FEW_NEEDS = 6
# The default of scratch fields that the released constructors lack. A kernel refuses it.
UNSET: Any = None

UNIT = record(table=int, scale=float, available_at=float, until=float, next_stop=int)
INCIDENT = record(
    severity=float,
    deadline=float,
    urgency=float,  # severity over the least work
    first=bool,
    needs=int,  # how many different ones
    simple=bool,  # at most FEW_NEEDS, each for one unit
    options_from=int,
    options_to=int,
)
PAIR = record(work=float, needs=int, pinned=bool)  # no needs: the unit is not eligible
OPTION = record(unit=int, work=float, needs=int, pinned=bool, least_cost=float)


class Model(NamedTuple):
    times: Floats  # [table, from, to]
    times_into: Floats  # [table, to, from], so that both legs of a stop are read along a row
    units: Records
    incidents: Records
    pairs: Records  # [unit, incident]
    options: Records  # each incident's eligible units: pinned first, then by least cost
    demand: Ints  # [incident, need]
    neighbours: Ints  # [incident, rank], nearest first
    lateness_penalty: float
    change_threshold: float


# Slot 0 of a route is the unit's start, and the slot after its last stop has no weight.
SLOT = record(
    place=int,
    leg=float,
    finish=float,
    weight=float,  # the cost of delaying this stop and all later ones by a minute
    slack=float,  # the delay up to which that rate holds
)
ROUTE = record(size=int, firsts=int, cost=float, touched=bool)
TOTALS = record(cost=float, unmet=float, touched=int, pending=int)


class State(NamedTuple):
    """A plan under change. `unmet` weighs the needs and pins that have found no place."""

    slots: Records  # [unit, position]
    routes: Records
    visits: Bools  # [incident, unit]
    unmet: Floats
    totals: Records  # one record
    # What a round has changed, to keep or undo it.
    touched: Ints
    saved_slots: Records
    saved_routes: Records
    pending: Ints
    is_pending: Bools
    new_unmet: Floats


class Best(NamedTuple):
    stops: Ints  # [unit, position from 0]
    sizes: Ints
    totals: Records


OFFER = record(
    unit=int,
    position=int,
    needs=int,
    cost=float,
    later_needs=int,  # what this offer and all dearer ones can meet
    firm=bool,  # taken even if it meets no need
)


class Bidding(NamedTuple):
    """Scratch space for choosing the crew of one incident."""

    offers: Records
    lacking: Ints  # [need]
    cheapest: Floats  # [need, rank]: the lowest costs offered so far
    trial: Ints
    crew: Ints
    covers: Floats = UNSET  # [set of needs]: its cheapest cover so far, for a simple incident
    last_cost: Floats = UNSET  # [option]: what it offered when it was last asked


SUMS = record(harm=float, back=float, back_harm=float)


class Reordering(NamedTuple):
    """Scratch space for reordering one route."""

    sums: Records  # [position]: prefix sums, for the cost of a stretch driven backwards
    position: Ints  # [place]
    before: Ints  # the places as they were before the last move
    active: Ints  # the places to look at; entry 0 is their number
    is_active: Bools
    near: Ints
    distance: Floats


class Mix(NamedTuple):
    """How often each kind of round is tried."""

    reorder: float
    tails: float
    strings: float
    force: float
    blink: float
    most_removed: int
    trust: float = 0.0  # a unit is passed over if this share of its last offer would lose
    recheck: float = 1.0  # the chance of asking all units for an incident anyway
