"""Every list as rows. Headers are the API's field names, so that the files import again."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel
from pydantic_core import to_json
from shapely.geometry import shape

from app.closures.models import Closure
from app.closures.schemas import ClosureOut
from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS, Role
from app.dispatch import views
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.schemas import AssignmentOut, ReviewOut
from app.exchange.alerts.models import Alert
from app.exchange.alerts.schemas import AlertOut
from app.exchange.alerts.views import alert_views
from app.exchange.exports.plan_rows import PLAN_COLUMNS, plan_rows
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.journal import queries
from app.journal.models import Entry
from app.journal.schemas import EntryOut
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.patients.schemas import PatientOut
from app.units.models import Unit

Cell = str | int | float | bool | None
Row = Mapping[str, Any]

LEADING_COLUMNS = ("id", "external_ref", "title", "name", "tag", "kind", "triage", "status")
STEP_COLUMNS = {f"{status}_at": status for status in Status}


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Callable[[OperationContext], Iterable[Row]]
    roles: frozenset[Role] = EVERYONE

    def cells(self, ctx: OperationContext) -> Iterator[list[Cell]]:
        zone = ctx.operation.zone
        for row in self.rows(ctx):
            yield [_cell(column, row.get(column), zone) for column in self.columns]


def _cell(column: str, value: Any, zone: ZoneInfo) -> Cell:
    if value is None or type(value) in (str, int, float, bool):
        return None if value == "" else value
    if isinstance(value, datetime):
        return value.astimezone(zone).isoformat(timespec="seconds")
    if column == "geometry":
        return str(shape(value).wkt)
    if column in ("changes", "triage_history", "parameters"):
        return to_json(value).decode() if value else None
    if column == "hazards":
        return "\n".join(value) or None  # a hazard may hold a comma
    if isinstance(value, dict):
        return " ".join(_counted(column, *pair) for pair in value.items()) or None
    if isinstance(value, list):
        return ", ".join(map(str, value)) or None
    return str(value) or None


def _counted(column: str, key: str, count: float) -> str:
    return key if count == 1 and column != "unit_minutes" else f"{key}:{count:g}"


def _columns(schema: type[BaseModel], *without: str) -> list[str]:
    """What names a record first, then its position, and the planner's overrides last."""
    fields = [name for name in schema.model_fields if name not in without]
    first = [name for name in (*LEADING_COLUMNS, "lat", "lon") if name in fields]
    last = [name for name in ("pinned_unit_ids", "forbidden_unit_ids", "first") if name in fields]
    return [*first, *(name for name in fields if name not in (*first, *last)), *last]


def _viewed(
    model: type[Any], view: Callable[[OperationContext, Any], Sequence[BaseModel]]
) -> Callable[[OperationContext], Iterable[Row]]:
    return lambda ctx: map(vars, view(ctx, ctx.all(model)))


def _stored(model: type[Any]) -> Callable[[OperationContext], Iterable[Row]]:
    return lambda ctx: map(vars, ctx.all(model))


def _assignments(ctx: OperationContext) -> Iterator[Row]:
    for job in ctx.all(Assignment):
        yield {
            **vars(job),
            **{column: job.time_of(status) for column, status in STEP_COLUMNS.items()},
            "unit": job.unit.name,
            "destination": job.target.label
            if job.incident or ctx.actor.sees_patients
            else "Patient",
            "hospital": job.hospital and job.hospital.name,
        }


def _journal(ctx: OperationContext) -> Iterator[Row]:
    query = queries.search(ctx).order_by(Entry.id).execution_options(yield_per=1000)
    for entry in ctx.session.scalars(query):
        yield vars(EntryOut.model_validate(entry).seen_by(ctx.actor))


TABLES = {
    "incidents": Table(_columns(views.IncidentOut), _viewed(Incident, views.incident_views)),
    "units": Table(_columns(views.UnitOut), _viewed(Unit, views.unit_views)),
    "hospitals": Table(_columns(views.HospitalOut), _viewed(Hospital, views.hospital_views)),
    "patients": Table(_columns(PatientOut), _stored(Patient), RESPONDERS),
    "assignments": Table(
        [
            *_columns(AssignmentOut, "steps", "status_at", "next_status"),
            *("unit", "destination", "hospital", *STEP_COLUMNS),
        ],
        _assignments,
    ),
    "closures": Table(_columns(ClosureOut), _stored(Closure)),
    "alerts": Table(
        _columns(AlertOut, "suggested_incident", "references"), _viewed(Alert, alert_views)
    ),
    "reviews": Table(_columns(ReviewOut), _stored(Review), DISPATCHERS),
    "plan": Table(PLAN_COLUMNS, plan_rows),
    "journal": Table(
        [name for name in EntryOut.model_fields if name not in ("operation_id", "replans")],
        _journal,
    ),
}
