"""The parts that a scenario is made of. Times are minutes from the start of the exercise."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Focus(StrEnum):
    """What the damage gathers around."""

    CENTRE = "centre"
    RIVER = "river"
    RAILWAY = "railway"


class Casualties(NamedTuple):
    fewest: int
    most: int
    # Relative shares of red, yellow and green.
    triage: tuple[float, float, float]
    # The chance that a red or yellow patient must be freed first.
    trapped: float = 0
    # What a red patient's hospital must offer.
    speciality: str | None = None


@dataclass(frozen=True)
class CallType:
    title: str
    description: str
    # Relative frequency among the types of its wave.
    share: float
    # Lowest and highest.
    severity: tuple[int, int]
    work_minutes: tuple[int, int]
    needs: dict[str, int]
    casualties: Casualties | None = None
    # The work must be finished within this many minutes of the call.
    deadline: int | None = None
    # Kinds of landmark at which it happens, where the map has one.
    landmarks: tuple[str, ...] = ()
    # The key of the stored call type that it stands for, which then gives the estimate.
    key: str | None = None


class Wave(NamedTuple):
    """Calls that come between two times, most of them early."""

    calls: int
    start: float
    end: float
    types: tuple[CallType, ...]
    # Calls thin out with distance from the focus, on this scale.
    spread_km: float
    # All at the scene of one accident, rather than at addresses.
    on_site: bool = False


class Obstruction(NamedTuple):
    """A closed bridge or street, or an area where driving is slow."""

    reason: str
    start: float
    end: float
    place: str  # bridge, street or area
    speed_factor: float = 0


class UnitType(NamedTuple):
    name: str
    units: int
    capabilities: tuple[str, ...]
    speed_kmh: float
    pace: float = 1.0
    station: str = "fire_station"


@dataclass(frozen=True)
class Scenario:
    key: str
    name: str
    summary: str
    focus: Focus
    rescue_units: tuple[UnitType, ...]
    ambulances: UnitType
    # Empty beds at the start, from the largest hospital down.
    beds: tuple[int, ...]
    waves: tuple[Wave, ...]
    obstructions: tuple[Obstruction, ...]
