"""The bed ledger. It is read from the assignments, so no count can drift from the facts.

A hospital reports its empty beds. Dispatch reserves one, arrival fills it, a recall releases it,
and the next report starts the count of arrivals afresh.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, func

from app.dispatch.models import LIVE, Assignment, Status
from app.hospitals.models import Hospital
from app.operations.context import OperationContext

IS_INBOUND = Assignment.status.in_([status for status in LIVE if status != Status.AT_HOSPITAL])


@dataclass(frozen=True)
class Beds:
    reported: int | None
    reserved: int
    arrived: int

    @property
    def free(self) -> int | None:
        """None is unknown."""
        if self.reported is None:
            return None
        return max(0, self.reported - self.reserved - self.arrived)

    @property
    def over(self) -> int:
        """Patients there or on their way for whom there is no bed."""
        if self.reported is None:
            return 0
        return max(0, self.reserved + self.arrived - self.reported)


def ledger(ctx: OperationContext, hospitals: Sequence[Hospital]) -> dict[int, Beds]:
    """By hospital id."""
    reserved = _count(ctx, IS_INBOUND)
    arrived = _count(ctx, Assignment.bed_report == Hospital.bed_report)
    return {each.id: Beds(each.beds, reserved[each.id], arrived[each.id]) for each in hospitals}


def beds_at(ctx: OperationContext, hospital: Hospital) -> Beds:
    return ledger(ctx, [hospital])[hospital.id]


def _count(ctx: OperationContext, condition: ColumnElement[bool]) -> Counter[int]:
    query = ctx.select(Assignment, condition).join(Hospital).group_by(Hospital.id)
    rows = ctx.session.execute(query.with_only_columns(Hospital.id, func.count()))
    return Counter(dict(rows.all()))
