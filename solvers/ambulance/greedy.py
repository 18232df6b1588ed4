"""Dispatch by hand: the most urgent first, by whoever can arrive first, to the nearest bed."""

import numpy as np

from solvers.ambulance.beds import Beds
from solvers.ambulance.network import Network, Stop, Tours
from solvers.ambulance.problem import GREEN, NONE
from solvers.ambulance.repair import complete
from solvers.arrays import Ints
from solvers.budget import Run
from solvers.solution import Plan


def greedy(network: Network, run: Run) -> Plan:
    return network.plan_of(greedy_tours(network))


def greedy_tours(network: Network, rank: Ints | None = None) -> Tours:
    """Patients are taken by triage, or by ascending `rank`; `first` ones before all others."""
    patients, fleet = network.problem.patients, network.problem.fleet
    beds, everyone = Beds(network), np.arange(len(fleet))
    clock, place = fleet.available_at.copy(), network.start.copy()
    tours: Tours = [[] for _ in everyone]
    for patient in np.lexsort(
        (patients.triage if rank is None else rank, ~patients.first)
    ).tolist():
        site = network.site[patient]
        arrive = clock + network.travel(everyone, place, site)
        arrive[~patients.allowed[patient]] = np.inf
        hospitals = np.array([NONE])
        rides = np.zeros((len(fleet), 1))
        if patients.triage[patient] != GREEN:
            hospitals = np.flatnonzero(beds.options(patient))
            rides = network.travel(everyone[:, None], site, network.clinic[hospitals])
            arrive[~np.isfinite(rides).any(axis=1)] = np.inf
        if not np.isfinite(arrive).any():
            beds.release(patient)
            continue
        ambulance = int(arrive.argmin())
        stop = Stop(patient, int(hospitals[rides[ambulance].argmin()]))
        if stop.hospital != NONE:
            beds.take(*stop)
        tours[ambulance].append(stop)
        clock[ambulance] = network.finish(ambulance, place[ambulance], clock[ambulance], stop)
        place[ambulance] = network.exit_of(stop)
    return complete(network, tours)
