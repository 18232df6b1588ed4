"""What the search steers by.

Most moves leave a latest time unchanged, so `latest` is steered by a soft maximum: the least,
over all levels, of the level plus the squared excess of each route over it, divided by twice the
softness. With the levels held fixed, that cost splits by route, which makes insertions cheap.
"""

from typing import NamedTuple

from solvers.ambulance.kernels.model import Model
from solvers.ambulance.kernels.state import State
from solvers.ambulance.problem import RED, YELLOW
from solvers.jit import helper, inline

Levels = tuple[float, float, float]


class Steering(NamedTuple):
    temperature: float
    softness: float
    """The sum of all routes' excess over a level, in units of time."""
    thrift: float
    """How much the times of every route count, so that routes with slack stay short."""
    total_weight: float
    """How much the weighted sum of all patients' times counts."""
    most_removed: int


@inline
def latest_of(state: State, ambulance: int, triage: int) -> float:
    route = state.routes[ambulance]
    return float(route.red if triage == RED else route.yellow if triage == YELLOW else route.green)


@inline
def strain(model: Model, steering: Steering, levels: Levels, latest: Levels) -> float:
    """One route's share of the soft maximum, from its last red, yellow and green times."""
    cost = 0.0
    stiffness = 0.5 / steering.softness
    for triage in range(3):
        excess = max(latest[triage] - levels[triage], 0.0)
        # A route is busy with a class until it has also served those that are due sooner.
        busy = 0.0
        for other in range(3):
            busy = max(busy, latest[other] if levels[other] <= levels[triage] else 0.0)
        cost += model.weights[triage] * (stiffness * excess * excess + steering.thrift * busy)
    return cost


@helper
def _level(model: Model, state: State, triage: int, softness: float, guess: float) -> float:
    """The level over which the routes' excess adds up to `softness`."""
    if not (model.by_latest and model.weights[triage]):
        return 0.0
    level = 0.0
    for ambulance in range(len(state.routes)):
        level = max(level, latest_of(state, ambulance, triage))
    # A good guess saves most steps, and the first step mends one that is too high.
    level, is_guess = min(max(level - softness, guess), level), True
    while True:
        above, times = 0, 0.0
        for ambulance in range(len(state.routes)):
            latest = latest_of(state, ambulance, triage)
            above += latest >= level
            times += latest if latest >= level else 0.0
        raised = (times - softness) / above
        if not (raised > level or (is_guess and raised < level)):
            return level
        level, is_guess = raised, False


@helper
def steered_cost(
    model: Model, state: State, steering: Steering, guesses: Levels
) -> tuple[float, Levels]:
    levels, cost = (0.0, 0.0, 0.0), 0.0
    for triage in range(3):
        level = _level(model, state, triage, steering.softness, guesses[triage])
        levels = (levels[1], levels[2], level)
        cost += model.weights[triage] * level
    for ambulance in range(len(state.routes)):
        route = state.routes[ambulance]
        cost += steering.total_weight * route.total + route.lateness + route.change
        if model.by_latest:
            cost += strain(model, steering, levels, (route.red, route.yellow, route.green))
    return cost, levels


@helper
def true_cost(model: Model, state: State) -> tuple[float, float]:
    """The objective plus the cost of changed next stops, and the weighted sum of all times."""
    red = yellow = green = total = extra = 0.0
    for ambulance in range(len(state.routes)):
        route = state.routes[ambulance]
        red, yellow, green = max(red, route.red), max(yellow, route.yellow), max(green, route.green)
        total += route.total
        extra += route.lateness + route.change
    latest = model.weights[0] * red + model.weights[1] * yellow + model.weights[2] * green
    return (latest if model.by_latest else total) + extra, total
