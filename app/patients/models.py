from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.operations.models import Operation
from app.operations.places import PlacedRecord


class Triage(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    GREEN = "green"
    BLACK = "black"
    UNTRIAGED = "untriaged"

    @property
    def planned_as(self) -> "Triage":
        return Triage.RED if self is Triage.UNTRIAGED else self

    @property
    def is_transported(self) -> bool:
        return self.planned_as in (Triage.RED, Triage.YELLOW)


class PatientStatus(StrEnum):
    WAITING = "waiting"
    ASSIGNED = "assigned"
    # Treated on the spot or handed over.
    DONE = "done"
    # Taken off the list by hand.
    CLOSED = "closed"


USUAL_SERVICE_MINUTES = {Triage.RED: 10.0, Triage.YELLOW: 10.0, Triage.GREEN: 15.0}


def usual_service_minutes(operation: Operation, triage: Triage) -> float:
    default = USUAL_SERVICE_MINUTES.get(triage.planned_as, 0.0)
    return operation.usual_service_minutes.get(triage.planned_as, default)


class Patient(PlacedRecord):
    __tablename__ = "patients"
    __table_args__ = (
        Index(None, "operation_id", "status"),
        Index(None, "operation_id", "tag"),
        Index(None, "operation_id", "external_ref", unique=True),
    )
    noun = "patient"
    unplanned_fields = frozenset({"tag", "notes", "external_ref"})
    unjournalled_fields = frozenset({"triage_history"})

    tag: Mapped[str]
    triage: Mapped[Triage]
    # [{"triage", "at", "by"}], oldest first.
    triage_history: Mapped[list[dict[str, Any]]]
    incident_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    trapped: Mapped[bool]
    # Specialities that the hospital must have.
    requires: Mapped[list[str]]
    service_minutes: Mapped[float | None]
    notes: Mapped[str]

    pinned_unit_ids: Mapped[list[int]]
    forbidden_unit_ids: Mapped[list[int]]
    first: Mapped[bool]

    status: Mapped[PatientStatus] = mapped_column(default=PatientStatus.WAITING)
    reported_at: Mapped[datetime]
    created_at: Mapped[datetime]
    closed_at: Mapped[datetime | None]

    @property
    def label(self) -> str:
        return f"Patient {self.tag}"

    @property
    def is_confidential(self) -> bool:
        return True

    @property
    def minutes_on_scene(self) -> float:
        """Without regard to the operation's own usual times: see `minutes_on_scene_in`."""
        if self.service_minutes is not None:
            return self.service_minutes
        return USUAL_SERVICE_MINUTES.get(self.triage.planned_as, 0.0)

    def minutes_on_scene_in(self, operation: Operation) -> float:
        if self.service_minutes is not None:
            return self.service_minutes
        return usual_service_minutes(operation, self.triage)
