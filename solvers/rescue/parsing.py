"""Checks a rescue document and turns it into a RescueProblem."""

import math
from collections.abc import Mapping

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.fields import LARGEST, Record, index_by_id, shown
from solvers.rescue.problem import Incidents, RescueProblem, Units
from solvers.travel import location_count, parse_location, parse_profiles, vehicle_profile

MOST_NEEDS = 62
"""The search keeps the needs of one incident in the bits of one integer."""

MOST_CAPABILITY_CELLS = 20_000_000
"""Every incident and unit has a cell for every capability that is required anywhere."""

LATENESS_PER_SEVERITY = 100


def parse(document: Record) -> RescueProblem:
    incidents, units = document.records("incidents"), document.records("units")
    problem = parse_records(document, incidents, units)
    for record in incidents:
        for key, given in (("start_weight", record.number), ("together", record.flag)):
            if record.has(key) and given(key):
                raise record.error(key, 'needs the problem to have "objective": "response"')
    for record in (*incidents, *units):
        record.finish()
    return problem


def parse_records(
    document: Record, incident_records: list[Record], unit_records: list[Record]
) -> RescueProblem:
    """Reads the fields that both objectives have."""
    incident_index, unit_index = index_by_id(incident_records), index_by_id(unit_records)
    needs = [_needs(record) for record in incident_records]
    capabilities = list(dict.fromkeys(name for need in needs for name in need))
    if len(capabilities) * (len(needs) + len(unit_records)) > MOST_CAPABILITY_CELLS:
        most = MOST_CAPABILITY_CELLS // (len(needs) + len(unit_records))
        cause = (
            f"require {len(capabilities):,} capabilities; a problem this large may have {most:,}"
        )
        raise document.error("incidents", cause)
    units = _units(document, unit_records, capabilities, incident_index)
    incidents = _incidents(incident_records, needs, capabilities, location_count(units.profiles))

    capable = np.zeros((len(unit_records), len(incident_records)), np.bool_)
    for holders, counts in zip(units.offers.T, incidents.requires.T, strict=True):
        capable[holders] |= counts > 0
    pinned, forbidden = _pairings(incident_records, unit_index, capable)
    allowed = capable & ~forbidden
    usual_penalty = LATENESS_PER_SEVERITY * float(incidents.severity.max(initial=0))
    turnout = document.number("turnout", 0.0)
    return RescueProblem(
        name=document.optional_text("name"),
        capabilities=capabilities,
        incidents=incidents,
        units=units,
        work=_work(incident_records, unit_records, incident_index, allowed) + turnout * allowed,
        allowed=allowed,
        pinned=pinned,
        lateness_penalty=document.number("lateness_penalty", usual_penalty),
        change_threshold=document.number("change_threshold", 0.0),
        turnout=turnout,
    )


def _needs(incident: Record) -> dict[str, int]:
    if isinstance(incident.get("requires"), Mapping):
        counts = incident.record("requires")
        needs = {name: counts.integer(name, least=1) for name in counts}
    else:
        needs = dict.fromkeys(incident.names("requires"), 1)
    if len(needs) > MOST_NEEDS:
        raise incident.error("requires", f"may name at most {MOST_NEEDS} capabilities")
    return needs


def _incidents(
    records: list[Record], needs: list[dict[str, int]], capabilities: list[str], locations: int
) -> Incidents:
    column = {name: at for at, name in enumerate(capabilities)}
    requires = np.zeros((len(records), len(capabilities)), np.int64)
    for incident, need in enumerate(needs):
        for name, count in need.items():
            requires[incident, column[name]] = count
    return Incidents(
        ids=[record.text("id") for record in records],
        location=np.array([parse_location(record, locations) for record in records], np.int64),
        severity=np.array([record.number("severity", positive=True) for record in records]),
        requires=requires,
        deadline=np.array([record.number("deadline", math.inf) for record in records]),
        first=np.array([record.flag("first") for record in records], np.bool_),
    )


def _units(
    document: Record, records: list[Record], capabilities: list[str], incidents: dict[str, int]
) -> Units:
    known = parse_profiles(document)
    profiles = [vehicle_profile(record, known) for record in records]
    starts = [
        parse_location(record, location_count([profile]))
        for record, profile in zip(records, profiles, strict=True)
    ]
    column = {name: at for at, name in enumerate(capabilities)}
    offers = np.zeros((len(records), len(capabilities)), np.bool_)
    for row, record in zip(offers, records, strict=True):
        row[[column[name] for name in record.names("capabilities") if name in column]] = True
    # A next stop that is no longer in the problem is normal: it has been served or cancelled.
    next_stops = [incidents.get(record.optional_text("next_stop") or "", -1) for record in records]
    return Units(
        ids=[record.text("id") for record in records],
        location=np.array(starts, np.int64),
        offers=offers,
        profiles=profiles,
        available_at=np.array([record.number("available_at", 0.0) for record in records]),
        available_until=np.array([unit.number("available_until", math.inf) for unit in records]),
        next_stop=np.array(next_stops, np.int64),
    )


def _pairings(records: list[Record], units: dict[str, int], capable: Bools) -> tuple[Bools, Bools]:
    pinned, forbidden = np.zeros_like(capable), np.zeros_like(capable)
    for incident, record in enumerate(records):
        for unit in record.references("forbidden", units, "unit"):
            forbidden[unit, incident] = True
        for unit in record.references("pinned", units, "unit"):
            pinned[unit, incident] = True
            if forbidden[unit, incident] or not capable[unit, incident]:
                cause = "is also forbidden" if capable[unit, incident] else "has nothing it needs"
                raise record.error("pinned", f"unit {shown(list(units)[unit])} {cause}")
    return pinned, forbidden


def _work(
    incidents: list[Record], units: list[Record], index: dict[str, int], allowed: Bools
) -> Floats:
    estimates = np.array([record.number("work", math.nan) for record in incidents])
    paces = np.array([record.number("pace", 1.0, positive=True) for record in units])
    work = np.outer(paces, estimates)
    for row, record in zip(work, units, strict=True):
        own = record.record("work", {})
        for name, minutes in own.fields.items():
            if name not in index:
                raise own.error(name, f"there is no incident {shown(name)}")
            plain = type(minutes) in (int, float) and 0 <= minutes <= LARGEST
            row[index[name]] = minutes if plain else own.number(name, row[index[name]])
    for unit, incident in np.argwhere(allowed & np.isnan(work)):
        name = shown(units[unit].text("id"))
        raise incidents[incident].error("work", f"is required: unit {name} gives no time for it")
    return np.where(allowed, work, 0.0)
