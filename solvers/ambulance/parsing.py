"""Checks an ambulance problem's document and turns it into arrays."""

import math

import numpy as np

from solvers.ambulance.ends import END_RULES
from solvers.ambulance.problem import (
    GREEN,
    NONE,
    TRIAGE,
    AmbulanceProblem,
    Ends,
    Fleet,
    Hospitals,
    Patients,
)
from solvers.arrays import Bools, Floats, Ints
from solvers.fields import Record, index_by_id, shown
from solvers.notes import pin_dropped
from solvers.travel import location_count, parse_location, parse_profiles, vehicle_profile

OBJECTIVES = ("latest", "total")


def parse(document: Record) -> AmbulanceProblem:
    people, clinics = document.records("patients"), document.records("hospitals")
    vehicles, stations = document.records("ambulances"), document.records("stations", ())
    index_by_id([*people, *clinics])
    index_by_id([*clinics, *stations])
    fleet = _fleet(document, vehicles, index_by_id(people))
    hospitals = _hospitals(clinics, location_count(fleet.profiles), len(people))
    turnout = document.number("turnout", 0.0)
    patients = _patients(people, clinics, fleet, turnout)
    notes = _apply_pins(people, patients, hospitals, fleet)
    ends = _ends(document, stations, clinics, vehicles, fleet)
    for record in (*people, *clinics, *vehicles, *stations):
        record.finish()
    weights = _weights(document.record("weights"))
    return AmbulanceProblem(
        patients,
        hospitals,
        fleet,
        weights,
        objective=document.choice("objective", OBJECTIVES, "latest"),
        overflow=document.flag("overflow"),
        lateness_penalty=document.number("lateness_penalty", 100 * float(weights.max())),
        change_threshold=document.number("change_threshold", 0.0),
        ends=ends,
        notes=notes,
        name=document.optional_text("name"),
        turnout=turnout,
    )


def _weights(record: Record) -> Floats:
    red, green = record.number("red"), record.number("green")
    yellow = record.number("yellow", (red + green) / 2)
    record.finish()
    return np.array([red, yellow, green])


def _fleet(document: Record, records: list[Record], patient_index: dict[str, int]) -> Fleet:
    shared = parse_profiles(document)
    profiles = [vehicle_profile(record, shared) for record in records]
    # A next stop that is no longer a patient is simply out of date.
    next_stops = [patient_index.get(r.optional_text("next_stop") or "", NONE) for r in records]
    return Fleet(
        ids=list(index_by_id(records)),
        location=np.array(
            [parse_location(r, len(p.source)) for r, p in zip(records, profiles, strict=True)],
            np.int64,
        ),
        profiles=profiles,
        available_at=_numbers(records, "available_at", 0.0),
        available_until=_numbers(records, "available_until", math.inf),
        next_stop=np.array(next_stops, np.int64),
    )


def _hospitals(records: list[Record], locations: int, patients: int) -> Hospitals:
    return Hospitals(
        ids=[record.text("id") for record in records],
        location=_locations(records, locations),
        capacity=np.array([min(r.integer("capacity", patients), patients) for r in records], int),
        handover=_numbers(records, "handover", 0.0),
    )


def _patients(
    records: list[Record], clinics: list[Record], fleet: Fleet, turnout: float
) -> Patients:
    triage = np.array([TRIAGE.index(r.choice("triage", TRIAGE)) for r in records], np.int64)
    return Patients(
        ids=[record.text("id") for record in records],
        location=_locations(records, location_count(fleet.profiles)),
        triage=triage,
        service=np.array([record.number("service") for record in records], np.float64) + turnout,
        ready_at=np.maximum(_numbers(records, "ready_at", 0.0) - turnout, 0),
        first=np.array([record.flag("first") for record in records], bool),
        pinned=np.zeros(len(records), bool),
        allowed=np.ones((len(records), len(fleet)), bool),
        suitable=_suitable(records, clinics) & (triage != GREEN)[:, None],
    )


def _suitable(people: list[Record], clinics: list[Record]) -> Bools:
    offered = [set(record.names("specialities", ())) for record in clinics]
    suitable = np.ones((len(people), len(clinics)), bool)
    for row, record in zip(suitable, people, strict=True):
        if required := record.names("requires", ()):
            row[:] = [specialities.issuperset(required) for specialities in offered]
    return suitable


def _apply_pins(
    records: list[Record], patients: Patients, hospitals: Hospitals, fleet: Fleet
) -> list[str]:
    """Fill in `allowed` and `pinned`, and return a note for each pin that has no road."""
    index = {name: number for number, name in enumerate(fleet.ids)}
    notes: list[str] = []
    for patient, record in enumerate(records):
        forbidden = record.references("forbidden", index, "ambulance")
        pinned = record.references("pinned", index, "ambulance")
        if len(pinned) > 1:
            raise record.error("pinned", "a patient can be pinned to one ambulance only")
        if forbidden:
            patients.allowed[patient, forbidden] = False
        for ambulance in pinned:
            name = fleet.ids[ambulance]
            if ambulance in forbidden:
                raise record.error("pinned", f"{shown(name)} is also forbidden")
            if _has_road(patients, hospitals, fleet, patient, ambulance):
                patients.pinned[patient] = True
                patients.allowed[patient] = np.arange(len(fleet)) == ambulance
            else:
                notes.append(pin_dropped(patients.ids[patient], name))
    return notes


def _has_road(
    patients: Patients, hospitals: Hospitals, fleet: Fleet, patient: int, ambulance: int
) -> bool:
    times, site = fleet.profiles[ambulance].times, patients.location[patient]
    onward = times(site, hospitals.location[patients.suitable[patient]])
    there = times(fleet.location[ambulance], site)
    return bool(np.isfinite(there) and (not len(onward) or np.isfinite(onward).any()))


def _ends(
    document: Record,
    stations: list[Record],
    clinics: list[Record],
    vehicles: list[Record],
    fleet: Fleet,
) -> Ends | None:
    places = [*stations, *clinics]
    location = _locations(places, location_count(fleet.profiles))
    counts = [station.integer("count", 1) for station in stations]
    homes = _homes(vehicles, fleet, index_by_id(places), location)
    if not document.has("end") and not stations:
        return None
    rule = document.choice("end", END_RULES, "stations")
    if rule == "stations" and not stations:
        raise document.error("end", "is 'stations', but the problem has no stations")
    size = len(stations) if stations and rule != "home" else len(places)
    return Ends(rule, [place.text("id") for place in places[:size]], location[:size], counts, homes)


def _homes(
    vehicles: list[Record], fleet: Fleet, index: dict[str, int], location: Ints
) -> list[int | None]:
    """Each ambulance's `home`, or else the station or hospital at which it starts."""
    at_location = {site: place for place, site in reversed(list(enumerate(location.tolist())))}
    return [
        index[record.choice("home", index)] if record.has("home") else at_location.get(start)
        for record, start in zip(vehicles, fleet.location.tolist(), strict=True)
    ]


def _locations(records: list[Record], count: int) -> Ints:
    return np.array([parse_location(record, count) for record in records], np.int64)


def _numbers(records: list[Record], key: str, default: float) -> Floats:
    return np.array([record.number(key, default) for record in records], np.float64)
