from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import OperationRecord


class AlertState(StrEnum):
    ACTIVE = "active"
    # Never stored: an active alert is this from its `expires_at` on.
    EXPIRED = "expired"
    # Never stored either: an active message that says that the danger is over.
    ALL_CLEAR = "all_clear"
    SUPERSEDED = "superseded"
    CANCELLED = "cancelled"
    DISMISSED = "dismissed"
    # A Cancel, Ack or Error, which warns of nothing itself.
    NOTED = "noted"


class Alert(OperationRecord):
    """One CAP message."""

    __tablename__ = "alerts"
    __table_args__ = (Index(None, "operation_id", "identifier"),)
    noun = "alert"
    affects_plan = False
    unjournalled_fields = frozenset({"geometry", "references", "description", "instruction"})

    sender: Mapped[str]
    identifier: Mapped[str]
    sent_at: Mapped[datetime]
    status: Mapped[str]
    message_type: Mapped[str]
    # [{"sender", "identifier"}] of the messages that this one updates or cancels.
    references: Mapped[list[dict[str, Any]]]

    headline: Mapped[str]
    event: Mapped[str]
    description: Mapped[str]
    instruction: Mapped[str]
    sender_name: Mapped[str]
    language: Mapped[str]
    categories: Mapped[list[str]]
    severity: Mapped[str]
    urgency: Mapped[str]
    certainty: Mapped[str]
    all_clear: Mapped[bool]
    onset_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]

    area: Mapped[str]
    # GeoJSON, and a point inside it. None where the area is given only by name or code.
    geometry: Mapped[dict[str, Any] | None]
    lat: Mapped[float | None]
    lon: Mapped[float | None]

    state: Mapped[AlertState]
    received_at: Mapped[datetime]
    incident_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"))

    @property
    def label(self) -> str:
        return f"Alert {self.headline}"

    @property
    def is_actual(self) -> bool:
        return self.status == "actual"

    def state_at(self, now: datetime) -> AlertState:
        if self.state == AlertState.ACTIVE and self.all_clear:
            return AlertState.ALL_CLEAR
        has_expired = self.expires_at is not None and self.expires_at <= now
        return AlertState.EXPIRED if self.state == AlertState.ACTIVE and has_expired else self.state
