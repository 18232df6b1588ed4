"""None of these rows is journalled: a fleet makes dozens of them a second."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base


class Tracker(Base):
    """The key with which a phone or a vehicle's tracker reports one unit's position."""

    __tablename__ = "trackers"

    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"), primary_key=True)
    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    key_hash: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime]


class Track(Base):
    """What a unit's fixes have said so far. The position itself is the unit's own."""

    __tablename__ = "tracks"

    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"), primary_key=True)
    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)

    # The last fix that was taken, by the device's clock and by the operation's. The unit's
    # position comes from a fix for as long as its `position_at` equals `fixed_at`.
    measured_at: Mapped[datetime | None]
    fixed_at: Mapped[datetime | None]
    accuracy_m: Mapped[float | None]
    still_since: Mapped[datetime | None]

    # Where the unit was when the planner was last told to look.
    planned_lat: Mapped[float]
    planned_lon: Mapped[float]
    planned_at: Mapped[datetime]

    # The end of its trail.
    trail_lat: Mapped[float | None]
    trail_lon: Mapped[float | None]
    trail_at: Mapped[datetime | None]

    # Why the latest fix was ignored, if it was.
    ignored: Mapped[str | None]
    # Where fixes that seem impossible keep putting the unit, and since when, by the device's clock.
    doubted_lat: Mapped[float | None]
    doubted_lon: Mapped[float | None]
    doubted_since: Mapped[datetime | None]


class TrailPoint(Base):
    __tablename__ = "trail_points"
    __table_args__ = (Index(None, "operation_id", "unit_id", "at"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"))
    at: Mapped[datetime]
    lat: Mapped[float]
    lon: Mapped[float]
