"""Seeded random problems under `response`, and their optima by brute force over the document."""

import itertools
import math
import random
from collections import Counter

from tests.solvers.rescue import cases


def with_response(document, seed, under_way=True):
    """Adds a random mix of the objective's own fields."""
    rng = random.Random(f"response {seed}")
    document["objective"] = "response"
    for incident in document["incidents"]:
        incident.update(start_weight=rng.choice([0, 0, 4, 32]), together=rng.random() < 0.4)
        if under_way and rng.random() < 0.2:
            incident.update(helped_at=rng.randint(0, 30), busy_until=rng.randint(0, 60))
    if under_way and rng.random() < 0.5:
        document["turnout"] = 2
    for unit in document["units"] if under_way else ():
        if rng.random() < 0.3:
            unit["rent"] = rng.uniform(0, 3)
        if rng.random() < 0.2:
            unit["waits_at"] = rng.choice(document["incidents"])["id"]
    if under_way and rng.random() < 0.5:
        document["first_stop_costs"] = [
            [rng.choice([0, 10, 300]) for _ in document["incidents"]] for _ in document["units"]
        ]
    return document


def cost(document, routes):
    """Infinite for a missing road or a deadlock. `routes` has a list of incidents for each unit."""
    incidents = {each["id"]: each for each in document["incidents"]}
    heaviest = max(each["severity"] + each["start_weight"] for each in incidents.values())
    penalty = document.get("lateness_penalty", 100 * heaviest)
    teams = dict.fromkeys(incidents, 0)
    # Without a circle, each pass settles the start of at least one more team.
    for _ in range(len(incidents) + 2):
        calls = [_calls(document, *pair, teams) for pair in zip(document["units"], routes)]  # noqa: B905
        for name, start, _ in itertools.chain(*calls):
            teams[name] = max(teams[name], start) if incidents[name]["together"] else 0
    if _has_circle(calls, incidents) or any(end == math.inf for own in calls for *_, end in own):
        return math.inf
    total = 0
    for name, incident in incidents.items():
        if own := [call for call in itertools.chain(*calls) if call[0] == name]:
            total += incident["severity"] * max(incident.get("busy_until", 0), *(c[2] for c in own))
            helped = min(incident.get("helped_at", math.inf), *(call[1] for call in own))
            total += incident["start_weight"] * helped
    for unit, own in zip(document["units"], calls, strict=True):
        for name, _, end in own:
            limits = (
                incidents[name].get("deadline", math.inf),
                unit.get("available_until", math.inf),
            )
            total += penalty * sum(max(0, end - limit) for limit in limits)
        total += unit.get("rent", 0) * (own[-1][2] - unit.get("available_at", 0)) if own else 0
    for costs, route in zip(document.get("first_stop_costs", ()), routes):  # noqa: B905
        total += costs[document["incidents"].index(route[0])] if route else 0
    return total


def _calls(document, unit, route, teams):
    profile, points = document["travel"][unit["profile"]], document["points"]
    waiting = [each for each in document["incidents"] if each["id"] == unit.get("waits_at")]
    clock, here, calls = unit.get("available_at", 0), unit["location"], []
    for number, incident in enumerate([*waiting, *route]):
        if number >= len(waiting):
            there = incident["location"]
            if "speed" in profile:
                leg = math.dist(points[here], points[there]) / profile["speed"]
            elif (leg := profile["matrix"][here][there]) is None:
                leg = math.inf
            clock += document.get("turnout", 0) + leg * unit.get("travel_factor", 1)
            here = there
        start = max(clock, teams[incident["id"]])
        usual = incident["work"] * unit.get("pace", 1)
        clock = start + unit.get("work", {}).get(incident["id"], usual)
        calls.append((incident["id"], start, clock))
    return calls


def _has_circle(calls, incidents):
    orders = [[name for name, _, _ in own if incidents[name]["together"]] for own in calls]
    while any(orders):
        later = {name for order in orders for name in order[1:]}
        if not (free := {order[0] for order in orders if order} - later):
            return True
        orders = [[name for name in order if name not in free] for order in orders]
    return False


def _routes_of(document, unit):
    mine = [
        incident
        for incident in document["incidents"]
        if set(unit["capabilities"]) & set(incident["requires"])
        and unit["id"] not in incident.get("forbidden", [])
        and incident["id"] != unit.get("waits_at")
    ]
    for size in range(len(mine) + 1):
        for route in itertools.permutations(mine, size):
            firsts = [incident.get("first", False) for incident in route]
            is_drivable = cases.route_harm(document, unit, route) < math.inf
            if firsts == sorted(firsts, reverse=True) and is_drivable:
                yield route


def brute_force(document):
    """The least cost of a plan that meets every need and pin that could be met on its own."""
    units = document["units"]
    choices = [{} for _ in units]  # for each unit, its routes by their set of incidents
    for unit, sets in zip(units, choices, strict=True):
        for route in _routes_of(document, unit):
            sets.setdefault(frozenset(each["id"] for each in route), []).append(route)
    rules = []  # at least so many of these units visit the incident
    for incident in document["incidents"]:
        name = incident["id"]
        able = [k for k, sets in enumerate(choices) if any(name in stops for stops in sets)]
        rules += [(name, [k], 1) for k in able if units[k]["id"] in incident.get("pinned", [])]
        for need, count in Counter(incident["requires"]).items():
            holders = [k for k in able if need in units[k]["capabilities"]]
            rules.append((name, holders, min(count, len(holders))))
    best = math.inf
    for plan in itertools.product(*choices):
        if all(sum(name in plan[k] for k in holders) >= count for name, holders, count in rules):
            orders = (sets[stops] for sets, stops in zip(choices, plan, strict=True))
            best = min(best, *(cost(document, routes) for routes in itertools.product(*orders)))
    return best
