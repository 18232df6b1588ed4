"""Makes a valid plan out of an outdated or partial one, without compiled code."""

import math

import numpy as np

from solvers.ambulance.beds import Beds
from solvers.ambulance.draft import Draft
from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import GREEN, NONE
from solvers.arrays import Ints


def repair(network: Network, outdated: Tours) -> Tours:
    """Keep what is still valid in its order, and insert everyone else at the cheapest place."""
    patients = network.problem.patients
    beds = Beds(network, {stop.patient: stop.hospital for tour in outdated for stop in tour})
    tours = [_valid_part(network, beds, *numbered) for numbered in enumerate(outdated)]
    draft = Draft(network, tours)
    for patient in _missing(network, tours):
        if patients.triage[patient] == GREEN:
            draft.insert(patient, np.array([NONE]))
        elif stop := draft.insert(patient, np.flatnonzero(beds.options(patient))):
            beds.take(*stop)
        else:
            beds.release(patient)
    return complete(network, draft.tours)


def complete(network: Network, tours: Tours) -> Tours:
    """Add to valid tours whoever still fits. Where roads are missing, one stop can open another."""
    problem = network.problem
    hospitals = [stop.hospital for tour in tours for stop in tour if stop.hospital != NONE]
    free = problem.hospitals.capacity - np.bincount(hospitals, minlength=len(problem.hospitals))
    missing = _missing(network, tours)
    draft = Draft(network, tours) if missing else None
    while draft and missing:
        left_out = [patient for patient in missing if not _add(network, draft, free, patient)]
        tours, missing = draft.tours, left_out if len(left_out) < len(missing) else []
    return tours


def _add(network: Network, draft: Draft, free: Ints, patient: int) -> bool:
    if network.problem.patients.triage[patient] == GREEN:
        return draft.insert(patient, np.array([NONE])) is not None
    usable = network.usable[patient]
    stop = draft.insert(patient, np.flatnonzero(usable & (free > 0)))
    if stop is None and network.problem.overflow:
        stop = draft.insert(patient, np.flatnonzero(usable))
    if stop:
        free[stop.hospital] -= 1
    return stop is not None


def _valid_part(network: Network, beds: Beds, ambulance: int, outdated: list[Stop]) -> list[Stop]:
    patients = network.problem.patients
    place, tour = int(network.start[ambulance]), []
    for patient, hospital in sorted(outdated, key=lambda stop: not patients.first[stop.patient]):
        if patients.triage[patient] == GREEN:
            stop = Stop(patient)
        elif patient in beds.held:
            stop = Stop(patient, beds.held[patient])
        elif hospital != NONE and beds.options(patient)[hospital]:
            stop = Stop(patient, hospital)
        else:
            continue
        has_road = math.isfinite(network.finish(ambulance, place, 0, stop))
        if has_road and patients.allowed[patient, ambulance]:
            if stop.hospital != NONE:
                beds.take(*stop)
            tour.append(stop)
            place = network.exit_of(stop)
    return tour


def _missing(network: Network, tours: Tours) -> list[int]:
    """Who is on no tour: the announced next stops, then the others by urgency."""
    served = {stop.patient for tour in tours for stop in tour}
    announced = set(network.next_stop.tolist())
    missing = [p for p in range(len(network.problem.patients)) if p not in served]
    return sorted(missing, key=lambda patient: (patient not in announced, -network.stake[patient]))
