"""Pose the ambulance problem: who still waits, which beds are free, and when the trapped are."""

import math
from collections.abc import Collection, Mapping
from itertools import islice

import numpy as np

from app.geo.point import as_array, great_circle_km
from app.geo.travel import Travel
from app.planning.names import hospital_name, target_name
from app.planning.problem import posing
from app.planning.problem.commitments import CommittedUnit, crew_of
from app.planning.problem.lending import Visits
from app.planning.problem.posing import Document, Places, Posed
from app.planning.problem.situation import HospitalState, Situation, WaitingPatient
from app.planning.schemas import Target, Unserved
from app.units.models import UnitKind
from solvers import Note

TRIAGE_ORDER = ("red", "yellow", "green")
MOST_PATIENTS = 1000
MOST_HOSPITALS = 200


def pose_ambulance(
    situation: Situation, travel: Travel, freed: Mapping[int, float], visits: Visits | None = None
) -> Posed:
    """Build the ambulance problem.

    `freed` has the minutes until each rescue ends, by incident id; infinity if not planned.
    """
    known = {key: minutes for key, minutes in freed.items() if minutes < math.inf}
    units = (unit for unit in situation.units if unit.kind == UnitKind.AMBULANCE)
    visits = visits or Visits()
    crews = [
        visits.after(crew_of(situation, it, travel, known, visits.team_starts)) for it in units
    ]
    notes: list[str] = []
    ready = posing.available(crews, notes)
    fleet = {crew.unit.id for crew in ready}
    patients, left_out = _most_urgent(situation, freed, notes)

    places = Places()
    people = [_patient(patient, fleet, known, places) for patient in patients]
    clinics = [_hospital(each, places) for each in _receiving(situation, patients, notes)]
    may_visit = posing.visitable({record["id"]: record for record in people})
    vehicles = [posing.vehicle(situation, crew, places, may_visit) for crew in ready]
    _prefer_own_scene(ready, vehicles, patients)
    weights = situation.policy.triage_weights
    document = {
        "problem": "ambulance",
        "objective": situation.policy.ambulance_objective,
        "overflow": True,
        "weights": weights,
        "patients": people,
        "hospitals": clinics,
        "ambulances": vehicles,
        "turnout": situation.policy.turnout_minutes,
        "change_threshold": situation.policy.change_threshold_minutes * weights["yellow"],
        "lateness_penalty": posing.LATENESS_FACTOR * max(weights.values()),
    }
    times = posing.add_travel(document, vehicles, ready, places, travel)
    by_name = {record["id"]: record for record in vehicles}
    stops = {record["id"]: record for record in (*people, *clinics)}
    return Posed(document, crews, by_name, stops, places.points, times, left_out, notes)


def _most_urgent(
    situation: Situation, freed: Mapping[int, float], notes: list[str]
) -> tuple[list[WaitingPatient], list[Unserved]]:
    patients, left_out = [], []
    for patient in situation.patients:
        if freed.get(patient.trapped_in or 0) == math.inf:
            left_out.append(Unserved(patient_id=patient.id, reason="not_freed"))
        else:
            patients.append(patient)
    if len(patients) > MOST_PATIENTS:
        patients.sort(
            key=lambda it: (posing.precedence(it.overrides), TRIAGE_ORDER.index(it.triage))
        )
        notes.append(posing.backlog_note("patients", len(patients), MOST_PATIENTS))
        left_out += [
            Unserved(patient_id=it.id, reason="backlog") for it in patients[MOST_PATIENTS:]
        ]
    return patients[:MOST_PATIENTS], left_out


def _prefer_own_scene(
    crews: list[CommittedUnit], vehicles: list[Document], patients: list[WaitingPatient]
) -> None:
    """An ambulance sent to an incident takes a patient on from there, unless another plan gains.

    As its `next_stop`, that is given up only for more than the change threshold.
    """
    taken = set()
    for crew, vehicle in zip(crews, vehicles, strict=True):
        scene = crew.stops[-1].job.target.incident_id if crew.stops else None
        there = [
            each
            for each in (patients if scene else ())
            if each.incident_id == scene
            and each.id not in taken
            and crew.unit.id not in each.overrides.forbidden_unit_ids
        ]
        if there:
            patient = min(there, key=lambda each: TRIAGE_ORDER.index(each.triage))
            vehicle["next_stop"] = target_name(Target(patient_id=patient.id))
            taken.add(patient.id)


def _receiving(
    situation: Situation, patients: list[WaitingPatient], notes: list[str]
) -> list[HospitalState]:
    hospitals = [each for each in situation.hospitals.values() if each.is_receiving]
    if len(hospitals) <= MOST_HOSPITALS or not patients:
        return hospitals[:MOST_HOSPITALS]
    sites = as_array([patient.place for patient in patients])
    km = {each.id: great_circle_km(sites, np.array(each.place)).min() for each in hospitals}
    hospitals.sort(key=lambda each: km[each.id])
    # A country's list may have been imported. The nearest for each special need stays in.
    chosen = {each.id: each for each in hospitals[:MOST_HOSPITALS]}
    for required in sorted({tuple(patient.requires) for patient in patients}):
        suitable = (each for each in hospitals if set(required) <= set(each.specialities))
        chosen.update((each.id, each) for each in islice(suitable, 3))
    template = "Of {count:,} hospitals, the nearest {planned} are considered."
    notes.append(Note("too_many_hospitals", template, count=len(hospitals), planned=len(chosen)))
    return list(chosen.values())


def _patient(
    patient: WaitingPatient, fleet: Collection[int], freed: Mapping[int, float], places: Places
) -> Document:
    record = {
        "id": target_name(Target(patient_id=patient.id)),
        "location": places.number(patient.place),
        "triage": patient.triage,
        "service": patient.service_minutes,
    }
    if patient.requires and patient.triage != "green":
        record["requires"] = patient.requires
    if ready_at := freed.get(patient.trapped_in or 0):
        record["ready_at"] = ready_at
    pinned, forbidden, first = patient.overrides
    return record | posing.overrides(
        [unit_id for unit_id in pinned if unit_id in fleet and unit_id not in forbidden],
        [unit_id for unit_id in forbidden if unit_id in fleet],
        first,
    )


def _hospital(hospital: HospitalState, places: Places) -> Document:
    return {
        "id": hospital_name(hospital.id),
        "location": places.number(hospital.place),
        "capacity": hospital.beds_free,
        "handover": hospital.handover_minutes,
        "specialities": hospital.specialities,
    }
