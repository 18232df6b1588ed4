"""The situation report: counts, and lists cut to what fits on one page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from sqlalchemy import func

from app.closures.models import Closure
from app.closures.service import active_closures
from app.dispatch.views import HospitalOut, IncidentOut, hospital_views, incident_views, unit_views
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.outcomes import count_outcomes
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.planning.schemas import Plan
from app.planning.store.plans import latest_plan
from app.units.models import Unit

T = TypeVar("T")

MOST_INCIDENTS, MOST_HOSPITALS, MOST_CLOSURES = 10, 6, 3


@dataclass(frozen=True)
class Excerpt(Generic[T]):
    shown: Sequence[T]
    more: int

    @classmethod
    def of(cls, items: Sequence[T], most: int) -> "Excerpt[T]":
        return cls(items[:most], max(0, len(items) - most))


@dataclass(frozen=True)
class SituationReport:
    # By (severity, status), (triage, status) and (kind, state).
    incidents: Counter[tuple[Any, str]]
    patients: Counter[tuple[Any, str]]
    units: Counter[tuple[Any, str]]
    gravest: Excerpt[IncidentOut]
    hospitals: Excerpt[HospitalOut]
    beds_free: int
    closures: Excerpt[Closure]
    plan: Plan
    unserved: Counter[str]
    outcomes: dict[str, int] = field(default_factory=dict)


def situation(ctx: OperationContext) -> SituationReport:
    incidents = incident_views(ctx, ctx.all(Incident, IS_OPEN))
    incidents.sort(key=lambda each: (-each.severity, not each.needs_left, each.reported_at))
    hospitals = hospital_views(ctx, ctx.all(Hospital, ~Hospital.closed))
    hospitals.sort(key=lambda each: (-each.beds_reserved - each.beds_arrived, each.name))
    units = unit_views(ctx, ctx.all(Unit, ~Unit.retired))
    plan = latest_plan(ctx)
    return SituationReport(
        incidents=_tally(ctx, Incident, Incident.severity),
        patients=_tally(ctx, Patient, Patient.triage),
        units=Counter((each.kind, "busy" if each.assignment_id else each.status) for each in units),
        gravest=Excerpt.of(incidents, MOST_INCIDENTS),
        hospitals=Excerpt.of(hospitals, MOST_HOSPITALS),
        beds_free=sum(each.beds_free or 0 for each in hospitals if not each.diverting),
        closures=Excerpt.of(active_closures(ctx), MOST_CLOSURES),
        plan=plan,
        unserved=Counter(each.reason for each in plan.unserved),
        outcomes=count_outcomes(ctx),
    )


def _tally(
    ctx: OperationContext, model: type[Incident | Patient], grade: Any
) -> Counter[tuple[Any, str]]:
    query = ctx.select(model).with_only_columns(grade, model.status, func.count())
    rows = ctx.session.execute(query.group_by(grade, model.status))
    return Counter({(level, status): count for level, status, count in rows})
