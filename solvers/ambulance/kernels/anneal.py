"""The rounds of the search: change the plan, then keep or undo the change as annealing says."""

import math

import numpy as np

from solvers.ambulance.kernels.cost import Levels, Steering, steered_cost, true_cost
from solvers.ambulance.kernels.insertion import insert
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.moves import rearrange, trade_beds
from solvers.ambulance.kernels.ruin import pick_focus, ruin
from solvers.ambulance.kernels.splice import retime_shifted
from solvers.ambulance.kernels.state import State, close_round, is_sound, open_route, write_route
from solvers.ambulance.problem import NONE
from solvers.jit import inline, kernel
from solvers.rng import uniform

TOLERANCE = 1e-10
# How often a round makes each kind of change. The other rounds ruin and recreate.
REARRANGE, TRADE_BEDS, ALSO_RUIN = 0.5, 0.1, 0.2


@kernel
def anneal(model: Model, state: State, steering: Steering, rounds: int) -> None:
    """Search on from `state.kept`, and record every new best plan in `state.best`."""
    for ambulance in range(len(state.routes)):
        open_route(state, ambulance)
        state.routes[ambulance].changed = True
    close_round(model, state, np.bool_(False))
    tally = state.tally[0]
    shortfall = tally.shortfall
    cost, levels = steered_cost(model, state, steering, (0.0, 0.0, 0.0))
    _record_if_best(model, state)
    for _ in range(rounds):
        _change(model, state, steering, levels)
        accept = tally.shortfall <= shortfall and is_sound(state)
        if accept:
            _record_if_best(model, state)
            new_cost, new_levels = steered_cost(model, state, steering, levels)
            leeway = -steering.temperature * math.log(1 - uniform(state.rng))
            accept = tally.shortfall < shortfall or new_cost <= cost + leeway
            if accept:
                shortfall, cost, levels = tally.shortfall, new_cost, new_levels
        close_round(model, state, accept)


@inline
def _change(model: Model, state: State, steering: Steering, levels: Levels) -> None:
    focus, kind = pick_focus(model, state, steering, levels), uniform(state.rng)
    if kind < REARRANGE + TRADE_BEDS and state.seats[focus].ambulance != NONE:
        if kind < REARRANGE:
            rearrange(model, state, focus)
        else:
            trade_beds(model, state, focus)
        if uniform(state.rng) > ALSO_RUIN:
            return
    ruin(model, state, steering, focus)
    for index in range(state.tally[0].removed):
        insert(model, state, (steering, levels), state.removed[index].patient)
    retime_shifted(model, state)


@inline
def _record_if_best(model: Model, state: State) -> None:
    """Plans compare by shortfall, then cost, then the weighted sum of all times."""
    tally, (cost, total) = state.tally[0], true_cost(model, state)
    better = cost < tally.best_cost * (1 - TOLERANCE) or (
        cost <= tally.best_cost * (1 + TOLERANCE) and total < tally.best_total * (1 - TOLERANCE)
    )
    if tally.shortfall < tally.best_shortfall or (
        tally.shortfall == tally.best_shortfall and better
    ):
        tally.best_shortfall, tally.best_cost, tally.best_total = tally.shortfall, cost, total
        for ambulance in range(len(state.routes)):
            write_route(state, ambulance, state.best)
