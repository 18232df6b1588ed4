"""When a crew's silence becomes news."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from app.dispatch.models import Assignment, Status
from app.operations.models import Operation
from app.units.models import Unit

# After its turnout time, a crew that has acknowledged gets this long to report that it is moving.
SETTING_OFF = timedelta(minutes=5)
# A journey or a piece of work is long overdue after this share of its estimate more, and no less
# than these times.
OVERDUE_SHARE = 0.5
LEAST_OVERDUE_ON_THE_ROAD = timedelta(minutes=10)
LEAST_OVERDUE_ON_SCENE = timedelta(minutes=15)


class Reason(StrEnum):
    NO_RESPONSE = "no_response"
    NO_CHECK_IN = "no_check_in"
    NOT_MOVING = "not_moving"
    OVERDUE_ARRIVAL = "overdue_arrival"
    OVERDUE_ON_SCENE = "overdue_on_scene"


class Silence(NamedTuple):
    reason: Reason
    since: datetime


class Estimate(NamedTuple):
    """Of the journey or the work that a crew is busy with."""

    start: datetime
    end: datetime


def last_heard(unit: Unit) -> datetime:
    return max(unit.status_at, unit.heard_at or unit.status_at)


def response_time(operation: Operation) -> timedelta:
    return timedelta(minutes=operation.response_minutes)


def check_in_due(operation: Operation, unit: Unit) -> datetime | None:
    """It applies only while the unit has a job."""
    minutes = operation.check_in_minutes
    return last_heard(unit) + timedelta(minutes=minutes) if minutes else None


def silence_of(
    operation: Operation, job: Assignment, estimate: Estimate | None, now: datetime
) -> Silence | None:
    """For a unit's active job. Any word from the crew starts the wait afresh, but for an answer."""
    if job.is_unanswered:
        # A recall that is undone leaves the job with the time of its first dispatch.
        sent_at = max(job.status_at, job.unit.status_at)
        is_late = now >= sent_at + response_time(operation)
        return Silence(Reason.NO_RESPONSE, sent_at) if is_late else None
    heard_at, check_in_at = last_heard(job.unit), check_in_due(operation, job.unit)
    if check_in_at and now >= check_in_at:
        return Silence(Reason.NO_CHECK_IN, heard_at)
    if job.status == Status.DISPATCHED:
        is_late = now >= heard_at + timedelta(minutes=operation.turnout_minutes) + SETTING_OFF
        return Silence(Reason.NOT_MOVING, job.status_at) if is_late else None
    if estimate is None:
        return None
    reason, least = Reason.OVERDUE_ARRIVAL, LEAST_OVERDUE_ON_THE_ROAD
    if job.status == Status.ON_SCENE:
        reason, least = Reason.OVERDUE_ON_SCENE, LEAST_OVERDUE_ON_SCENE
    allowance = max(least, OVERDUE_SHARE * (estimate.end - estimate.start))
    is_late = now >= max(estimate.end, heard_at) + allowance
    return Silence(reason, estimate.end) if is_late else None
