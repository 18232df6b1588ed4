"""Takes strings of patients out of a plan, and decides in which order they return."""

from solvers.ambulance.kernels.cost import Levels, Steering, latest_of
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State, open_route, retime, unseat
from solvers.ambulance.network import STAKE_BASE
from solvers.ambulance.problem import NONE
from solvers.jit import helper, inline
from solvers.rng import below, uniform

# How often each choice is made.
CRITICAL_FOCUS, NEARBY_STRINGS, SPARE_RUINED_ROUTE = 0.55, 0.85, 0.5
URGENT_FIRST, RANDOM_ORDER, REMOTE_FIRST = 0.2, 0.5, 0.3


@helper
def pick_focus(model: Model, state: State, steering: Steering, levels: Levels) -> int:
    """A patient around which to work: often one on a route that holds up its class."""
    patient = below(state.rng, len(state.seats))
    if model.by_latest and uniform(state.rng) < CRITICAL_FOCUS:
        triage = model.patients[patient].triage
        share = uniform(state.rng) * steering.softness
        for ambulance in range(len(state.routes)):
            share -= max(latest_of(state, ambulance, triage) - levels[triage], 0.0)
            length = state.routes[ambulance].length
            if share < 0 and length:
                return int(state.stops[ambulance, 1 + below(state.rng, length)].patient)
    return patient


@helper
def ruin(model: Model, state: State, steering: Steering, focus: int) -> None:
    """Remove a string at the focus, and others near it or anywhere.

    Only the ruined routes and two more are opened, so a round costs little in a large fleet.
    """
    rng, tally = state.rng, state.tally[0]
    wanted = 2 + below(rng, steering.most_removed - 1)
    longest = 1 + below(rng, 2 * steering.most_removed // 3)
    nearby = uniform(rng) < NEARBY_STRINGS
    for rank in range(model.neighbours.shape[1]):
        near = nearby or rank == 0
        patient = model.neighbours[focus, rank] if near else below(rng, len(state.seats))
        ambulance = state.seats[patient].ambulance
        if ambulance == NONE:
            continue
        if tally.removed >= wanted:
            open_route(state, ambulance)
            break
        if not (rank and state.routes[ambulance].changed and uniform(rng) < SPARE_RUINED_ROUTE):
            count = 1 + below(rng, min(longest, wanted - tally.removed))
            _remove_string(model, state, patient, count)
    open_route(state, below(rng, len(state.routes)))
    if tally.shortfall >= STAKE_BASE**2:
        _retry_unserved(model, state)
    _order_removed(model, state)


@inline
def _remove_string(model: Model, state: State, patient: int, count: int) -> None:
    ambulance, position = state.seats[patient].ambulance, state.seats[patient].position
    route, stops, tally = state.routes[ambulance], state.stops[ambulance], state.tally[0]
    count = min(count, route.length)
    begin = max(1, min(position - below(state.rng, count), route.length - count + 1))
    for gone in range(begin, begin + count):
        unseat(model, state, ambulance, gone)
        state.removed[tally.removed].patient = stops[gone].patient
        state.removed[tally.removed].rank = stops[gone].done
        tally.removed += 1
    route.length -= count
    for moved in range(begin, route.length + 1):
        stops[moved].patient = stops[moved + count].patient
        stops[moved].hospital = stops[moved + count].hospital
    retime(model, state, ambulance)


@inline
def _retry_unserved(model: Model, state: State) -> None:
    """Let a few patients who are on no route compete with the removed ones."""
    tally, patients = state.tally[0], len(state.seats)
    chances, patient = below(state.rng, 4), below(state.rng, patients)
    for _ in range(min(patients, 30)):
        patient = patient + 1 if patient + 1 < patients else 0
        waiting = state.seats[patient].ambulance == NONE and model.patients[patient].stake > 0
        for index in range(tally.removed if waiting else 0):
            waiting &= state.removed[index].patient != patient
        if waiting and chances:
            state.removed[tally.removed].patient, state.removed[tally.removed].rank = patient, 0.0
            tally.removed += 1
            chances -= 1


@inline
def _order_removed(model: Model, state: State) -> None:
    """Sort at random, by urgency, by remoteness, or by the time at which they were done."""
    removed, rule = state.removed, uniform(state.rng)
    urgent_first = uniform(state.rng) < URGENT_FIRST
    for index in range(state.tally[0].removed):
        patient, rank = removed[index].patient, removed[index].rank
        if rule < RANDOM_ORDER:
            rank = uniform(state.rng)
        elif rule < RANDOM_ORDER + REMOTE_FIRST:
            rank = -model.patients[patient].remoteness
        if urgent_first:
            rank += model.patients[patient].triage * model.no_road
        at = index
        while at and removed[at - 1].rank > rank:
            removed[at].patient, removed[at].rank = removed[at - 1].patient, removed[at - 1].rank
            at -= 1
        removed[at].patient, removed[at].rank = patient, rank
