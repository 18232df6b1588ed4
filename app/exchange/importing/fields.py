"""The fields that each kind of record takes from a file."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import TypeAdapter

from app.core.schemas import Input
from app.exchange.importing import cells, headers
from app.exchange.importing.schemas import Kind
from app.hospitals.schemas import NewHospital
from app.incidents.schemas import NewIncident
from app.patients.schemas import NewPatient
from app.units.schemas import NewUnit


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    read: cells.Reader
    # Its usual headers, besides its own name.
    headers: str = ""
    required: bool = False
    # If its column was only guessed, a cell that cannot be read is left out with a warning.
    dispensable: bool = False
    example: str = ""


PLACE = (
    Field("lat", "Latitude", cells.text, headers.LAT),
    Field("lon", "Longitude", cells.text, headers.LON),
    Field("position", "Position in one column", cells.text, headers.POSITION),
    Field("easting", "Easting, in a grid", cells.text, headers.EASTING),
    Field("northing", "Northing, in a grid", cells.text, headers.NORTHING),
)
ADDRESS = Field("address", "Address", cells.line, headers.ADDRESS, dispensable=True)
CASE_STATUS = Field("status", "Status", cells.case_status, headers.STATUS, dispensable=True)
FACILITY_STATUS = Field("status", "Status", cells.facility_status, headers.STATUS, dispensable=True)
REFERENCE = Field("external_ref", "Reference", cells.line, headers.REFERENCE, dispensable=True)
REPORTED = (
    Field("reported_at", "Reported at", cells.past_moment, headers.REPORTED, dispensable=True),
    Field("reported_time", "Time of day, if apart", cells.text, headers.TIME_OF_DAY),
)

INCIDENT_FIELDS = (
    Field("title", "Title", cells.line, headers.INCIDENT_TITLE, required=True),
    *PLACE,
    Field("severity", "Severity", cells.severity, headers.SEVERITY, required=True, example="3"),
    Field("requires", "Needs", cells.needs, headers.NEEDS, required=True, example="fire"),
    Field("external_ref", "Reference", cells.line, headers.INCIDENT_REFERENCE, dispensable=True),
    *REPORTED,
    ADDRESS,
    Field("hazards", "Hazards", cells.text, "hazard, dangers, Gefahren", dispensable=True),
    Field("description", "Description", cells.prose, headers.NOTES, dispensable=True),
    Field("work_minutes", "Work in minutes", cells.minutes, headers.WORK, dispensable=True),
    Field("deadline", "Deadline", cells.moment, headers.DEADLINE, dispensable=True),
    Field("together", "Units start together", cells.flag, dispensable=True),
    Field("unverified", "Place is unverified", cells.flag, dispensable=True),
    Field("caller", "Caller", cells.line, "caller name, Anrufer, Melder", dispensable=True),
    Field("callback", "Callback", cells.line, "callback number, Rückrufnummer", dispensable=True),
    CASE_STATUS,
)
UNIT_FIELDS = (
    Field("name", "Name", cells.line, headers.UNIT_NAME, required=True),
    *PLACE,
    Field("kind", "Kind", cells.unit_kind, headers.UNIT_KIND, example="rescue"),
    Field("capabilities", "Capabilities", cells.capabilities, headers.CAPABILITIES, example="fire"),
    REFERENCE,
    ADDRESS,
    Field("speed_kmh", "Speed in km/h", cells.number, headers.SPEED, dispensable=True),
    Field("pace", "Pace", cells.number),
    Field("air", "Flies", cells.flag),
    Field("in_service", "In service", cells.flag),
    Field("retired", "Retired", cells.flag),
    Field("shift_end", "End of shift", cells.moment),
    Field("home_lat", "Home latitude", cells.number),
    Field("home_lon", "Home longitude", cells.number),
    FACILITY_STATUS,
)
HOSPITAL_FIELDS = (
    Field("name", "Name", cells.line, headers.HOSPITAL_NAME, required=True),
    *PLACE,
    Field("beds", "Empty beds", cells.beds, headers.BEDS, example="20"),
    REFERENCE,
    ADDRESS,
    Field("specialities", "Specialities", cells.specialities, headers.SPECIALITIES),
    Field("handover_minutes", "Handover in minutes", cells.minutes, "handover"),
    Field("diverting", "Diverting", cells.flag),
    Field("closed", "Closed", cells.closed, headers.CLOSED),
    FACILITY_STATUS,
)
PATIENT_FIELDS = (
    *PLACE,
    Field("triage", "Triage", cells.triage, headers.TRIAGE, example="red"),
    Field("tag", "Tag", cells.line, headers.TAG),
    REFERENCE,
    *REPORTED,
    ADDRESS,
    Field("notes", "Notes", cells.prose, headers.NOTES, dispensable=True),
    Field("requires", "Specialities needed", cells.specialities, headers.SPECIALITIES),
    Field("service_minutes", "Minutes on scene", cells.minutes),
    Field("incident_id", "Incident", cells.incident, "incident, Einsatz", dispensable=True),
    Field("trapped", "Trapped", cells.flag, headers.TRAPPED),
    CASE_STATUS,
)

FIELDS: dict[Kind, dict[str, Field]] = {
    Kind.INCIDENTS: {field.name: field for field in INCIDENT_FIELDS},
    Kind.UNITS: {field.name: field for field in UNIT_FIELDS},
    Kind.HOSPITALS: {field.name: field for field in HOSPITAL_FIELDS},
    Kind.PATIENTS: {field.name: field for field in PATIENT_FIELDS},
}
SCHEMAS: dict[Kind, type[Input]] = {
    Kind.INCIDENTS: NewIncident,
    Kind.UNITS: NewUnit,
    Kind.HOSPITALS: NewHospital,
    Kind.PATIENTS: NewPatient,
}
PLACE_FIELDS = tuple(field.name for field in PLACE)


@cache
def validator(kind: Kind, name: str) -> TypeAdapter[Any]:
    """The API's own rule for a field, so that a file can hold nothing that a request cannot."""
    info = SCHEMAS[kind].model_fields.get(name)
    if info is None:
        return TypeAdapter(str)
    rule: Any = Annotated[info.annotation, None, *info.metadata]
    return TypeAdapter(rule)
