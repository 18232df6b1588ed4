"""The nine neighbourhoods of Talarico et al. 2015, Table 2, each searched to a first improvement.

What the paper calls a route is a trip here: some green patients and then, unless the ambulance's
work ends first, one who is carried to hospital.
"""

from solvers.ambulance.kernels.cost import true_cost
from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.moves import append_stretch, redirect
from solvers.ambulance.kernels.state import State, clear, close_round, is_sound, retime
from solvers.ambulance.problem import NONE
from solvers.jit import helper, inline, kernel

NEIGHBOURHOODS = 9
(
    INTERNAL_RELOCATE,
    INTERNAL_SWAP,
    INTERNAL_TWO_OPT,
    HOSPITAL_CHANGE,
    EXTERNAL_RELOCATE,
    EXTERNAL_SWAP,
    EXTERNAL_TWO_OPT,
    HOSPITAL_SWAP,
    TRIP_REASSIGNMENT,
) = range(NEIGHBOURHOODS)

Place = tuple[int, int]
"""An ambulance and a position on its route."""
Stretch = tuple[int, int, int]
"""An ambulance and two cuts of its route."""


@kernel
def improve_stops(model: Model, state: State, neighbourhood: int, stops: Stretch) -> bool:
    """Make the first improving move that involves one of these stops, if there is any."""
    shortfall, cost = state.tally[0].shortfall, true_cost(model, state)[0]
    ambulance, begin, end = stops
    for position in range(begin, end):
        for other in range(1 if neighbourhood == HOSPITAL_CHANGE else len(state.routes)):
            by_hospital = neighbourhood == HOSPITAL_CHANGE
            targets = len(model.hospitals) if by_hospital else state.routes[other].length + 1
            for target in range(1, targets + 1):
                if not _move(model, state, neighbourhood, (ambulance, position), (other, target)):
                    continue
                better = state.tally[0].shortfall <= shortfall and is_sound(state)
                better = better and true_cost(model, state)[0] < cost * (1 - 1e-10)
                close_round(model, state, better)
                if better:
                    return True
    return False


@inline
def _move(model: Model, state: State, neighbourhood: int, one: Place, two: Place) -> bool:
    """Apply the neighbourhood's move between two places, if it has one."""
    mine = state.kept[one]
    if neighbourhood == HOSPITAL_CHANGE:
        possible = _may_go(model, mine.patient, mine.hospital, two[1] - 1)
        if possible:
            redirect(model, state, mine.patient, two[1] - 1)
        return possible
    if neighbourhood == HOSPITAL_SWAP:
        theirs = state.kept[two]
        possible = theirs.patient != NONE and theirs.hospital != NONE
        possible = possible and _may_go(model, mine.patient, mine.hospital, theirs.hospital)
        possible = possible and _may_go(model, theirs.patient, theirs.hospital, mine.hospital)
        if possible:
            redirect(model, state, mine.patient, theirs.hospital)
            redirect(model, state, theirs.patient, mine.hospital)
        return possible
    possible, given, taken = _stretches(state, neighbourhood, one, two)
    if possible:
        _exchange(model, state, given, taken, neighbourhood == INTERNAL_TWO_OPT)
    return possible


@inline
def _may_go(model: Model, patient: int, old: int, new: int) -> bool:
    usable = False
    for hospital in model.choices[patient]:
        usable |= hospital == new
    return usable and new != old


@inline
def _stretches(
    state: State, neighbourhood: int, one: Place, two: Place
) -> tuple[bool, Stretch, Stretch]:
    """Whether there is a move, and the two stretches, perhaps empty, that change places in it."""
    (ambulance, position), (other, target) = one, two
    end, other_end = _trip_end(state, one), _trip_end(state, two)
    same_trip = ambulance == other and end == other_end
    occupied = target <= state.routes[other].length
    is_green = state.kept[one].hospital == NONE
    both_green = is_green and occupied and state.kept[two].hospital == NONE
    single, gap = (ambulance, position, position + 1), (other, target, target)
    if neighbourhood == INTERNAL_RELOCATE:
        return same_trip and is_green and not 0 <= target - position <= 1, single, gap
    if neighbourhood == INTERNAL_SWAP:
        return same_trip and both_green and position < target, single, (other, target, target + 1)
    if neighbourhood == INTERNAL_TWO_OPT:
        after = (other, target + 1, target + 1)
        return same_trip and both_green and position < target, (other, position, target + 1), after
    if neighbourhood == EXTERNAL_RELOCATE:
        return not same_trip, single, gap
    if neighbourhood == EXTERNAL_SWAP:
        return not same_trip and occupied, single, (other, target, target + 1)
    if neighbourhood == EXTERNAL_TWO_OPT:
        tail = (ambulance, position + 1, _cut(state, ambulance, end))
        other_tail = (other, target + 1, _cut(state, other, other_end))
        return not same_trip and occupied, tail, other_tail
    between_trips = not occupied or _starts_trip(state, two)
    whole_trip = (ambulance, position, _cut(state, ambulance, end))
    return ambulance != other and _starts_trip(state, one) and between_trips, whole_trip, gap


@inline
def _starts_trip(state: State, place: Place) -> bool:
    return bool(place[1] == 1 or state.kept[place[0], place[1] - 1].hospital != NONE)


@inline
def _trip_end(state: State, place: Place) -> int:
    """The position of the trip's carried patient, or else the one after the route."""
    ambulance, position = place
    length = state.routes[ambulance].length
    while position <= length and state.kept[ambulance, position].hospital == NONE:
        position += 1
    return position


@inline
def _cut(state: State, ambulance: int, trip_end: int) -> int:
    return int(min(trip_end, state.routes[ambulance].length) + 1)


@helper
def _exchange(model: Model, state: State, one: Stretch, two: Stretch, reverse: bool) -> None:
    """Let two stretches change places, the earlier one reversed if asked."""
    if one > two:
        one, two = two, one
    ends = (state.routes[one[0]].length + 1, state.routes[two[0]].length + 1)
    shared = one[0] == two[0]
    pieces = (
        (one[0], 1, one[1]),
        two,
        (one[0], one[2], two[1] if shared else ends[0]),
        (two[0], 1, 1 if shared else two[1]),
        (one[0], one[2], one[1]) if reverse else one,
        (two[0], two[2], ends[1]),
    )
    clear(model, state, one[0])
    clear(model, state, two[0])
    for piece in range(6):
        append_stretch(model, state, one[0] if piece < 3 else two[0], pieces[piece])
    retime(model, state, one[0])
    retime(model, state, two[0])
