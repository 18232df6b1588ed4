"""The bed ledger. It is read from the assignments, so no count can drift from the facts.

A hospital reports its empty beds. Dispatch reserves one, arrival fills it, a recall releases it,
and the next report starts the count of arrivals afresh.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import case, func

from app.dispatch.models import LIVE, Assignment, Status
from app.hospitals.models import Hospital
from app.operations.context import OperationContext, listing

IS_INBOUND = Assignment.status.in_([status for status in LIVE if status != Status.AT_HOSPITAL])
_HAS_ARRIVED = Assignment.bed_report == Hospital.bed_report
_TAKEN = (
    listing(Hospital, IS_INBOUND | _HAS_ARRIVED)
    .join(Assignment)
    .group_by(Hospital.id)
    .with_only_columns(
        Hospital.id, func.count(case((IS_INBOUND, 1))), func.count(case((_HAS_ARRIVED, 1)))
    )
)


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
    taken = {key: (reserved, arrived) for key, reserved, arrived in ctx.run(_TAKEN)}
    return {each.id: Beds(each.beds, *taken.get(each.id, (0, 0))) for each in hospitals}


def beds_at(ctx: OperationContext, hospital: Hospital) -> Beds:
    return ledger(ctx, [hospital])[hospital.id]
