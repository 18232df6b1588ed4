from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.operations.places import PlacedRecord

# As private as patient details.
CALLER_FIELDS = frozenset({"caller", "callback"})


class Outcome(StrEnum):
    RESOLVED = "resolved"
    FALSE_ALARM = "false_alarm"
    NOTHING_FOUND = "nothing_found"
    CANCELLED = "cancelled"
    HANDED_OVER = "handed_over"


class IncidentStatus(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    MERGED = "merged"


class Incident(PlacedRecord):
    __tablename__ = "incidents"
    __table_args__ = (
        Index(None, "operation_id", "status"),
        Index(None, "operation_id", "external_ref", unique=True),
        Index(None, "operation_id", "number", unique=True),
    )
    noun = "incident"
    unplanned_fields = frozenset(
        {"title", "description", "address", "external_ref", "call_type", "unverified", "outcome"}
        | {"hazards", *CALLER_FIELDS}
    )
    unjournalled_fields = frozenset({"merge_undo"})
    confidential_fields = CALLER_FIELDS

    # What people call it: 1 for an operation's first. The id is for programs.
    number: Mapped[int]
    title: Mapped[str]
    description: Mapped[str]
    # Dangers to the crews, such as "Gas cylinders".
    hazards: Mapped[list[str]] = mapped_column(default=list)
    address: Mapped[str]
    severity: Mapped[int]
    # {capability key: number of units}
    requires: Mapped[dict[str, int]]
    work_minutes: Mapped[float]
    # While true, the estimate follows the needs.
    work_is_default: Mapped[bool]
    # {unit id: minutes}, in place of the estimate times that unit's pace.
    unit_minutes: Mapped[dict[str, float]]
    deadline: Mapped[datetime | None]
    # Work begins only when all its units are on scene.
    together: Mapped[bool] = mapped_column(default=False)

    # The key of the call type that it was made from.
    call_type: Mapped[str | None]
    caller: Mapped[str] = mapped_column(default="")
    callback: Mapped[str] = mapped_column(default="")
    # The position is a best guess, and `address` holds the words that it was guessed from.
    unverified: Mapped[bool] = mapped_column(default=False)

    pinned_unit_ids: Mapped[list[int]]
    forbidden_unit_ids: Mapped[list[int]]
    first: Mapped[bool]

    status: Mapped[IncidentStatus] = mapped_column(default=IncidentStatus.OPEN)
    reported_at: Mapped[datetime]
    created_at: Mapped[datetime]
    closed_at: Mapped[datetime | None]
    outcome: Mapped[Outcome | None]
    closed_by_hand: Mapped[bool] = mapped_column(default=False)
    # Rises when a finished incident is reopened: only this round's work meets its needs.
    round: Mapped[int] = mapped_column(default=1)
    merged_into_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    # {field: [before, after]} of the incident that this one was merged into.
    merge_undo: Mapped[dict[str, Any] | None]

    @property
    def label(self) -> str:
        return self.title

    @property
    def is_open(self) -> bool:
        return self.status == IncidentStatus.OPEN

    def minutes_for(self, unit_id: int, pace: float) -> float:
        return self.unit_minutes.get(str(unit_id), self.work_minutes * pace)
