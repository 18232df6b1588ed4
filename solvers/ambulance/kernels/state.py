"""The plan that one search works on, and the steps that change it and take a change back."""

from typing import NamedTuple

import numpy as np

from solvers.ambulance.kernels.model import Model, Records, blank_records
from solvers.ambulance.network import OVER_CAPACITY, RED_OVER_CAPACITY, Stop, Tours
from solvers.ambulance.problem import NONE, RED, YELLOW
from solvers.arrays import Ints
from solvers.jit import helper, inline
from solvers.rng import Rng

_STOP = {
    "patient": np.int64,
    "hospital": np.int64,
    "entry": np.uint32,
    "exit": np.uint32,
    "ready_at": np.float64,
    "begun": np.float64,
    "done": np.float64,
    "weight_so_far": np.float64,
    "waited_so_far": np.float64,
}
_ROUTE = {
    **dict.fromkeys(("length", "firsts", "last_red", "last_yellow", "last_green"), np.int64),
    **dict.fromkeys(("red", "yellow", "green", "total", "lateness", "change"), np.float64),
    **dict.fromkeys(("broken", "opened", "changed", "shifted"), np.bool_),
}
_TALLY = {
    **dict.fromkeys(("shortfall", "removed", "opened", "best_shortfall"), np.int64),
    **dict.fromkeys(("best_cost", "best_total"), np.float64),
}


class State(NamedTuple):
    stops: Records
    """By ambulance and position. Position 0 is where and when the ambulance starts."""
    routes: Records
    seats: Records
    """Each patient's ambulance (NONE if unserved) and position."""
    beds: Records
    kept: Records
    """The accepted plan, by ambulance and position; NONE ends a route."""
    best: Records
    removed: Records
    opened: Ints
    """The ambulances that this round may insert into."""
    tally: Records
    rng: Rng


def new_state(model: Model, rng: Rng) -> State:
    patients, fleet = len(model.patients), len(model.fleet)
    shape = (fleet, patients + 2)
    state = State(
        stops=blank_records(shape, **_STOP),
        routes=blank_records(fleet, **_ROUTE),
        seats=blank_records(patients, ambulance=np.int64, position=np.int64),
        beds=blank_records(len(model.hospitals), taken=np.int64, red=np.int64),
        kept=blank_records(shape, patient=np.int64, hospital=np.int64),
        best=blank_records(shape, patient=np.int64, hospital=np.int64),
        removed=blank_records(patients, patient=np.int64, rank=np.float64),
        opened=np.zeros(fleet, np.int64),
        tally=blank_records(1, **_TALLY),
        rng=rng,
    )
    state.stops["exit"][:, 0] = model.fleet["place"]
    state.stops["done"][:, 0] = model.fleet["available_at"]
    state.seats["ambulance"] = NONE
    state.tally["shortfall"] = model.patients["stake"].sum()
    return state


def write_tours(plan: Records, tours: Tours) -> None:
    for route, tour in zip(np.asarray(plan), tours, strict=True):
        route[1 : len(tour) + 2] = [*map(tuple, tour), (NONE, NONE)]


def read_tours(plan: Records) -> Tours:
    stops = np.asarray(plan)[:, 1:]
    lengths = np.argmax(stops["patient"] == NONE, axis=1).tolist()
    routes = stops[:, : max(lengths)].tolist()
    return [[*map(Stop._make, route[:n])] for route, n in zip(routes, lengths, strict=True)]


@inline
def overcrowding(model: Model, state: State, patient: int, hospital: int) -> int:
    """What one more patient at a hospital would add to the shortfall."""
    beds, capacity = state.beds[hospital], model.hospitals[hospital].capacity
    displaces_red = model.patients[patient].triage == RED and beds.red >= capacity
    return int(OVER_CAPACITY * (beds.taken >= capacity) + RED_OVER_CAPACITY * displaces_red)


@inline
def seat(model: Model, state: State, ambulance: int, position: int, stop: tuple[int, int]) -> None:
    """Write a patient and hospital at a position, and book them. `retime` must follow."""
    patient, hospital = stop
    slot = state.stops[ambulance, position]
    slot.patient, slot.hospital = stop
    state.tally[0].shortfall -= model.patients[patient].stake
    if hospital != NONE:
        state.tally[0].shortfall += overcrowding(model, state, patient, hospital)
        state.beds[hospital].taken += 1
        state.beds[hospital].red += model.patients[patient].triage == RED


