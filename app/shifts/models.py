from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped

from app.core.models import OperationRecord


class Handover(OperationRecord):
    """The outgoing desk's note. It stays on the board until the incoming desk accepts it."""

    __tablename__ = "handovers"
    __table_args__ = (Index(None, "operation_id"),)
    noun = "handover"
    affects_plan = False

    note: Mapped[str]
    written_by: Mapped[str]
    written_at: Mapped[datetime]
    accepted_by: Mapped[str | None]
    accepted_at: Mapped[datetime | None]

    @property
    def label(self) -> str:
        return f"Handover from {self.written_by}"

    @property
    def is_confidential(self) -> bool:
        """The note may name patients and callers."""
        return True
