"""Which other units could take a planned stop, and at what price."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.geo.point import Floats
from app.planning.names import is_hospital
from app.planning.search.answers import Answer
from solvers import Visit


class Detour(NamedTuple):
    """The stop at its best place in another unit's route."""

    cost: float
    unit: str
    arrive: float
    delay: float
    delayed: list[str]


def detours(answer: Answer, unit: str, stop: str) -> list[Detour]:
    """The cheapest first, by weighted minutes and lateness. A patient keeps the same hospital."""
    route = answer.routes[unit]
    following = route[route.index(stop) + 1 :][:1]
    errand = [stop, *filter(is_hospital, following)]
    found = (_best_place(answer, other, errand) for other in _substitutes(answer, unit, stop))
    return sorted(each for each in found if each)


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


def _substitutes(answer: Answer, unit: str, stop: str) -> list[str]:
    record, needs = answer.posed.stops[stop], sole_contribution(answer, unit, stop)
    if answer.posed.kind == "rescue" and not needs:
        return []
    return [
        name
        for name, vehicle in answer.posed.vehicles.items()
        if stop not in answer.routes.get(name, ())
        and name not in record.get("forbidden", ())
        and needs <= set(vehicle.get("capabilities", ()))
    ]


def _best_place(answer: Answer, unit: str, errand: list[str]) -> Detour | None:
    posed, visits = answer.posed, answer.evaluation.visits.get(unit, [])
    vehicle, record = posed.vehicles[unit], posed.stops[errand[0]]
    places = np.array([vehicle["location"], *(posed.stops[it.id]["location"] for it in visits)])
    leave = np.array([vehicle["available_at"], *(visit.finish for visit in visits)])
    turnout = posed.document["turnout"]
    arrive = leave + turnout + minutes_by(answer, unit, places, record["location"])
    finish = np.maximum(arrive, record.get("ready_at", 0)) + _duration(answer, unit, errand)
    onward = turnout + minutes_by(answer, unit, posed.stops[errand[-1]]["location"], places[1:])
    delay = np.append(finish[:-1] + onward - [visit.arrive for visit in visits], 0)
    shift_end = vehicle.get("available_until", np.inf)
    penalty = posed.document["lateness_penalty"]
    # By visit: a patient who is carried counts at the hospital.
    names = [before.id if is_hospital(it.id) else it.id for before, it in _with_previous(visits)]
    counts = np.array([name != after for name, after in pairwise([*names, None])], dtype=bool)
    weights = np.array([posed.weight_of(name) for name in names]) * counts
    limits = np.array([min(posed.stops[it].get("deadline", np.inf), shift_end) for it in names])
    slack = np.where(counts, np.maximum(limits - leave[1:], 0), np.inf)

    options = []
    for gap in _open_gaps(answer, visits, bool(record.get("first"))):
        if np.isfinite(finish[gap] + delay[gap]):
            late = max(0, finish[gap] - min(record.get("deadline", np.inf), shift_end))
            late += np.maximum(delay[gap] - slack[gap:], 0).sum()
            cost = posed.weight_of(errand[0]) * finish[gap] + weights[gap:].sum() * delay[gap]
            options.append((float(cost + penalty * late), gap))
    if not options:
        return None
    cost, gap = min(options)
    there = float(max(arrive[gap], record.get("ready_at", 0)))
    return Detour(cost, unit, there, float(delay[gap]), list(dict.fromkeys(names[gap:])))


def _with_previous(visits: list[Visit]) -> list[tuple[Visit, Visit]]:
    return list(pairwise([*visits[:1], *visits]))


def _open_gaps(answer: Answer, visits: list[Visit], is_first: bool) -> list[int]:
    """Never between a patient and the hospital, nor on the wrong side of a stop put first."""
    starts = [at for at, visit in enumerate(visits) if not is_hospital(visit.id)]
    firsts = sum(bool(answer.posed.stops[visits[at].id].get("first")) for at in starts)
    gaps = [*starts, len(visits)]
    return gaps[: firsts + 1] if is_first else gaps[firsts:]


def _duration(answer: Answer, unit: str, errand: list[str]) -> float:
    vehicle, record = answer.posed.vehicles[unit], answer.posed.stops[errand[0]]
    if answer.posed.kind == "rescue":
        return float(vehicle.get("work", {}).get(errand[0], record["work"] * vehicle["pace"]))
    minutes = record["service"]
    for hospital in (answer.posed.stops[name] for name in errand[1:]):
        minutes += minutes_by(answer, unit, record["location"], hospital["location"])
        minutes += hospital["handover"]
    return float(minutes)
