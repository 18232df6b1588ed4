from typing import Any

from pydantic import BaseModel, Field

from app.core.schemas import Input, Output, Time
from app.exchange.alerts.models import AlertState


class Reference(BaseModel):
    sender: str
    identifier: str


class AlertChange(Input):
    dismissed: bool = Field(description="Takes it off the map")


class AlertOut(Output):
    id: int
    state: AlertState
    on_map: bool
    usable: bool = Field(description="Whether an incident may be made from it")
    incident_id: int | None
    suggested_incident: dict[str, Any] = Field(
        description="What that incident would be; empty for an all-clear"
    )

    sender: str
    identifier: str
    sent_at: Time
    received_at: Time
    status: str = Field(description="actual, exercise, system, test or draft")
    message_type: str = Field(description="alert, update, cancel, ack or error")
    references: list[Reference]

    headline: str
    event: str
    description: str
    instruction: str
    sender_name: str
    language: str
    categories: list[str]
    severity: str = Field(description="unknown, minor, moderate, severe or extreme")
    urgency: str
    certainty: str
    all_clear: bool
    onset_at: Time | None
    expires_at: Time | None

    area: str
    geometry: dict[str, Any] | None = Field(description="GeoJSON. Null for an area only named")
    lat: float | None
    lon: float | None


class ReceivedAlert(AlertOut):
    warnings: list[str] = Field(description="What could not be read, and was left out")
