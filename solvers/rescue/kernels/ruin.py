"""Ways to choose the incidents that a round plans afresh."""

from solvers.jit import helper, inline
from solvers.rescue.kernels.layout import Model, State
from solvers.rescue.kernels.routes import mark_pending, position_of, touch
from solvers.rng import Rng, below, uniform


@inline
def likely_unit(model: Model, rng: Rng, incident: int) -> int:
    """An eligible unit, most often one of the cheapest; -1 if there is none."""
    target = model.incidents[incident]
    count = target["options_to"] - target["options_from"]
    if count == 0:
        return -1
    rank = int((count + 1.0) ** uniform(rng)) - 1
    return int(model.options[target["options_from"] + min(rank, count - 1)]["unit"])


@inline
def any_visitor(state: State, rng: Rng, incident: int) -> int:
    visitors, chosen, seen = state.visits[incident], -1, 0
    for unit in range(len(visitors)):
        if visitors[unit]:
            seen += 1
            if seen == 1 or below(rng, seen) == 0:
                chosen = unit
    return chosen


@helper
def pick_rivals(model: Model, state: State, rng: Rng, count: int) -> None:
    """Add incidents that occupy the units which the pending ones could use."""
    totals = state.totals[0]
    for _ in range(3 * count):
        if totals["pending"] >= count:
            break
        incident = state.pending[below(rng, totals["pending"])]
        if uniform(rng) < 0.3:
            unit = any_visitor(state, rng, incident)
        else:
            unit = likely_unit(model, rng, incident)
        if unit >= 0 and state.routes[unit]["size"]:
            position = 1 + below(rng, state.routes[unit]["size"])
            mark_pending(state, state.slots[unit, position]["place"])


@helper
def pick_strings(model: Model, state: State, rng: Rng, count: int) -> None:
    """Add runs of consecutive stops around the first pending incident and its neighbours."""
    totals, centre = state.totals[0], state.pending[0]
    longest = 1 + below(rng, count)
    for rank in range(-1, model.neighbours.shape[1]):
        if totals["pending"] >= count:
            break
        incident = centre if rank < 0 else model.neighbours[centre, rank]
        unit = any_visitor(state, rng, incident)
        if unit < 0 or (rank >= 0 and uniform(rng) < 0.3):
            continue
        length = 1 + below(rng, min(longest, count - totals["pending"]))
        start = max(1, position_of(state, unit, incident) - below(rng, length))
        for position in range(start, min(start + length, state.routes[unit]["size"] + 1)):
            mark_pending(state, state.slots[unit, position]["place"])


@helper
def swap_tails(model: Model, state: State, rng: Rng, incident: int) -> None:
    """Two units trade the ends of their routes. Stops that do not carry over become pending."""
    one, other = any_visitor(state, rng, incident), likely_unit(model, rng, incident)
    if model.neighbours.shape[1] and uniform(rng) < 0.5:
        rank = int(uniform(rng) ** 2 * model.neighbours.shape[1])
        other = any_visitor(state, rng, model.neighbours[incident, rank])
    if one < 0 or other < 0 or one == other:
        return
    cut, other_cut = position_of(state, one, incident), 1
    leave = state.slots[one, cut - 1]["finish"]
    while other_cut <= state.routes[other]["size"] and (
        state.slots[other, other_cut - 1]["finish"] + state.slots[other, other_cut]["finish"]
        < 2 * leave
    ):
        other_cut += 1
    if cut <= state.routes[one]["firsts"] or other_cut <= state.routes[other]["firsts"]:
        return
    for unit, start in ((one, cut), (other, other_cut)):
        touch(state, unit)
        for position in range(start, state.routes[unit]["size"] + 1):
            state.visits[state.slots[unit, position]["place"], unit] = False
        state.routes[unit]["size"] = start - 1
    for giver, start, taker in ((one, cut, other), (other, other_cut, one)):
        for position in range(start, state.saved_routes[giver]["size"] + 1):
            stop = state.saved_slots[giver, position]["place"]
            given, taken = model.pairs[giver, stop], model.pairs[taker, stop]
            if given["pinned"] or given["needs"] != taken["needs"] or state.visits[stop, taker]:
                mark_pending(state, stop)
            else:
                state.routes[taker]["size"] += 1
                state.slots[taker, state.routes[taker]["size"]]["place"] = stop
                state.visits[stop, taker] = True
