"""Puts a patient back at the cheapest position, with a hospital chosen along with it."""

import math

from solvers.ambulance.kernels.cost import Levels, Steering, latest_of, strain
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.pruning import last_of, latest_useful, least_detour
from solvers.ambulance.kernels.splice import splice
from solvers.ambulance.kernels.state import State, open_route, overcrowding
from solvers.ambulance.problem import GREEN, NONE, RED, YELLOW
from solvers.jit import helper, inline
from solvers.jit.preload import preload
from solvers.rng import uniform

Aim = tuple[Steering, Levels]
BLINK = 0.01
"""The chance of overlooking a position, so that reinsertion is not always the same."""
NEAR_HOSPITALS, TRY_NEAR, TRY_FAR = 2, 0.95, 0.6
"""The nearest hospitals with room are nearly always tried, the others with TRY_FAR / rank."""


@helper
def insert(model: Model, state: State, aim: Aim, patient: int) -> None:
    """Try the opened routes and a few hospitals; failing that, everything."""
    table, place = model.fleet[0].table, model.patients[patient].place
    preload(model.inbound[table, place])
    preload(model.travel[table, place])
    for thorough in range(2):
        ambulance, position, hospital = _cheapest(model, state, aim, patient, thorough > 0)
        if ambulance != NONE:
            splice(model, state, ambulance, position, (patient, hospital))
            return
        for ambulance in range(len(state.routes)):
            if model.allowed[patient, ambulance]:
                open_route(state, ambulance)


@inline
def _cheapest(
    model: Model, state: State, aim: Aim, patient: int, thorough: bool
) -> tuple[int, int, int]:
    """The ambulance, position and hospital that add the least overcrowding, then cost."""
    best, least_cost = (NONE, NONE, NONE), math.inf
    treated = model.patients[patient].triage == GREEN
    least_crowding, tried = (1 << 30 if model.overflow else 0), 0
    for rank in range(1 if treated else model.choices.shape[1]):
        hospital = NONE if treated else model.choices[patient, rank]
        if hospital == NONE and not treated:
            break
        crowding = 0 if treated else overcrowding(model, state, patient, hospital)
        if crowding > least_crowding:
            continue
        optional = crowding == least_crowding and not (thorough or treated)
        chance = TRY_NEAR if tried < NEAR_HOSPITALS else TRY_FAR / rank
        if optional and uniform(state.rng) > chance:
            continue
        tried += 1
        for ambulance in state.opened[: state.tally[0].opened]:
            if model.allowed[patient, ambulance]:
                to_beat = least_cost if crowding == least_crowding else math.inf
                cost, position = _scan(model, state, aim, ambulance, (patient, hospital), to_beat)
                if position != NONE:
                    best, least_cost = (ambulance, position, hospital), cost
                    least_crowding = crowding
    return best


@inline
def _scan(
    model: Model, state: State, aim: Aim, ambulance: int, stop: tuple[int, int], to_beat: float
) -> tuple[float, int]:
    """The cheapest position on one route, if any costs less than `to_beat`."""
    steering, levels = aim
    patient, vehicle = model.patients[stop[0]], model.fleet[ambulance]
    route, stops = state.routes[ambulance], state.stops[ambulance]
    duration, exit_place = patient.service, patient.place
    if stop[1] != NONE:
        hospital = model.hospitals[stop[1]]
        exit_place = hospital.place
        duration += vehicle.scale * model.travel[vehicle.table, patient.place, exit_place]
        duration += hospital.handover
    inbound = model.inbound[vehicle.table, patient.place]
    outbound = model.travel[vehicle.table, exit_place]
    end = stops[route.length]
    simple = end.waited_so_far == 0 and vehicle.available_until == math.inf
    before = strain(model, steering, levels, (route.red, route.yellow, route.green))
    lowest, top = (0, route.firsts) if patient.first else (route.firsts, route.length)
    # Ahead of the last of its class, a position wins only by delaying the rest least.
    shadowed, best, latest_done = lowest, NONE, math.inf
    if simple and steering.total_weight == 0:
        shadowed = max(lowest, min(last_of(state, ambulance, patient.triage), top))
        group = ambulance, patient.triage
        latest_done = latest_useful(model, state, aim, group, to_beat + route.change)
    most_push = latest_done - latest_of(state, ambulance, patient.triage)
    # The front is priced apart where it would change the next stop.
    front = lowest == 0 < shadowed and vehicle.next_stop != NONE
    ahead = least_detour(model, state, ambulance, (stop[0], exit_place), (lowest + front, shadowed))
    for step in range(shadowed - front - (ahead != NONE), top + 1):
        after = step if step >= shadowed else max(ahead, 0) if step == shadowed - 1 else 0
        previous, following = stops[after], stops[after + 1]
        if step >= shadowed and previous.done + duration > latest_done:
            break
        arrive = previous.done + vehicle.scale * inbound[previous.exit]
        done = max(arrive, patient.ready_at) + duration
        onward, push = done, 0.0
        if after < route.length:
            onward += vehicle.scale * outbound[following.entry]
            push = max(onward, following.ready_at) - following.begun
        if onward - previous.done >= model.no_road / 2 or (step < shadowed and push > most_push):
            continue
        cost = steering.total_weight * patient.weight * done
        if simple or after == route.length:
            cost += steering.total_weight * push * (end.weight_so_far - previous.weight_so_far)
        else:
            cost += _cost_of_delay(model, state, steering, ambulance, after + 1, push)
        if not simple:
            cost += model.lateness_penalty * max(done - vehicle.available_until, 0.0)
        if model.by_latest:
            latest = _latest_with(state, ambulance, after, push, (patient.triage, done))
            cost += strain(model, steering, levels, latest) - before
        if after == 0 and vehicle.next_stop != NONE:
            cost += model.change_threshold * (stop[0] != vehicle.next_stop) - route.change
        if cost < to_beat and uniform(state.rng) > BLINK:
            best, to_beat = after + 1, cost
    return to_beat, best


@inline
def _delay_at(state: State, ambulance: int, pushed: int, push: float, position: int) -> float:
    """How much of a push at one position is left at a later one, after the waits in between."""
    if position < pushed:
        return 0.0
    stops = state.stops[ambulance]
    waits = stops[position].waited_so_far - stops[pushed].waited_so_far
    return float(max(push - waits, min(push, 0.0)))


@inline
def _latest_with(
    state: State, ambulance: int, after: int, push: float, added: tuple[int, float]
) -> Levels:
    route, (triage, done) = state.routes[ambulance], added
    red = route.red + _delay_at(state, ambulance, after + 1, push, route.last_red)
    yellow = route.yellow + _delay_at(state, ambulance, after + 1, push, route.last_yellow)
    green = route.green + _delay_at(state, ambulance, after + 1, push, route.last_green)
    return (
        max(red, done) if triage == RED else red,
        max(yellow, done) if triage == YELLOW else yellow,
        max(green, done) if triage == GREEN else green,
    )


@inline
def _cost_of_delay(
    model: Model, state: State, steering: Steering, ambulance: int, pushed: int, push: float
) -> float:
    """Walks the rest of a route on which waits or the end of a shift make delay non-linear."""
    stops, until = state.stops[ambulance], model.fleet[ambulance].available_until
    cost = 0.0
    for position in range(pushed, state.routes[ambulance].length + 1):
        stop, delay = stops[position], _delay_at(state, ambulance, pushed, push, position)
        if delay == 0:
            break
        later = max(stop.done + delay - until, 0.0) - max(stop.done - until, 0.0)
        cost += steering.total_weight * model.patients[stop.patient].weight * delay
        cost += model.lateness_penalty * later
    return cost
