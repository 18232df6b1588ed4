from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Record
from app.core.zones import zone_named

# How long an exercise's clock runs on after it was last set. Servers keep setting it.
CLOCK_RESERVE = timedelta(seconds=3)


class Operation(Record):
    __tablename__ = "operations"
    noun = "operation"
    unplanned_fields = frozenset(
        {
            "name",
            "time_zone",
            "exercise_alarms",
            "work_limit_minutes",
            "response_minutes",
            "check_in_minutes",
        }
    )

    slug: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    time_zone: Mapped[str]
    exercise: Mapped[bool]
    archived: Mapped[bool]
    map: Mapped[str]
    created_at: Mapped[datetime]
    # When its personal details were erased.
    erased_at: Mapped[datetime | None]

    auto_dispatch: Mapped[bool]
    severity_weights: Mapped[dict[str, float]]
    triage_weights: Mapped[dict[str, float]]
    overdue_minutes: Mapped[dict[str, float]]
    response_minutes: Mapped[float] = mapped_column(default=2.0)
    check_in_minutes: Mapped[float | None]
    change_threshold_minutes: Mapped[float]
    detour_factor: Mapped[float]
    ambulance_objective: Mapped[str]
    ambulance_end: Mapped[str]
    staging_points: Mapped[list[dict[str, Any]]]
    # These defaults are for older operation files. New operations get those of `OperationChange`.
    rescue_objective: Mapped[str] = mapped_column(default="visits")
    turnout_minutes: Mapped[float] = mapped_column(default=0.0)
    pack_up_minutes: Mapped[float] = mapped_column(default=3.0)
    usual_work_minutes: Mapped[dict[str, float]] = mapped_column(default=dict)
    usual_service_minutes: Mapped[dict[str, float]] = mapped_column(default=dict)
    auto_reassign: Mapped[bool] = mapped_column(default=False)
    exercise_alarms: Mapped[bool] = mapped_column(default=False)
    work_limit_minutes: Mapped[float] = mapped_column(default=240.0)

    # An exercise's clock showed `clock_time` at the wall time `clock_set_at`, and has run at
    # `clock_speed` since. Without them the operation keeps wall time.
    clock_time: Mapped[datetime | None]
    clock_set_at: Mapped[datetime | None]
    clock_speed: Mapped[float] = mapped_column(default=1.0)

    @property
    def label(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return zone_named(self.time_zone)

    def time_at(self, wall_time: datetime) -> datetime:
        if self.clock_time is None or self.clock_set_at is None:
            return wall_time
        return (
            self.clock_time + min(wall_time - self.clock_set_at, CLOCK_RESERVE) * self.clock_speed
        )