@inline
def unseat(model: Model, state: State, ambulance: int, position: int) -> None:
    slot = state.stops[ambulance, position]
    state.seats[slot.patient].ambulance = NONE
    state.tally[0].shortfall += model.patients[slot.patient].stake
    if slot.hospital != NONE:
        state.beds[slot.hospital].taken -= 1
        state.beds[slot.hospital].red -= model.patients[slot.patient].triage == RED
        state.tally[0].shortfall -= overcrowding(model, state, slot.patient, slot.hospital)


@inline
def open_route(state: State, ambulance: int) -> None:
    if not state.routes[ambulance].opened:
        state.routes[ambulance].opened = True
        state.opened[state.tally[0].opened] = ambulance
        state.tally[0].opened += 1


@helper
def clear(model: Model, state: State, ambulance: int) -> None:
    for position in range(1, state.routes[ambulance].length + 1):
        unseat(model, state, ambulance, position)
    state.routes[ambulance].length = 0


@helper
def retime(model: Model, state: State, ambulance: int) -> None:
    """Work out everything about a route from its patients and hospitals, and mark it changed."""
    vehicle, route, stops = model.fleet[ambulance], state.routes[ambulance], state.stops[ambulance]
    travel = model.travel[vehicle.table]
    clock, place, broken = vehicle.available_at, vehicle.place, False
    weight = waited = total = late = 0.0
    firsts = last_red = last_yellow = last_green = 0
    for position in range(1, route.length + 1):
        stop = stops[position]
        patient = model.patients[stop.patient]
        arrive = clock + vehicle.scale * travel[place, patient.place]
        stop.begun = max(arrive, patient.ready_at)
        clock, place = stop.begun + patient.service, patient.place
        if stop.hospital != NONE:
            hospital = model.hospitals[stop.hospital]
            clock += vehicle.scale * travel[place, hospital.place] + hospital.handover
            place = hospital.place
        weight += patient.weight
        waited += stop.begun - arrive
        total += patient.weight * clock
        late += max(clock - vehicle.available_until, 0.0)
        stop.entry, stop.exit, stop.ready_at, stop.done = (
            patient.place,
            place,
            patient.ready_at,
            clock,
        )
        stop.weight_so_far, stop.waited_so_far = weight, waited
        state.seats[stop.patient].ambulance = ambulance
        state.seats[stop.patient].position = position
        firsts += patient.first
        broken |= (patient.first and firsts < position) or not model.allowed[
            stop.patient, ambulance
        ]
        last_red = position if patient.triage == RED else last_red
        last_yellow = position if patient.triage == YELLOW else last_yellow
        last_green = position if patient.triage > YELLOW else last_green
    route.last_red, route.last_yellow, route.last_green = last_red, last_yellow, last_green
    route.red = stops[last_red].done if last_red else 0.0
    route.yellow = stops[last_yellow].done if last_yellow else 0.0
    route.green = stops[last_green].done if last_green else 0.0
    route.firsts, route.total, route.lateness = firsts, total, late * model.lateness_penalty
    steady = vehicle.next_stop == NONE or (route.length and stops[1].patient == vehicle.next_stop)
    route.change = 0.0 if steady else model.change_threshold
    route.broken, route.changed = broken or clock >= model.no_road / 2, True
    route.shifted = False
    open_route(state, ambulance)


@inline
def is_sound(state: State) -> bool:
    """Whether the changed routes keep to the roads, the pins and the `first` patients."""
    broken = False
    for ambulance in state.opened[: state.tally[0].opened]:
        broken |= state.routes[ambulance].broken
    return not broken


@inline
def write_route(state: State, ambulance: int, plan: Records) -> None:
    length = state.routes[ambulance].length
    for position in range(1, length + 1):
        plan[ambulance, position].patient = state.stops[ambulance, position].patient
        plan[ambulance, position].hospital = state.stops[ambulance, position].hospital
    plan[ambulance, length + 1].patient = NONE


@helper
def close_round(model: Model, state: State, accept: bool | np.bool_) -> None:
    """Keep the changed routes, or put them back as they were."""
    opened = state.opened[: state.tally[0].opened]
    for ambulance in opened:
        if state.routes[ambulance].changed and accept:
            write_route(state, ambulance, state.kept)
        elif state.routes[ambulance].changed:
            clear(model, state, ambulance)
    for ambulance in opened:
        route, kept = state.routes[ambulance], state.kept[ambulance]
        if route.changed and not accept:
            while kept[route.length + 1].patient != NONE:
                route.length += 1
                stop = kept[route.length]
                seat(model, state, ambulance, route.length, (stop.patient, stop.hospital))
            retime(model, state, ambulance)
        route.opened = route.changed = False
    state.tally[0].opened = state.tally[0].removed = 0
