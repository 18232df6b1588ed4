"""Problem generators, after the recipes of the papers. Each returns a problem document.

Where a paper is silent: a normal draw is repeated until it is positive, a fleet is drawn again
until it offers everything that is needed, and units start at random places.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from solvers.arrays import Bools, Floats

Document = dict[str, Any]
Recipe = Callable[[Generator], Document]
CAPABILITIES = 8


def wex(rng: Generator, incidents: int, units: int) -> Document:
    """Wex et al. 2014, Table 2: four kinds of unit, and one need an incident."""
    needs = _one_each(rng, incidents, 4)
    offers = _fleet_for(needs, lambda: _one_each(rng, units, 4))
    return _with_short_trips(rng, needs, offers, work_spread=10, travel_spread=0.3)


def wex_collaborative(rng: Generator, incidents: int, units: int, mean_work: float) -> Document:
    """Wex et al. 2013, Tables 1 and 2, settings A to C. Each of five needs has a chance of 30 %."""
    needs = _some_each(rng, incidents, 0.3, capabilities=5)
    offers = _fleet_for(needs, lambda: _one_each(rng, units, 5))
    return _with_short_trips(rng, needs, offers, mean_work / 2, 0.3, mean_work)


def schryen(
    rng: Generator, incidents: int, units: int, distribution: int, collaborative: bool = False
) -> Document:
    """Schryen et al. 2015, Table 1: RUASP, or RUASP/C with several needs an incident."""
    needs = _some_each(rng, incidents, 0.2) if collaborative else _one_each(rng, incidents)
    offers = _fleet_for(needs, lambda: _some_each(rng, units, 0.2))
    work_spread, travel_spread = {1: (10, 0.3), 2: (6, 0.5)}[distribution]
    return _with_short_trips(rng, needs, offers, work_spread, travel_spread)


def rauchecker(
    rng: Generator, incidents: int, units: int, offer_chance: float, travel_intensity: float
) -> Document:
    """Rauchecker and Schryen 2019, Table 2, with a chance of 20 % for each need."""
    needs = _some_each(rng, incidents, 0.2)
    offers = _fleet_for(needs, lambda: _some_each(rng, units, offer_chance))
    work = _positive_normal(rng, 100, 50, (units, incidents), decimals=0)
    x, y = rng.integers(1, 100, (2, incidents + units), endpoint=True)
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    travel = []
    for unit, speed in enumerate(rng.integers(8, 16, units, endpoint=True)):
        places = [*range(incidents), incidents + unit]
        travel.append(np.ceil(distance[np.ix_(places, places)] * travel_intensity / speed))
    return _rescue(rng, needs, offers, work, np.array(travel))


def city(rng: Generator, incidents: int, units: int) -> Document:
    """Rauchecker's recipe with long trips and a chance of 30 % for each capability, on points."""
    needs = _some_each(rng, incidents, 0.2)
    offers = _fleet_for(needs, lambda: _some_each(rng, units, 0.3))
    work = _positive_normal(rng, 100, 50, (units, incidents), decimals=0)
    document = _rescue(rng, needs, offers, work, np.empty(0))
    for number, unit in enumerate(document["units"]):
        unit["location"] += number
        document["travel"][unit["profile"]] = {"speed": int(rng.integers(8, 17)) / 4.25}
    points = rng.integers(1, 100, (incidents + units, 2), endpoint=True)
    return {**document, "points": points.tolist()}


def talarico(rng: Generator, patients: int, fleet_share: float) -> Document:
    """Talarico et al. 2015, section 5.1. The levels of its other four factors are drawn."""
    reds = math.ceil(patients * rng.choice([0.25, 0.5, 0.75]))
    hospitals = int(rng.integers(1, 4, endpoint=True))
    beds = rng.multinomial(math.ceil(reds * rng.choice([1, 1.5, 2])), [1 / hospitals] * hospitals)
    service = [*rng.integers(2, 16, reds).tolist(), *rng.integers(5, 36, patients - reds).tolist()]
    bases = rng.integers(hospitals, size=math.ceil(patients * fleet_share))
    return {
        "problem": "ambulance",
        "weights": {"red": int(rng.choice([1, 2, 5, 10])), "green": 1},
        "hospitals": [
            {"id": f"h{number}", "location": number, "capacity": capacity}
            for number, capacity in enumerate(beds.tolist())
        ],
        "patients": [
            {
                "id": f"p{number}",
                "location": hospitals + number,
                "triage": "red" if number < reds else "green",
                "service": minutes,
            }
            for number, minutes in enumerate(service)
        ],
        "ambulances": [
            {"id": f"a{number}", "location": base, "profile": "road"}
            for number, base in enumerate(bases.tolist())
        ],
        "points": rng.uniform(0, 200, (hospitals + patients, 2)).tolist(),
        "travel": {"road": {"speed": 1}},
    }


def _with_short_trips(
    rng: Generator,
    needs: Bools,
    offers: Bools,
    work_spread: float,
    travel_spread: float,
    mean_work: float = 20,
) -> Document:
    units, places = len(offers), len(needs) + 1
    work = _positive_normal(rng, mean_work, work_spread, (units, len(needs)))
    travel = _positive_normal(rng, 1, travel_spread, (units, places, places))
    return _rescue(rng, needs, offers, work, travel * (1 - np.eye(places)))


def _rescue(rng: Generator, needs: Bools, offers: Bools, work: Floats, travel: Floats) -> Document:
    """Each unit has a matrix of its own, whose last location is its start."""
    severities = rng.integers(1, 5, len(needs), endpoint=True).tolist()
    return {
        "problem": "rescue",
        "incidents": [
            {"id": f"i{number}", "location": number, "severity": severity, "requires": _names(row)}
            for number, (severity, row) in enumerate(zip(severities, needs, strict=True))
        ],
        "units": [
            {
                "id": f"u{unit}",
                "location": len(needs),
                "profile": f"u{unit}",
                "capabilities": _names(row),
                "work": {f"i{number}": time for number, time in enumerate(work[unit].tolist())},
            }
            for unit, row in enumerate(offers)
        ],
        "travel": {f"u{unit}": {"matrix": matrix} for unit, matrix in enumerate(travel)},
    }


def _names(row: Bools) -> list[str]:
    return [f"c{capability}" for capability in np.flatnonzero(row)]


def _one_each(rng: Generator, rows: int, capabilities: int = CAPABILITIES) -> Bools:
    return np.eye(capabilities, dtype=bool)[rng.integers(capabilities, size=rows)]


def _some_each(rng: Generator, rows: int, chance: float, capabilities: int = CAPABILITIES) -> Bools:
    table = np.zeros((rows, capabilities), bool)
    while len(empty := np.flatnonzero(~table.any(axis=1))):
        table[empty] = rng.random((len(empty), capabilities)) < chance
    return table


def _fleet_for(needs: Bools, draw: Callable[[], Bools]) -> Bools:
    while True:
        offers = draw()
        if offers[:, needs.any(axis=0)].any(axis=0).all():
            return offers


def _positive_normal(
    rng: Generator, mean: float, spread: float, shape: tuple[int, ...], decimals: int = 2
) -> Floats:
    values = np.zeros(shape)
    while (unset := values <= 0).any():
        values[unset] = rng.normal(mean, spread, unset.sum()).round(decimals)
    return values
