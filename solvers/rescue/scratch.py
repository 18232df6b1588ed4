"""Allocates the arrays that one search owns."""

import numpy as np

from solvers.rescue.kernels import layout
from solvers.rescue.kernels.layout import Best, Bidding, Model, Reordering, State

NEAREST_STOPS = 6


def empty_state(model: Model) -> State:
    (units, incidents), width = model.pairs.shape, _width(model)
    slots = np.zeros((units, width), layout.SLOT)
    slots["place"][:, 0] = incidents + np.arange(units)
    return State(
        slots=slots,
        routes=np.zeros(units, layout.ROUTE),
        visits=np.zeros((incidents, units), np.bool_),
        unmet=np.zeros(incidents),
        totals=np.zeros(1, layout.TOTALS),
        touched=np.zeros(units, np.int64),
        saved_slots=np.zeros((units, width), layout.SLOT),
        saved_routes=np.zeros(units, layout.ROUTE),
        pending=np.zeros(incidents, np.int64),
        is_pending=np.zeros(incidents, np.bool_),
        new_unmet=np.zeros(incidents),
    )


def empty_best(model: Model) -> Best:
    units, totals = len(model.units), np.zeros(1, layout.TOTALS)
    totals["unmet"] = np.inf
    return Best(np.zeros((units, _width(model)), np.int64), np.zeros(units, np.int64), totals)


def empty_bidding(model: Model) -> Bidding:
    units, needs = len(model.units), model.demand.shape[1]
    return Bidding(
        offers=np.zeros(units, layout.OFFER),
        lacking=np.zeros(needs, np.int64),
        cheapest=np.zeros((needs, model.demand.max())),
        covers=np.zeros(2**layout.FEW_NEEDS),
        last_cost=np.zeros(len(model.options)),
        trial=np.zeros(units, np.int64),
        crew=np.zeros(units, np.int64),
    )


def empty_reordering(model: Model) -> Reordering:
    incidents, width = len(model.incidents), _width(model)
    return Reordering(
        sums=np.zeros(width, layout.SUMS),
        position=np.zeros(incidents, np.int64),
        before=np.zeros(width, np.int64),
        active=np.zeros(width, np.int64),
        is_active=np.zeros(incidents, np.bool_),
        near=np.zeros(NEAREST_STOPS, np.int64),
        distance=np.zeros(NEAREST_STOPS),
    )


def _width(model: Model) -> int:
    """Room for the longest possible route, its start and its end."""
    return int(np.count_nonzero(model.pairs["needs"], axis=1).max()) + 2
