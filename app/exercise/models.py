"""An exercise's settings, and the calls to come, which neither the planner nor the API sees."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base


class Exercise(Base):
    """Marks an operation whose calls and crews are simulated."""

    __tablename__ = "exercises"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), primary_key=True)
    scenario: Mapped[str]
    seed: Mapped[int]
    estimate_error: Mapped[float]
    started_at: Mapped[datetime]
    # When the last call had been dealt with.
    ended_at: Mapped[datetime | None]


class CueKind(StrEnum):
    # {"incident", "deadline_minutes", "patients"}
    CALL = "call"
    # {"name", "geometry", "speed_factor", "minutes"}
    CLOSURE = "closure"
    # {"unit", "shift_minutes"}
    UNIT = "unit"
    # {"patient", "incident_ref"}
    PATIENT = "patient"


class Cue(Base):
    """Something that is going to happen. Playing it deletes it, so it happens once."""

    __tablename__ = "exercise_cues"
    __table_args__ = (Index(None, "operation_id", "due_at"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    due_at: Mapped[datetime]
    kind: Mapped[CueKind]
    details: Mapped[dict[str, Any]]
