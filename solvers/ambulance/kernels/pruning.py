"""Under `latest`, finds the few positions on a route that are worth pricing for a patient."""

import math

from solvers.ambulance.kernels.cost import Levels, Steering, latest_of
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State
from solvers.ambulance.problem import NONE, RED, YELLOW
from solvers.jit import inline

NEAR_PATIENTS = 12


@inline
def least_detour(
    model: Model, state: State, ambulance: int, stop: tuple[int, int], span: tuple[int, int]
) -> int:
    """The position in the span after which a patient, who leaves from a place, delays the least."""
    vehicle, route, stops = model.fleet[ambulance], state.routes[ambulance], state.stops[ambulance]
    (patient, exit_place), (begin, end) = stop, span
    ready_at = model.patients[patient].ready_at
    inbound = model.inbound[vehicle.table, model.patients[patient].place]
    outbound = model.travel[vehicle.table, exit_place]
    best, least = NONE, math.inf
    # Where nobody is carried, a route goes from patient to patient, so only neighbours matter.
    by_neighbours = end - begin > 3 * NEAR_PATIENTS and route.last_red + route.last_yellow == 0
    for step in range(2 * NEAR_PATIENTS if by_neighbours else end - begin):
        after = begin + step
        if by_neighbours:
            near = state.seats[model.neighbours[patient, 1 + step // 2]]
            after = near.position - step % 2
            if near.ambulance != ambulance or not begin <= after < end:
                continue
        previous, following = stops[after], stops[after + 1]
        begun = max(previous.done + vehicle.scale * inbound[previous.exit], ready_at)
        push = begun + vehicle.scale * outbound[following.entry] - following.begun
        if push < least:
            best, least = after, push
    return best


@inline
def latest_useful(
    model: Model, state: State, aim: tuple[Steering, Levels], group: tuple[int, int], to_beat: float
) -> float:
    """The time after which an ambulance's last patient of a class alone costs over `to_beat`."""
    (steering, levels), (ambulance, triage) = aim, group
    excess = max(latest_of(state, ambulance, triage) - levels[triage], 0.0)
    room = 2 * steering.softness * max(to_beat, 0.0) / model.weights[triage]
    return levels[triage] + math.sqrt(excess * excess + room)


@inline
def last_of(state: State, ambulance: int, triage: int) -> int:
    route = state.routes[ambulance]
    return int(
        route.last_red
        if triage == RED
        else route.last_yellow
        if triage == YELLOW
        else route.last_green
    )
