"""What an event file holds. Times are minutes from its start, and records go by their names."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.closures.schemas import ClosureTerms, Geometry
from app.core.schemas import Input, Key, Latitude, Longitude, Minutes, Name, Number, Specialities
from app.hospitals.schemas import NewHospital
from app.incidents.schemas import Needs, Severity
from app.operations.schemas import OperationChange
from app.patients.models import Triage
from app.units.models import UnitKind
from app.units.schemas import NewUnit

# The operation's settings that an event may give. The others are the simulator's to set.
SETTINGS = (
    "rescue_objective",
    "turnout_minutes",
    "pack_up_minutes",
    "detour_factor",
    "severity_weights",
    "triage_weights",
    "overdue_minutes",
    "change_threshold_minutes",
    "ambulance_objective",
    "usual_work_minutes",
    "usual_service_minutes",
)
LAST_MINUTE = 10 * 366 * 24 * 60

Minute = Annotated[float, Field(ge=0, le=LAST_MINUTE), Number]


class Timed(Input):
    at: Minute = 0


class Placed(Timed):
    lat: Latitude
    lon: Longitude


class EventUnit(Placed):
    """It joins at `at`, and takes no work that would end after `until`."""

    name: Name
    kind: UnitKind = UnitKind.RESCUE
    capabilities: Annotated[list[Key], NewUnit.model_fields["capabilities"]]
    speed_kmh: Annotated[float, NewUnit.model_fields["speed_kmh"]]
    pace: Annotated[float, NewUnit.model_fields["pace"]]
    air: bool = False
    until: Minute | None = None


class EventIncident(Placed):
    """The planner sees `work_minutes`. The work takes `true_minutes`, or else as estimated."""

    title: Name
    severity: Severity
    requires: Needs
    together: bool = False
    work_minutes: Minutes | None = None
    true_minutes: Minutes | None = None
    deadline: Minute | None = None


class EventPatient(Placed):
    tag: Name
    triage: Triage
    incident: Name | None = None
    trapped: bool = False
    requires: Specialities = Field(default=[])
    service_minutes: Minutes | None = None
    true_minutes: Minutes | None = None


class EventClosure(Timed):
    name: Name = "Closure"
    geometry: Geometry
    speed_factor: Annotated[float, ClosureTerms.model_fields["speed_factor"]]
    until: Minute | None = None


class Event(Input):
    name: Name = "Event"
    # Without one, units drive in straight lines.
    map: Literal["demo", "imported"] | None = None
    settings: OperationChange = OperationChange()
    units: list[EventUnit]
    incidents: list[EventIncident] = Field(default=[])
    hospitals: list[NewHospital] = Field(default=[])
    patients: list[EventPatient] = Field(default=[])
    closures: list[EventClosure] = Field(default=[])

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if foreign := self.settings.model_fields_set - set(SETTINGS):
            raise ValueError(f"settings: {min(foreign)} is not a setting of an event")
        _require_unique("units", (each.name for each in self.units))
        _require_unique("incidents", (each.title for each in self.incidents))
        _require_unique("hospitals", (each.name for each in self.hospitals))
        _require_unique("patients", (each.tag for each in self.patients))
        self._check_patients()
        self._check_closures()
        return self

    def _check_patients(self) -> None:
        called_at = {each.title: each.at for each in self.incidents}
        for patient in self.patients:
            subject = f"patients: {patient.tag}"
            if patient.incident is None:
                if patient.trapped:
                    raise ValueError(f"{subject} is trapped, so needs an incident")
            elif patient.incident not in called_at:
                raise ValueError(f"{subject} is at {patient.incident!r}, which is no incident")
            elif patient.at < called_at[patient.incident]:
                raise ValueError(f"{subject} is reported before {patient.incident}")

    def _check_closures(self) -> None:
        if self.closures and self.map is None:
            raise ValueError("closures need roads: give a map, demo or imported")
        for closure in self.closures:
            if closure.until is not None and closure.until <= closure.at:
                raise ValueError(f"closures: {closure.name} must end after it begins")


def _require_unique(where: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"{where}: more than one is called {name!r}")
