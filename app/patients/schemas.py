from typing import Annotated, Literal

from pydantic import Field

from app.core.schemas import (
    Id,
    Input,
    Latitude,
    Longitude,
    Minutes,
    Name,
    Output,
    Paragraph,
    Specialities,
    Time,
    omitted,
)
from app.patients.models import PatientStatus, Triage
from app.units.schemas import Overrides


class PatientFields(Overrides):
    tag: Name = omitted()
    lat: Latitude = omitted()
    lon: Longitude = omitted()
    triage: Triage = omitted()
    incident_id: Id | None = None
    trapped: bool = Field(default=False, description="Not collected before the incident's rescue")
    requires: Specialities = Field(default=[], description="What the hospital must offer")
    service_minutes: Minutes | None = Field(
        default=None, description="Time on scene. Null uses the usual time for the triage"
    )
    notes: Paragraph = ""
    reported_at: Time = omitted()
    external_ref: Name | None = None


class PatientChange(PatientFields):
    status: Literal["waiting", "closed"] = omitted()
    triaged_at: Time = omitted()


class NewPatient(PatientFields):
    """Without a tag, the patient gets one made from the id."""

    lat: Latitude
    lon: Longitude
    triage: Triage = Triage.UNTRIAGED


class NewPatients(Input):
    patients: Annotated[list[NewPatient], Field(min_length=1, max_length=500)]


class TriageStep(Output):
    triage: Triage
    at: Time
    by: str


class PatientOut(NewPatient, Output):
    id: int
    status: PatientStatus
    triage_history: list[TriageStep]
    created_at: Time
    closed_at: Time | None
