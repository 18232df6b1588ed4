from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.models import OperationRecord
from app.geo.point import Point
from app.geo.roads.obstacles import Obstacle

CLOSED, CLEAR = 0.0, 1.0


class Closure(OperationRecord):
    """Roads under a line or an area, on which units keep only `speed_factor` of their speed."""

    __tablename__ = "closures"
    __table_args__ = (Index(None, "active", "operation_id"),)
    noun = "closure"
    unplanned_fields = frozenset({"name", "until"})
    unjournalled_fields = frozenset({"reckoned_factor"})

    name: Mapped[str]
    geometry: Mapped[dict[str, Any]]
    speed_factor: Mapped[float]
    until: Mapped[datetime | None]
    active: Mapped[bool]
    created_at: Mapped[datetime]
    # The factor that the journeys of units were last checked against.
    reckoned_factor: Mapped[float] = mapped_column(default=CLEAR)

    @property
    def label(self) -> str:
        return self.name

    @property
    def factor(self) -> float:
        return self.speed_factor if self.active else CLEAR

    def obstacles(self, factor: float) -> list[Obstacle]:
        if factor == CLEAR:
            return []
        return [Obstacle.of(self.geometry, None if factor == CLOSED else 1 / factor)]


class Diversion(OperationRecord):
    """Where a unit was, by reckoning, when a closure changed its way. It goes on from there."""

    __tablename__ = "diversions"
    noun = "diversion"

    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), index=True)
    closure_id: Mapped[int] = mapped_column(ForeignKey("closures.id"))
    to_hospital: Mapped[bool]
    lat: Mapped[float]
    lon: Mapped[float]
    at: Mapped[datetime]
    # For the crew. None if the closure lies behind it, or if a road was reopened.
    warning: Mapped[str | None]

    closure: Mapped[Closure] = relationship(lazy="joined")

    @property
    def place(self) -> Point:
        return Point(self.lat, self.lon)
