"""The ambulance problem as arrays. Patients, hospitals and ambulances are numbered as given."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.travel import Profile

TRIAGE = ("red", "yellow", "green")
RED, YELLOW, GREEN = range(3)
NONE = -1
"""In place of the number of a patient, hospital or ambulance."""


@dataclass(frozen=True, eq=False)
class Patients:
    ids: list[str]
    location: Ints
    triage: Ints
    service: Floats
    ready_at: Floats
    first: Bools
    pinned: Bools
    allowed: Bools
    """By patient and ambulance: what `pinned` and `forbidden` leave."""
    suitable: Bools
    """By patient and hospital: who offers what it requires. All false for a green patient."""

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def carried(self) -> Bools:
        return np.not_equal(self.triage, GREEN)


@dataclass(frozen=True, eq=False)
class Hospitals:
    ids: list[str]
    location: Ints
    capacity: Ints
    """Never more than the number of patients, which stands for unlimited."""
    handover: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Fleet:
    ids: list[str]
    location: Ints
    profiles: list[Profile]
    available_at: Floats
    available_until: Floats
    next_stop: Ints

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Ends:
    """Where ambulances go when they have finished: to stations or hospitals, here all places."""

    rule: str
    ids: list[str]
    location: Ints
    counts: list[int]
    homes: list[int | None]


@dataclass(frozen=True, eq=False)
class AmbulanceProblem:
    patients: Patients
    hospitals: Hospitals
    fleet: Fleet
    weights: Floats
    """By triage."""
    objective: str
    overflow: bool
    lateness_penalty: float
    change_threshold: float
    ends: Ends | None
    notes: list[str]
    name: str | None
    kind: Literal["ambulance"] = "ambulance"
    package: ClassVar[str] = "ambulance"
    turnout: float = 0.0
    """The time to get going, before every leg to a patient.

    Each `service` is longer by it and each `ready_at` earlier, so no method need know it.
    """
