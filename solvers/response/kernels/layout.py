"""The arrays that the search works on.

Each incident owns a fixed range of visit records, some of them unused. A route is a ring of
visits, linked by `before` and `after`. It begins with the unit's own start, which is a visit too:
to the incident where the unit waits, or else to a stand-in incident that weighs nothing. The
stand-ins follow the real incidents, one for each unit, and also hold the cost of its route.

The needs of an incident are numbered from 0 for it alone, and a set of them is an integer's bits.
"""

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints

Records = NDArray[Any]
# Given a plain int, Numba would compile each function a second time, for that constant.
NOBODY = cast(int, np.int64(-1))


def _record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


UNIT = _record(
    table=int, scale=float, available_at=float, until=float, rent=float, next_stop=int, start=int
)
INCIDENT = _record(
    severity=float,
    start_weight=float,
    deadline=float,
    helped_at=float,
    busy_until=float,
    urgency=float,  # weight over the least work
    first=bool,
    together=bool,
    needs=int,  # how many different ones
    visits_from=int,
    visits_to=int,
    options_from=int,
    options_to=int,
)
OPTION = _record(unit=int, work=float, needs=int, pinned=bool, least_cost=float)


class Model(NamedTuple):
    times: Floats  # [table, from, to]; places are numbered as the incidents and stand-ins are
    times_into: Floats  # [table, to, from]
    units: Records
    incidents: Records
    pairs: Records  # [unit, incident]: the needs that it meets, and its turnout and work
    first_stop_costs: Floats  # [incident, unit], so that pricing an incident reads along a row
    options: Records  # each incident's eligible units: pinned first, then by least cost
    demand: Ints  # [incident, need]
    neighbours: Ints  # [incident, rank]: near it, and with a need in common
    by_urgency: Ints  # the incidents, the most urgent first
    turnout: float
    lateness_penalty: float
    change_threshold: float


VISIT = _record(
    incident=int,
    place=int,
    unit=int,  # NOBODY if the record is unused
    before=int,
    after=int,
    fixed=bool,  # pinned, or the start of a route
    needs=int,  # those that its unit meets
    leg=float,  # the travel time from the visit before
    work=float,
    arrive=float,
    finish=float,
    slack=float,  # the delay after which its incident is finished later
    lead=float,  # the delay up to which its incident is helped later
    behind=float,  # an estimate of what it costs to delay the rest of its route by a minute
)
OUTCOME = _record(
    start=float,  # of a team's work
    helped=float,
    finish=float,
    rank=float,  # teams meet in this order on every route, so that none can deadlock
    cost=float,
    unmet=float,  # the weight of needs and pins without a unit, or of legs without a road
    touched=bool,
    pending=bool,
    queued=bool,  # for a stand-in: its unit's times are out of date
)
COUNTS = _record(touched=int, pending=int, queued=int, rounds=int, cost=float, unmet=float)


class State(NamedTuple):
    """A plan under change, and the plan as it was before this round."""

    visits: Records
    outcomes: Records  # [incident]
    kept_visits: Records
    kept_outcomes: Records
    touched: Ints  # the incidents that differ between the two
    pending: Ints  # the incidents that are to be staffed
    queue: Ints  # the units whose times are out of date
    near: Ints  # [unit]: the last incident of which it was seen to visit a neighbour
    counts: Records  # one record: the lengths of these three, and the totals before this round
    best_after: Ints  # [visit]: the links of the best plan so far
    best_score: Floats  # its unmet weight and its cost


GAP = _record(
    before=int,  # the visit before it
    offered=int,  # the visit that is in it, or NOBODY
    origin=int,  # the places on either side; at the end of a route, the goal is the origin
    goal=int,
    free_at=float,  # at the origin
    due=float,  # that plus the way to the goal
    weight=float,  # the cost of delaying the later stops by a minute
    table=int,
    there=float,  # for the offer being priced: the table's times from the origin, and to the goal
    onward=float,
)


class Market(NamedTuple):
    """Scratch space for a rotation, by unit."""

    gaps: Records
    prices: Floats  # [giver, taker]: of the giver's offer in the taker's gap
    own_prices: Floats
    labels: Floats  # the least cost of a chain of handovers that ends here
    passed_on: Floats  # the label that was last passed on to the takers
    givers: Ints  # the unit before it in that chain
    seen_from: Ints  # where the walk began that last came by
    sweeps_left: Ints  # one entry


class Mix(NamedTuple):
    """How a round varies. All but the last are probabilities."""

    trade: float  # that two units trade stops, in place of ruin and recreate
    whole: float  # that an incident loses all of its visits, not one
    force: float  # that a unit is chosen at random
    blink: float  # that a place is overlooked
    ask: float  # that a unit is considered, if it is far, unchanged, and meets just one need
    most_removed: int
