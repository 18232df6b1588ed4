"""Reports the position at which a simulated crew stops when it is recalled on its way."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from app.closures.journeys import broken_off
from app.dispatch.models import Assignment, Status
from app.dispatch.updates import update_unit
from app.exercise.crews import crew_of
from app.geo.point import Point
from app.geo.travel import Travel
from app.operations.context import OperationContext, listing
from app.units.models import Unit
from app.units.schemas import UnitChange

_UNREPORTED = listing(Assignment, Assignment.status == Status.RECALLED).join(Unit)
_UNREPORTED = _UNREPORTED.where(Assignment.ended_at > Unit.position_at)


class RecallPosition(NamedTuple):
    at: datetime
    unit_id: int
    place: Point


def unreported_positions(
    ctx: OperationContext, travel: Travel, real_unit_ids: Collection[int]
) -> list[RecallPosition]:
    positions = []
    for job in ctx.records(Assignment, _UNREPORTED):
        if job.unit_id not in real_unit_ids and (journey := broken_off(ctx, job)):
            place = journey.position(travel, job.status_at)
            positions.append(RecallPosition(job.status_at, job.unit_id, place))
    return positions


def report_position(ctx: OperationContext, position: RecallPosition) -> None:
    unit = ctx.get(Unit, position.unit_id)
    if unit.position_at < position.at:
        change = UnitChange(lat=position.place.lat, lon=position.place.lon, position_at=position.at)
        update_unit(replace(ctx, actor=crew_of(unit)), unit, change)
