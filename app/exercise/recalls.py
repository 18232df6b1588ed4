"""A simulated crew that is recalled on its way stops where it is, and says so."""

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


def report_position(ctx: OperationContext, halt: RecallPosition) -> None:
    unit = ctx.get(Unit, halt.unit_id)
    if unit.position_at < halt.at:
        change = UnitChange(lat=halt.place.lat, lon=halt.place.lon, position_at=halt.at)
        update_unit(replace(ctx, actor=crew_of(unit)), unit, change)
