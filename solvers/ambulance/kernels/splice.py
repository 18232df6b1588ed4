"""Adds a stop to a route. On a long route, timing all stops anew would take most of a round."""

import math

from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State, retime, seat
from solvers.ambulance.problem import NONE
from solvers.jit import inline

FEW_STOPS = 20


@inline
def splice(model: Model, state: State, ambulance: int, at: int, stop: tuple[int, int]) -> None:
    """Put a patient and hospital at a position that keeps all rules, in an opened route.

    That is enough for further insertions. `retime_shifted` must follow the last.
    """
    route, stops = state.routes[ambulance], state.stops[ambulance]
    route.length += 1
    may_shift = stop[1] == NONE and route.length > FEW_STOPS and 1 < at < route.length
    if may_shift and _shift(model, state, ambulance, at, stop[0]):
        seat(model, state, ambulance, at, stop)
        return
    for moved in range(route.length, at, -1):
        stops[moved].patient = stops[moved - 1].patient
        stops[moved].hospital = stops[moved - 1].hospital
    seat(model, state, ambulance, at, stop)
    retime(model, state, ambulance)


@inline
def retime_shifted(model: Model, state: State) -> None:
    for ambulance in state.opened[: state.tally[0].opened]:
        if state.routes[ambulance].shifted:
            retime(model, state, ambulance)


@inline
def _shift(model: Model, state: State, ambulance: int, at: int, green: int) -> bool:
    """Time a green patient's stop and delay all later ones alike, if nothing more changes."""
    vehicle, route, stops = model.fleet[ambulance], state.routes[ambulance], state.stops[ambulance]
    patient, previous, stop = model.patients[green], stops[at - 1], stops[at]
    begun = (
        previous.done + vehicle.scale * model.inbound[vehicle.table, patient.place, previous.exit]
    )
    done = begun + patient.service
    push = (
        done + vehicle.scale * model.travel[vehicle.table, patient.place, stop.entry] - stop.begun
    )
    end = stops[route.length - 1]
    waits = end.waited_so_far > 0 or begun < patient.ready_at or push < 0
    if waits or patient.first or route.broken or vehicle.available_until < math.inf:
        return False
    for moved in range(route.length, at, -1):
        stops[moved] = stops[moved - 1]
        stops[moved].begun += push
        stops[moved].done += push
        stops[moved].weight_so_far += patient.weight
        state.seats[stops[moved].patient].position = moved
    stop.entry, stop.exit, stop.ready_at = patient.place, patient.place, patient.ready_at
    stop.begun, stop.done, stop.weight_so_far = begun, done, previous.weight_so_far + patient.weight
    state.seats[green].ambulance, state.seats[green].position = ambulance, at
    route.last_red += route.last_red >= at
    route.last_yellow += route.last_yellow >= at
    route.last_green = max(at, route.last_green + (route.last_green >= at))
    route.red = stops[route.last_red].done if route.last_red else 0.0
    route.yellow = stops[route.last_yellow].done if route.last_yellow else 0.0
    route.green, route.changed, route.shifted = stops[route.last_green].done, True, True
    return True
