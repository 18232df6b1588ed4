"""Records as the API shows them: their own fields, and what dispatch knows about them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, TypeVar, cast

from pydantic import Field

from app.core.models import Record
from app.core.schemas import Output, Time
from app.dispatch.beds import ledger
from app.dispatch.jobs import live_jobs, live_jobs_of, needs_left, work_at, work_at_incidents
from app.dispatch.models import Assignment, Status
from app.hospitals.models import Hospital
from app.hospitals.schemas import NewHospital
from app.incidents.models import CALLER_FIELDS, Incident, IncidentStatus, Outcome
from app.incidents.schemas import NewIncident
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext
from app.units.models import Unit
from app.units.schemas import NewUnit

V = TypeVar("V", bound=Output)


class IncidentOut(NewIncident, Output):
    id: int
    number: int = Field(default=0, description="What people call it: 1 for an operation's first")
    status: IncidentStatus
    needs_left: dict[str, int] = Field(description="Needs to which no unit has been sent yet")
    created_at: Time
    closed_at: Time | None
    merged_into_id: int | None
    outcome: Outcome | None = Field(default=None, description="Null unless a dispatcher gave one")


class CreatedIncident(IncidentOut):
    possible_duplicate_ids: list[int] = Field(description="Open incidents, near and recent")


class UnitOut(NewUnit, Output):
    id: int
    status: Status | Literal["free", "out_of_service"]
    status_at: Time
    assignment_id: int | None = Field(description="The job that it is doing")
    queued_assignment_ids: list[int]
    working_since: Time | None = Field(
        default=None, description="Since when it has worked without a break of 20 minutes"
    )
    heard_at: Time | None = Field(
        default=None, description="The crew's last sign of life, other than a change of status"
    )


class HospitalOut(NewHospital, Output):
    id: int
    beds_reported_at: Time
    beds_free: int | None = Field(description="`beds` less reserved and arrived, at least 0")
    beds_reserved: int = Field(description="Patients on their way")
    beds_arrived: int = Field(description="Arrivals since the last report")
    beds_over: int = Field(description="Patients, there or on their way, with no bed")


def incident_views(ctx: OperationContext, incidents: Sequence[Incident]) -> list[IncidentOut]:
    work = _work_at(ctx, [each for each in incidents if each.is_open])
    withheld = {} if ctx.actor.sees_patients else dict.fromkeys(CALLER_FIELDS, "")
    return [
        _view(
            IncidentOut,
            each,
            needs_left=needs_left(each, work[each.id]) if each.is_open else {},
            **withheld,
        )
        for each in incidents
    ]


def unit_views(ctx: OperationContext, units: Sequence[Unit]) -> list[UnitOut]:
    jobs: dict[int, list[Assignment]] = {}
    for job in _jobs_of(ctx, units):
        jobs.setdefault(job.unit_id, []).append(job)
    return [_unit_view(unit, jobs.get(unit.id, []), ctx.now) for unit in units]


def hospital_views(ctx: OperationContext, hospitals: Sequence[Hospital]) -> list[HospitalOut]:
    beds = ledger(ctx, hospitals)
    return [
        _view(
            HospitalOut,
            each,
            beds_free=beds[each.id].free,
            beds_reserved=beds[each.id].reserved,
            beds_arrived=beds[each.id].arrived,
            beds_over=beds[each.id].over,
        )
        for each in hospitals
    ]


def _work_at(ctx: OperationContext, incidents: Sequence[Incident]) -> dict[int, list[Assignment]]:
    if len(incidents) <= 1:
        return {each.id: work_at(ctx, each) for each in incidents}
    return work_at_incidents(ctx, IS_OPEN, Incident.id.between(*_id_range(incidents)))


def _jobs_of(ctx: OperationContext, units: Sequence[Unit]) -> list[Assignment]:
    if len(units) == 1:
        return live_jobs_of(ctx, Unit, units[0].id)
    return live_jobs(ctx, Assignment.unit_id.between(*_id_range(units)))


def _unit_view(unit: Unit, jobs: list[Assignment], now: datetime) -> UnitOut:
    idle = "free" if unit.is_usable else "out_of_service"
    return _view(
        UnitOut,
        unit,
        status=jobs[0].status if jobs else idle,
        assignment_id=jobs[0].id if jobs else None,
        queued_assignment_ids=[job.id for job in jobs[1:]],
        working_since=unit.working_since if jobs or not unit.has_had_a_break(now) else None,
    )


def _view(schema: type[V], record: Record, **derived: Any) -> V:
    own = {name: getattr(record, name) for name in schema.model_fields.keys() - derived.keys()}
    return cast(V, schema.model_construct(**own, **derived))


def _id_range(records: Sequence[Record]) -> tuple[int, int]:
    ids = [record.id for record in records]
    return min(ids, default=0), max(ids, default=0)
