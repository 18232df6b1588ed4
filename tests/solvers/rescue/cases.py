"""Seeded random rescue problems, and their optima by brute force over the raw document."""

import itertools
import math
import random
from collections import Counter

CAPABILITIES = ["fire", "medical", "search"]


def line(incidents, units, **fields):
    """A problem on a straight road, where location x is x minutes from location 0."""
    incident = {"severity": 1, "requires": ["fire"], "work": 10}
    unit = {"location": 0, "capabilities": ["fire"], "profile": "road"}
    return {
        "problem": "rescue",
        "incidents": [{"id": f"i{j}", **incident, **own} for j, own in enumerate(incidents)],
        "units": [{"id": f"u{k}", **unit, **own} for k, own in enumerate(units)],
        "points": [[x, 0] for x in range(100)],
        "travel": {"road": {"speed": 1}},
        **fields,
    }


def plain(seed, incidents, units, most_work=40):
    """A problem without optional fields, on a plane."""
    rng = random.Random(seed)
    document = line(
        [
            {"location": j, "severity": rng.randint(1, 5), "requires": _some(rng)}
            for j in range(incidents)
        ],
        [{"location": incidents + k, "capabilities": _some(rng)} for k in range(units)],
        points=[[rng.uniform(0, 20), rng.uniform(0, 20)] for _ in range(incidents + units)],
    )
    for unit in document["units"]:
        unit["work"] = {f"i{j}": rng.randint(0, most_work) for j in range(incidents)}
    return document


def awkward(seed, incidents=4, units=3):
    """A problem with a random mix of every optional field and of degenerate times."""
    rng = random.Random(seed)
    document = plain(seed, incidents, units, most_work=rng.choice([0, 3, 40, 40]))
    document["travel"] = {name: _profile(rng, incidents + units) for name in ("road", "track")}
    counts, pins, firsts, deadlines, shifts, fractions = (rng.random() < 0.4 for _ in range(6))
    for unit in document["units"]:
        unit.update(profile=rng.choice(["road", "track"]), available_at=rng.choice([0, 0, 7]))
        if fractions:
            unit.update(travel_factor=rng.uniform(0.5, 2), pace=rng.uniform(0.5, 2), work={})
        if shifts and rng.random() < 0.5:
            unit["available_until"] = rng.randint(0, 80)
    for incident in document["incidents"]:
        capable = [
            unit["id"]
            for unit in document["units"]
            if set(unit["capabilities"]) & set(incident["requires"])
        ]
        if counts:
            incident["requires"] = {need: rng.randint(1, 2) for need in incident["requires"]}
        if pins and capable and rng.random() < 0.6:
            incident[rng.choice(["pinned", "forbidden"])] = [rng.choice(capable)]
        if deadlines and rng.random() < 0.5:
            incident["deadline"] = rng.randint(0, 60)
        if fractions:
            incident["severity"] = rng.uniform(0.01, 16)
        incident["first"] = firsts and rng.random() < 0.4
    if rng.random() < 0.5:
        document["lateness_penalty"] = rng.choice([0, 2.5])
    return document


def _some(rng):
    return rng.sample(CAPABILITIES, rng.choice([1, 1, 2, 2, 3]))


def _profile(rng, size):
    times = rng.choice([None, [0], range(30), [0, 1, 2, 90], [None, *range(5)], [None, 1, 20]])
    if times is None:
        return {"speed": rng.choice([1, 3])}
    return {"matrix": [[rng.choice(times) for _ in range(size)] for _ in range(size)]}


def needs_of(incident):
    return Counter(incident["requires"])


def route_harm(document, unit, route):
    profile, points = document["travel"][unit["profile"]], document["points"]
    heaviest = max(incident["severity"] for incident in document["incidents"])
    penalty = document.get("lateness_penalty", 100 * heaviest)
    clock, here, harm = unit.get("available_at", 0), unit["location"], 0
    for incident in route:
        there = incident["location"]
        if "speed" in profile:
            leg = math.dist(points[here], points[there]) / profile["speed"]
        elif (leg := profile["matrix"][here][there]) is None:
            return math.inf
        work = unit.get("work", {}).get(incident["id"], incident["work"] * unit.get("pace", 1))
        clock, here = clock + leg * unit.get("travel_factor", 1) + work, there
        limits = incident.get("deadline", math.inf), unit.get("available_until", math.inf)
        harm += incident["severity"] * clock + penalty * sum(max(0, clock - at) for at in limits)
    return harm


def best_orders(document, unit):
    """The least harm of each set of incidents that the unit can drive to."""
    mine = [
        incident
        for incident in document["incidents"]
        if set(unit["capabilities"]) & set(incident["requires"])
        and unit["id"] not in incident.get("forbidden", [])
    ]
    best = {}
    for size in range(len(mine) + 1):
        for route in itertools.permutations(mine, size):
            firsts = [incident.get("first", False) for incident in route]
            harm = route_harm(document, unit, route)
            if firsts == sorted(firsts, reverse=True) and harm < math.inf:
                stops = frozenset(incident["id"] for incident in route)
                best[stops] = min(harm, best.get(stops, math.inf))
    return best


def brute_force(document):
    """The least harm of a plan that meets every need and pin that could be met on its own.

    Infinite if dead-end roads leave no such plan.
    """
    units = document["units"]
    choices = [best_orders(document, unit) for unit in units]
    rules = []  # at least so many of these units visit the incident
    for incident in document["incidents"]:
        name = incident["id"]
        able = [k for k, sets in enumerate(choices) if any(name in stops for stops in sets)]
        rules += [(name, [k], 1) for k in able if units[k]["id"] in incident.get("pinned", [])]
        for need, count in needs_of(incident).items():
            holders = [k for k in able if need in units[k]["capabilities"]]
            rules.append((name, holders, min(count, len(holders))))
    best = math.inf
    for plan in itertools.product(*choices):
        harm = sum(sets[stops] for sets, stops in zip(choices, plan, strict=True))
        if harm < best and all(
            sum(name in plan[k] for k in holders) >= count for name, holders, count in rules
        ):
            best = harm
    return best
