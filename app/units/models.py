from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import Index
from sqlalchemy.orm import Mapped

from app.operations.places import PlacedRecord

# A crew that has had no job for this long has had a break.
SHORTEST_BREAK = timedelta(minutes=20)

# The need that every ambulance meets.
MEDICAL = "medical"


class UnitKind(StrEnum):
    RESCUE = "rescue"
    AMBULANCE = "ambulance"


class Unit(PlacedRecord):
    __tablename__ = "units"
    __table_args__ = (Index(None, "operation_id", "external_ref", unique=True),)
    noun = "unit"
    unplanned_fields = frozenset({"name", "external_ref", "status_at"})

    name: Mapped[str]
    kind: Mapped[UnitKind]
    capabilities: Mapped[list[str]]
    speed_kmh: Mapped[float]
    pace: Mapped[float]
    air: Mapped[bool]
    in_service: Mapped[bool]
    retired: Mapped[bool]
    shift_end: Mapped[datetime | None]
    # It is planned only from this time on.
    rest_until: Mapped[datetime | None]
    # The dispatch that ended its last break.
    working_since: Mapped[datetime | None]

    home_lat: Mapped[float]
    home_lon: Mapped[float]
    # Apart, so that a fresh status never makes an old position look fresh.
    position_at: Mapped[datetime]
    status_at: Mapped[datetime]
    # The crew's last sign of life, other than a change of status.
    heard_at: Mapped[datetime | None]

    @property
    def label(self) -> str:
        return self.name

    def note_contact(self, at: datetime) -> None:
        """It needs no journal entry of its own: whatever the crew did has one."""
        self.heard_at = max(self.heard_at or at, at)

    @property
    def offers(self) -> list[str]:
        """The needs that it can meet at an incident."""
        return [MEDICAL] if self.kind == UnitKind.AMBULANCE else self.capabilities

    @property
    def is_usable(self) -> bool:
        return self.in_service and not self.retired

    def rest_ends(self, now: datetime) -> datetime | None:
        return self.rest_until if self.rest_until and self.rest_until > now else None

    def has_had_a_break(self, now: datetime) -> bool:
        """For a unit without a job: whether it has been so for long enough."""
        return self.working_since is None or now - self.status_at >= SHORTEST_BREAK
