"""Two units trade a stop, or all that is left of their routes from some stop on."""

import numpy as np

from solvers.jit import helper, inline
from solvers.response.kernels.layout import NOBODY, Model, State
from solvers.response.kernels.routes import is_there, link, retime
from solvers.response.kernels.ruin import any_visit
from solvers.rng import Rng, uniform


@helper
def trade(model: Model, state: State, rng: Rng, incident: int) -> bool:
    """Try a trade with a neighbour of the incident. If false, the round must be undone."""
    neighbour = model.neighbours[incident, int(uniform(rng) ** 2 * model.neighbours.shape[1])]
    one, other = any_visit(model, state, rng, incident), any_visit(model, state, rng, neighbour)
    if one == NOBODY or other == NOBODY:
        return False
    unit, partner = state.visits[one]["unit"], state.visits[other]["unit"]
    if uniform(rng) < 0.5:  # the neighbour then follows this stop, in place of replacing it
        one = state.visits[one]["after"]
    last, other_last = one, other
    if uniform(rng) < 0.6:
        last = state.visits[model.units[unit]["start"]]["before"]
        other_last = state.visits[model.units[partner]["start"]]["before"]
    before, after = state.visits[one]["before"], state.visits[last]["after"]
    other_before, other_after = state.visits[other]["before"], state.visits[other_last]["after"]
    if not (
        unit != partner
        and _hand_over(model, state, (other_before, one, last, other_after), partner)
        and _hand_over(model, state, (before, other, other_last, after), unit)
        and _is_in_order(model, state, unit)
        and _is_in_order(model, state, partner)
    ):
        return False
    retime(model, state, unit)
    retime(model, state, partner)
    return True


@helper
def _hand_over(model: Model, state: State, links: tuple[int, int, int, int], unit: int) -> bool:
    """Give the unit the visits from the second to the third, between the first and the fourth."""
    before, index, last, after = links
    while True:
        visit = state.visits[index]
        pair = model.pairs[unit, min(visit["incident"], len(model.demand) - 1)]
        if visit["fixed"] or pair["needs"] != visit["needs"]:
            return False
        if is_there(model, state, visit["incident"], unit):
            return False
        link(model, state, unit, before, index)
        visit["unit"], visit["arrive"] = unit, -1.0
        visit["work"] = max(0.0, pair["work"] - model.turnout)
        if index == last:
            link(model, state, unit, index, after)
            return True
        before, index = index, visit["after"]


@inline
def _is_in_order(model: Model, state: State, unit: int) -> bool:
    """Whether stops marked first come first, and teams follow their ranks."""
    start = index = model.units[unit]["start"]
    rank, only_firsts = -np.inf, True
    while True:
        incident = state.visits[index]["incident"]
        if model.incidents[incident]["together"]:
            if state.outcomes[incident]["rank"] <= rank:
                return False
            rank = state.outcomes[incident]["rank"]
        if index != start:
            if model.incidents[incident]["first"] and not only_firsts:
                return False
            only_firsts = model.incidents[incident]["first"]
        index = state.visits[index]["after"]
        if index == start:
            return True
