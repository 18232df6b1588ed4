from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from app.operations.places import PlacedRecord


class Hospital(PlacedRecord):
    __tablename__ = "hospitals"
    __table_args__ = (Index(None, "operation_id", "external_ref", unique=True),)
    noun = "hospital"
    unplanned_fields = frozenset({"name", "address", "external_ref"})

    name: Mapped[str]
    address: Mapped[str]
    specialities: Mapped[list[str]]
    handover_minutes: Mapped[float]
    diverting: Mapped[bool]
    closed: Mapped[bool]

    # Empty beds when last reported; None is unknown. `dispatch.beds` has what is free now.
    beds: Mapped[int | None]
    beds_reported_at: Mapped[datetime]
    # The number of that report. An arrival counts against one report, and no later one.
    bed_report: Mapped[int] = mapped_column(default=1)

    @property
    def label(self) -> str:
        return self.name

    @property
    def is_receiving(self) -> bool:
        return not (self.diverting or self.closed)
