"""Every plan of a tiny problem, scored straight from its document."""

import itertools
import math
from collections import Counter

CLASSES = ("red", "yellow", "green")


def rank(problem, routes):
    """Who goes without (most urgent first), the objective and weighted sum; None if invalid."""
    patients = {p["id"]: p for p in problem["patients"]}
    hospitals = {h["id"]: h for h in problem["hospitals"]}
    done, load, late = {}, Counter(), 0
    for ambulance in problem["ambulances"]:
        clock, here = ambulance.get("available_at", 0), ambulance["location"]
        for stop in routes[ambulance["id"]]:
            place = patients.get(stop) or hospitals[stop]
            clock, here = clock + _leg(problem, ambulance, here, place), place["location"]
            if stop in patients:
                patient, clock = place, max(clock, place.get("ready_at", 0)) + place["service"]
            else:
                clock += place.get("handover", 0)
                load[stop, patient["triage"]] += 1
            if stop in hospitals or patient["triage"] == "green":
                done[patient["id"]] = clock
                late += max(0, clock - ambulance.get("available_until", math.inf))
    over = [_over(hospitals, load, classes) for classes in (["red"], ["red", "yellow"])]
    if math.inf in done.values() or (over[1] and not problem.get("overflow")):
        return None
    missing = Counter(
        (p["triage"], bool(p.get("first") or _pin(problem, p)))
        for p in patients.values()
        if p["id"] not in done
    )
    times = {c: [t for p, t in done.items() if patients[p]["triage"] == c] for c in CLASSES}
    weights = problem["weights"]
    total = sum(weights[c] * sum(times[c]) for c in CLASSES)
    latest = sum(weights[c] * max(times[c], default=0) for c in CLASSES)
    harm = total if problem.get("objective") == "total" else latest
    harm += problem.get("lateness_penalty", 100 * max(weights.values())) * late
    without = (*(missing[c, special] for c in CLASSES for special in (True, False)), *over)
    return without, round(harm, 7), round(total, 7)


def best_rank(problem):
    return min(filter(None, (rank(problem, routes) for routes in _plans(problem))))


def _leg(problem, ambulance, origin, place):
    time = problem["travel"][ambulance["profile"]]["matrix"][origin][place["location"]]
    return math.inf if time is None else time * ambulance.get("travel_factor", 1)


def _over(hospitals, load, classes):
    limited = [h for h in hospitals.values() if h.get("capacity") is not None]
    return sum(max(0, sum(load[h["id"], c] for c in classes) - h["capacity"]) for h in limited)


def _suitable(problem, patient):
    required = set(patient.get("requires", []))
    offers = [h for h in problem["hospitals"] if required <= set(h.get("specialities", []))]
    return [] if patient["triage"] == "green" else offers


def _pin(problem, patient):
    """The ambulance that a patient is pinned to, if it has a road there and on to a hospital."""
    for ambulance in problem["ambulances"]:
        if ambulance["id"] in patient.get("pinned", []):
            rides = [
                _leg(problem, ambulance, patient["location"], h)
                for h in _suitable(problem, patient)
            ]
            there = _leg(problem, ambulance, ambulance["location"], patient)
            if there + min(rides, default=0) < math.inf:
                return ambulance["id"]
    return None


def _plans(problem):
    plans = [{ambulance["id"]: [] for ambulance in problem["ambulances"]}]
    for patient in problem["patients"]:
        plans += [bigger for plan in plans for bigger in _with(problem, plan, patient)]
    for plan in plans:
        firsts = [[bool(p.get("first")) for p, _ in route] for route in plan.values()]
        if all(flags == sorted(flags, reverse=True) for flags in firsts):
            yield {name: [s for _, stops in route for s in stops] for name, route in plan.items()}


def _with(problem, plan, patient):
    ways = [[patient["id"], h["id"]] for h in _suitable(problem, patient)]
    ways = [[patient["id"]]] if patient["triage"] == "green" else ways
    pin = _pin(problem, patient)
    for (name, route), stops in itertools.product(plan.items(), ways):
        if name not in patient.get("forbidden", []) and pin in (None, name):
            for at in range(len(route) + 1):
                yield {**plan, name: [*route[:at], (patient, stops), *route[at:]]}
