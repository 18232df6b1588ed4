"""Patients' times against the fleet, the hospitals and the red weight (Talarico, section 5.4)."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np

from app.core.schemas import Output
from app.geo.point import Point, as_array, great_circle_km
from app.planning.names import id_of, target_of
from app.planning.problem.ambulance import MOST_PATIENTS, TRIAGE_ORDER
from app.planning.problem.situation import HospitalState, Situation
from app.planning.questions.applying import supposing
from app.planning.questions.effects import Times, levels_of, timings_of
from app.planning.questions.suppositions import AddHospital, AddUnits, Change, RemoveUnits, Reweigh
from app.planning.questions.variants import Baseline
from app.planning.schemas import Target
from app.planning.search.drafts import DraftPlan
from app.units.models import UnitKind

Variable = Literal["ambulances", "hospitals", "beds", "red_weight"]
Variants = Iterable[tuple[float, Situation]]

FLEET_SHARES = (0.5, 0.75, 1, 1.25, 1.5, 2)
BEDS_A_PATIENT = (1, 1.5, 2, 3)
RED_OVER_GREEN = (1, 2, 5, 10, 25, 50)
FIELD_HOSPITALS = 2


class CurvePoint(Output):
    x: float
    times: dict[str, Times]
    over_capacity: int


class Curve(Output):
    """`times` are by triage. A point at which fewer patients could be served is left out."""

    variable: Variable
    now: float | None
    points: list[CurvePoint]


def curves_of(baseline: Baseline, base: Point) -> list[Curve]:
    """`base` is where further ambulances start."""
    situation = baseline.control.situation
    if not baseline.control.ambulance.completions:
        return []
    fleet = [id_of(name) for name in baseline.control.ambulance.posed.vehicles]
    hospitals = _by_use(baseline.control)
    known = [each.beds_free for each in hospitals if each.beds_free is not None]
    beds = sum(known) if len(known) == len(hospitals) else None
    red = situation.policy.triage_weights["red"]
    return [
        _curve(baseline, "ambulances", len(fleet), _fleets(situation, fleet, base)),
        _curve(baseline, "hospitals", len(hospitals), _hospital_counts(situation, hospitals)),
        _curve(baseline, "beds", beds, _capacities(situation, hospitals)),
        _curve(baseline, "red_weight", red, _red_weights(situation)),
    ]


def _curve(baseline: Baseline, variable: Variable, now: float | None, variants: Variants) -> Curve:
    drafts = {x: baseline.vary(situation) for x, situation in dict(variants).items() if x != now}
    if now is not None:
        drafts[now] = baseline.control
    served = len(baseline.control.ambulance.completions)
    alike = [x for x in sorted(drafts) if len(drafts[x].ambulance.completions) >= served]
    patients = {target_of(name) for name, _ in baseline.control.ambulance.completions}
    return Curve(variable=variable, now=now, points=[_point(x, drafts[x], patients) for x in alike])


def _point(x: float, draft: DraftPlan, patients: set[Target]) -> CurvePoint:
    timings, levels = timings_of(draft), levels_of(draft)
    groups = {
        triage: [timings[key] for key in patients & timings.keys() if levels[key] == triage]
        for triage in TRIAGE_ORDER
    }
    times = {triage: Times.of(group) for triage, group in groups.items() if group}
    return CurvePoint(x=x, times=times, over_capacity=len(draft.ambulance.evaluation.over_capacity))


def _fleets(situation: Situation, fleet: list[int], base: Point) -> Variants:
    sizes = {math.ceil(len(fleet) * share) for share in FLEET_SHARES}
    for size in sizes | {len(fleet) + 1, len(fleet) + 2}:
        change: Change
        if size <= len(fleet):
            change = RemoveUnits.model_construct(type="remove_units", unit_ids=fleet[size:])
        else:
            more = {"kind": UnitKind.AMBULANCE, "count": size - len(fleet), **base._asdict()}
            change = AddUnits.model_construct(type="add_units", **more)
        yield size, supposing(situation, change)


def _by_use(draft: DraftPlan) -> list[HospitalState]:
    """The hospitals that are planned with, those that receive the most patients first."""
    load = Counter(stop for route in draft.ambulance.routes.values() for stop in route)
    names = [each["id"] for each in draft.ambulance.posed.document["hospitals"]]
    return [draft.situation.hospitals[id_of(it)] for it in sorted(names, key=lambda it: -load[it])]


def _hospital_counts(situation: Situation, hospitals: list[HospitalState]) -> Variants:
    """The least used close first. Field hospitals open where they save the most distance."""
    for count in {math.ceil(len(hospitals) * quarters / 4) for quarters in (1, 2, 3)} - {0}:
        lost = {each.id: each._replace(is_receiving=False) for each in hospitals[count:]}
        yield count, replace(situation, hospitals=situation.hospitals | lost)
    sites = [each.place for each in situation.patients if each.triage != "green"][:MOST_PATIENTS]
    if not (sites and hospitals):
        return
    positions, places = as_array(sites), [each.place for each in hospitals]
    between = great_circle_km(positions[:, None], positions)
    for _ in range(FIELD_HOSPITALS):
        nearest = great_circle_km(positions[:, None], as_array(places)).min(axis=1)
        places.append(sites[np.minimum(between, nearest).sum(axis=1).argmin()])
        situation = supposing(situation, AddHospital(type="add_hospital", **places[-1]._asdict()))
        yield len(places), situation


def _capacities(situation: Situation, hospitals: list[HospitalState]) -> Variants:
    """Beds are shared out in proportion to those free today."""
    carried = sum(patient.triage != "green" for patient in situation.patients)
    if not (carried and hospitals):
        return
    shares = np.cumsum([0, *((each.beds_free or 0) + 0.5 for each in hospitals)])
    for total in {math.ceil(carried * each) for each in BEDS_A_PATIENT}:
        counts = np.diff(np.round(shares / shares[-1] * total)).astype(int).tolist()
        resized = {it.id: it._replace(beds_free=n) for it, n in zip(hospitals, counts, strict=True)}
        yield total, replace(situation, hospitals=situation.hospitals | resized)


def _red_weights(situation: Situation) -> Variants:
    for factor in RED_OVER_GREEN:
        weight = situation.policy.triage_weights["green"] * factor
        change = Reweigh.model_construct(type="weights", triage_weights={"red": weight})
        yield weight, supposing(situation, change)
