"""Which other units could take a planned stop, and at what price."""

import numpy as np
from numpy.typing import ArrayLike

import solvers
from app.geo.point import Floats
from app.planning.search.answers import Answer
from solvers import Detour

__all__ = ["Detour", "detours", "is_kept_as_cover", "minutes_by", "sole_contribution"]


def detours(answer: Answer, unit: str, stop: str) -> list[Detour]:
    """The next best units, the cheapest first. An ambulance arrives when its patient is free."""
    ready_at = answer.posed.stops[stop].get("ready_at", 0)
    found = solvers.substitutes(answer.posed.problem, answer.routes, unit, stop)
    return [each._replace(arrive=max(each.arrive, ready_at)) for each in found]


def is_kept_as_cover(answer: Answer, unit: str, stop: str, detour: Detour) -> bool:
    """Whether the other unit would do less harm, and only the calls to come speak against it."""
    vehicle, routes = answer.posed.vehicles[detour.unit], dict(answer.routes)
    if detour.delayed or detour.cost <= 0 or "rent" not in vehicle:
        return False
    routes[unit] = [each for each in routes[unit] if each != stop]
    routes[detour.unit] = [*routes.get(detour.unit, ()), stop]
    other = solvers.evaluate(answer.posed.problem, routes)
    is_on_time = other.visits[detour.unit][-1].finish <= vehicle.get("available_until", np.inf)
    return is_on_time and other.harm < answer.harm


def minutes_by(answer: Answer, unit: str, origins: ArrayLike, goals: ArrayLike) -> Floats:
    vehicle = answer.posed.vehicles[unit]
    matrix = answer.posed.times.matrices[vehicle["profile"]]
    minutes: Floats = matrix[np.asarray(origins), np.asarray(goals)] * vehicle["travel_factor"]
    return minutes


def sole_contribution(answer: Answer, unit: str, stop: str) -> set[str]:
    """The needs of an incident that would be short without this unit."""
    vehicles, record = answer.posed.vehicles, answer.posed.stops[stop]
    if answer.posed.kind != "rescue":
        return set()
    others = [name for name, route in answer.routes.items() if name != unit and stop in route]
    return {
        need
        for need, count in record["requires"].items()
        if need in vehicles[unit]["capabilities"]
        and sum(need in vehicles[name]["capabilities"] for name in others) < count
    }
