"""Changes that reinsertion rarely finds: moving whole stretches of routes, and trading beds.

Each starts from the accepted plan, from which it copies its stretches.
"""

from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State, clear, overcrowding, retime, seat, unseat
from solvers.ambulance.problem import NONE
from solvers.jit import helper, inline
from solvers.rng import below, uniform

# How often each choice is made.
NEAR_IN_SPACE, WHOLE_TAILS = 0.5, 0.6


@helper
def rearrange(model: Model, state: State, focus: int) -> None:
    """Cut the focus's route and a second place, near it in space or time, and rejoin the pieces."""
    rng = state.rng
    ambulance, cut = state.seats[focus].ambulance, state.seats[focus].position
    if uniform(rng) < NEAR_IN_SPACE:
        partner = model.neighbours[focus, int(uniform(rng) ** 3 * model.neighbours.shape[1])]
        other, other_cut = state.seats[partner].ambulance, state.seats[partner].position
        cut += below(rng, 2)
        other_cut += below(rng, 2)
    else:
        other, other_cut = below(rng, len(state.routes)), 1
        stops, begun = state.stops[other], state.stops[ambulance, cut].begun
        while other_cut <= state.routes[other].length and stops[other_cut].done < begun:
            other_cut += 1
        if other == ambulance:
            other_cut = 1 + below(rng, state.routes[other].length + 1)
    if other == ambulance:
        _reorder(model, state, ambulance, min(cut, other_cut), max(cut, other_cut))
    elif other != NONE:
        _exchange(model, state, (ambulance, cut), (other, other_cut))


@inline
def _reorder(model: Model, state: State, ambulance: int, begin: int, end: int) -> None:
    """Reverse a stretch (2-opt), or let its two parts change places (or-opt)."""
    route_end = state.routes[ambulance].length + 1
    middle = begin + below(state.rng, end - begin)
    reverse = uniform(state.rng) < 0.5
    clear(model, state, ambulance)
    append_stretch(model, state, ambulance, (ambulance, 1, begin))
    if reverse:
        append_stretch(model, state, ambulance, (ambulance, end, begin))
    else:
        append_stretch(model, state, ambulance, (ambulance, middle, end))
        append_stretch(model, state, ambulance, (ambulance, begin, middle))
    append_stretch(model, state, ambulance, (ambulance, end, route_end))
    retime(model, state, ambulance)


@inline
def _exchange(model: Model, state: State, one: tuple[int, int], other: tuple[int, int]) -> None:
    """Swap the tails of two routes, or a short stretch of each."""
    tails = uniform(state.rng) < WHOLE_TAILS
    ends = (state.routes[one[0]].length + 1, state.routes[other[0]].length + 1)
    stretches = (
        (one[0], one[1], ends[0] if tails else min(ends[0], one[1] + below(state.rng, 4))),
        (other[0], other[1], ends[1] if tails else min(ends[1], other[1] + below(state.rng, 4))),
    )
    for side in range(2):
        clear(model, state, stretches[side][0])
    for side in range(2):
        ambulance, begin, end = stretches[side]
        append_stretch(model, state, ambulance, (ambulance, 1, begin))
        append_stretch(model, state, ambulance, stretches[1 - side])
        append_stretch(model, state, ambulance, (ambulance, end, ends[side]))
        retime(model, state, ambulance)


@helper
def append_stretch(
    model: Model, state: State, ambulance: int, stretch: tuple[int, int, int]
) -> None:
    """Copy the accepted stops between two cuts of a route; backwards if the cuts descend."""
    source, begin, end = stretch
    route = state.routes[ambulance]
    for step in range(abs(end - begin)):
        stop = state.kept[source, begin + step if begin < end else begin - 1 - step]
        route.length += 1
        seat(model, state, ambulance, route.length, (stop.patient, stop.hospital))


@helper
def trade_beds(model: Model, state: State, patient: int) -> None:
    """Send a patient to another hospital. If that is full, someone there gets the vacated bed."""
    old = _hospital_of(state, patient)
    if old == NONE:
        return
    new = model.choices[patient, below(state.rng, min(model.choices.shape[1], 4))]
    if new in (NONE, old):
        return
    if overcrowding(model, state, patient, new):
        partner = _who_can_move(model, state, new, old)
        if partner == NONE:
            return
        redirect(model, state, partner, old)
    redirect(model, state, patient, new)


@inline
def _hospital_of(state: State, patient: int) -> int:
    place = state.seats[patient]
    return (
        NONE if place.ambulance == NONE else state.stops[place.ambulance, place.position].hospital
    )


@inline
def _who_can_move(model: Model, state: State, source: int, target: int) -> int:
    """Of a few patients bound for `source`, the one whose ride to `target` is least longer."""
    chosen, least, wanted = NONE, model.no_road, 1 + below(state.rng, 4)
    patient = below(state.rng, len(state.seats))
    for _ in range(len(state.seats)):
        patient = patient + 1 if patient + 1 < len(state.seats) else 0
        if _hospital_of(state, patient) != source:
            continue
        rides = model.travel[0, model.patients[patient].place]
        longer = rides[model.hospitals[target].place] - rides[model.hospitals[source].place]
        for hospital in model.choices[patient]:
            if hospital == target and longer < least:
                chosen, least = patient, longer
        wanted -= 1
        if not wanted:
            break
    return chosen


@helper
def redirect(model: Model, state: State, patient: int, hospital: int) -> None:
    ambulance, position = state.seats[patient].ambulance, state.seats[patient].position
    unseat(model, state, ambulance, position)
    seat(model, state, ambulance, position, (patient, hospital))
    retime(model, state, ambulance)
