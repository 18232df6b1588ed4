"""Checks a rescue document whose objective is `response`."""

import math
from dataclasses import fields

import numpy as np

from solvers.arrays import Floats
from solvers.fields import LARGEST, Record, shown
from solvers.rescue.parsing import LATENESS_PER_SEVERITY, parse_records
from solvers.response.problem import ResponseProblem
from solvers.tables import parse_table


def parse(document: Record) -> ResponseProblem:
    incidents, units = document.records("incidents"), document.records("units")
    rules = parse_records(document, incidents, units)
    index = {name: at for at, name in enumerate(rules.incidents.ids)}
    waits_at = np.array([_waits_at(unit, index) for unit in units], np.int64)
    waiting_work = np.zeros(len(units))
    for unit in np.flatnonzero(waits_at >= 0).tolist():
        waiting_work[unit] = _work(units[unit], incidents[waits_at[unit]])
        rules.allowed[unit, waits_at[unit]] = rules.pinned[unit, waits_at[unit]] = False
    start_weight = np.array([record.number("start_weight", 0.0) for record in incidents])
    heaviest = float((rules.incidents.severity + start_weight).max(initial=0))
    penalty = document.number("lateness_penalty", LATENESS_PER_SEVERITY * heaviest)
    shared = {field.name: getattr(rules, field.name) for field in fields(rules)}
    shared["lateness_penalty"] = penalty
    problem = ResponseProblem(
        **shared,
        start_weight=start_weight,
        together=np.array([record.flag("together") for record in incidents], np.bool_),
        helped_at=np.array([record.number("helped_at", math.inf) for record in incidents]),
        busy_until=np.array([record.number("busy_until", 0.0) for record in incidents]),
        rent=np.array([record.number("rent", 0.0) for record in units]),
        waits_at=waits_at,
        waiting_work=waiting_work,
        first_stop_costs=_first_stop_costs(document, len(units), len(incidents)),
    )
    for record in (*incidents, *units):
        record.finish()
    return problem


def _first_stop_costs(document: Record, units: int, incidents: int) -> Floats:
    key = "first_stop_costs"
    if not document.has(key):
        return np.zeros((units, incidents))
    costs = parse_table(document, key, width=incidents)
    if len(costs) != units:
        raise document.error(key, f"must have a row for each of {units} units, not {len(costs)}")
    if not (valid := (costs >= 0) & (costs <= LARGEST)).all():
        row, column = np.argwhere(~valid)[0]
        raise document.error(f"{key}[{row}][{column}]", f"must be a number from 0 to {LARGEST:g}")
    return costs


def _waits_at(unit: Record, incidents: dict[str, int]) -> int:
    name = unit.optional_text("waits_at")
    if name is not None and name not in incidents:
        raise unit.error("waits_at", f"there is no incident {shown(name)}")
    return -1 if name is None else incidents[name]


def _work(unit: Record, incident: Record) -> float:
    own, name = unit.record("work", {}), incident.text("id")
    return own.number(name) if own.has(name) else unit.number("pace", 1.0) * incident.number("work")
