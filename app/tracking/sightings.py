"""What a unit's fixes say now: where it is, and whether it has stopped or arrived."""

from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import bindparam, select

from app.dispatch.models import Assignment, Status
from app.geo.point import distance_km
from app.operations.context import OperationContext
from app.tracking.drift import DRIVING, goal_of
from app.tracking.fixes import Verdict
from app.tracking.models import Track
from app.units.models import Unit

# Longer than any traffic light.
STOPPED_AFTER = timedelta(minutes=3)
# Time to park and to reach for the tablet.
ARRIVED_AFTER = timedelta(minutes=1)
ARRIVED_WITHIN_KM = 0.15

OF_OPERATION = select(
    Track.unit_id, Track.fixed_at, Track.accuracy_m, Track.still_since, Track.ignored
).where(Track.operation_id == bindparam("in_operation"))


class Sighting(NamedTuple):
    """A unit's last fix, by the operation's clock."""

    at: datetime | None
    accuracy_m: float | None
    still_since: datetime | None
    # Why a later fix was ignored, if one was.
    ignored: str | None

    def places(self, unit: Unit) -> bool:
        """Whether the unit's position is this fix."""
        return self.at == unit.position_at

    @property
    def trouble(self) -> str | None:
        return TROUBLES[Verdict(self.ignored)] if self.ignored else None


TROUBLES = {
    Verdict.NO_POSITION: "it had no position",
    Verdict.INACCURATE: "it was too inaccurate",
    Verdict.OLD: "it was old, or the device's clock is behind",
    Verdict.FUTURE: "the device's clock is ahead of the server's",
    Verdict.IMPOSSIBLE: "the unit cannot have got that far",
    Verdict.NOT_IN_USE: "the unit or its operation was not in use",
}


def sightings_of(ctx: OperationContext) -> dict[int, Sighting]:
    """By unit id, for those from which a fix has come."""
    rows = ctx.rows(OF_OPERATION, in_operation=ctx.operation_id)
    return {row[0]: Sighting._make(row[1:]) for row in rows}


def arrived_since(job: Assignment, sighting: Sighting, now: datetime) -> datetime | None:
    """Since when the unit has stood at its goal without saying so.

    It takes no further fix, since many trackers fall silent when they stand.
    """
    since = _standing_since(job, sighting)
    if since is None or job.status not in (Status.DISPATCHED, *DRIVING):
        return None
    is_there = distance_km(job.unit.place, goal_of(job)) <= ARRIVED_WITHIN_KM
    return since if is_there and now - since >= ARRIVED_AFTER else None


def stopped_since(job: Assignment, sighting: Sighting) -> datetime | None:
    """Since when it has stood on its way. Silence proves nothing: only fixes count here."""
    since = _standing_since(job, sighting)
    if since is None or job.status not in DRIVING:
        return None
    return since if job.unit.position_at - since >= STOPPED_AFTER else None


def _standing_since(job: Assignment, sighting: Sighting) -> datetime | None:
    if sighting.still_since is None or not sighting.places(job.unit):
        return None
    return max(sighting.still_since, job.status_at)
