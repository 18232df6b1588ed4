"""Write an import through the same services as every other change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import insert, update

from app.core.errors import Conflict, Refusal
from app.core.schemas import Input
from app.dispatch import updates
from app.dispatch.models import Assignment
from app.dispatch.trapped import report_patients
from app.exchange.importing.draft import Values
from app.exchange.importing.fields import SCHEMAS
from app.exchange.importing.models import ImportedValues
from app.exchange.importing.records import MODELS, Item, Known
from app.exchange.importing.schemas import Kind
from app.exchange.importing.similarity import ORIGIN
from app.hospitals.schemas import HospitalChange
from app.hospitals.service import create_hospitals, require_room_for_hospitals
from app.incidents.schemas import IncidentChange
from app.incidents.service import create_incidents, require_room_for_incidents
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.places import PlacedRecord
from app.patients.models import Patient
from app.patients.schemas import PatientChange
from app.patients.service import require_room_for_patients
from app.units.schemas import UnitChange
from app.units.service import create_units, require_room_for_units
from solvers.compiling import collector_paused


@dataclass(frozen=True)
class Services:
    create: Callable[[OperationContext, Any], Sequence[Any]]
    require_room: Callable[[OperationContext, int], None]
    update: Callable[..., None]
    change: type[Input]
    # Where jobs name such a record, if its update can do without looking for them.
    job_column: str | None = None


class Edit(NamedTuple):
    row: int
    record: PlacedRecord
    changes: Values


SERVICES = {
    Kind.INCIDENTS: Services(
        create_incidents,
        require_room_for_incidents,
        updates.update_incident,
        IncidentChange,
        "incident_id",
    ),
    Kind.UNITS: Services(create_units, require_room_for_units, updates.update_unit, UnitChange),
    Kind.HOSPITALS: Services(
        create_hospitals, require_room_for_hospitals, updates.update_hospital, HospitalChange
    ),
    Kind.PATIENTS: Services(
        report_patients,
        require_room_for_patients,
        updates.update_patient,
        PatientChange,
        "patient_id",
    ),
}


def save(ctx: OperationContext, kind: Kind, items: Sequence[Item]) -> None:
    with collector_paused(), journal.in_bulk(ctx):
        _update(ctx, kind, [(item, item.known) for item in items if item.known])
        _create(ctx, kind, [item for item in items if item.known is None])


def require_room(ctx: OperationContext, kind: Kind, items: Sequence[Item]) -> None:
    """Refuse as `save` would, which makes its changes to known records before it adds any."""
    if new := sum(item.known is None for item in items):
        growth = sum(
            _is_current(item.known.current | item.changes) - _is_current(item.known.current)
            for item in items
            if item.known
        )
        SERVICES[kind].require_room(ctx, new + growth)


def _is_current(values: Values) -> bool:
    return not (values.get("status") == "closed" or values.get("closed") or values.get("retired"))


def _create(ctx: OperationContext, kind: Kind, items: Sequence[Item]) -> None:
    if not items:
        return
    batch = [SCHEMAS[kind].parse(**_without(item.values, "status", ORIGIN)) for item in items]
    created = list(zip(items, SERVICES[kind].create(ctx, batch), strict=True))
    closings = [
        Edit(item.row, record, {"status": "closed"})
        for item, record in created
        if item.values.get("status") == "closed"
    ]
    _apply(ctx, kind, closings)
    memos = [_memo(ctx, kind, record.id, item.values) for item, record in created]
    ctx.session.execute(insert(ImportedValues), memos)


def _update(ctx: OperationContext, kind: Kind, matches: Sequence[tuple[Item, Known]]) -> None:
    changed = [(item, known) for item, known in matches if item.changes]
    records = {record.id: record for record in ctx.all(MODELS[kind])} if changed else {}
    edits = [
        Edit(item.row, records[known.id], item.changes | _home_move(item, known))
        for item, known in changed
    ]
    _apply(ctx, kind, edits)
    first, later = [], []
    for item, known in matches:
        fields = (known.imported or {}) | item.values
        if known.imported is None:
            first.append(_memo(ctx, kind, known.id, fields))
        elif fields != known.imported:
            later.append(_memo(ctx, kind, known.id, fields))
    for statement, memos in ((insert(ImportedValues), first), (update(ImportedValues), later)):
        if memos:
            ctx.session.execute(statement, memos)


def _home_move(item: Item, known: Known) -> Values:
    """A unit whose home came from its imported position takes its home along."""
    imported, current = known.imported or {}, known.current
    if "home_lat" not in current or "home_lat" in item.values:
        return {}
    if (current["home_lat"], current["home_lon"]) != (imported.get("lat"), imported.get("lon")):
        return {}
    return {"home_lat": item.values["lat"], "home_lon": item.values["lon"]}


def _apply(ctx: OperationContext, kind: Kind, edits: Sequence[Edit]) -> None:
    services, column = SERVICES[kind], SERVICES[kind].job_column
    sent_to = {getattr(job, column) for job in ctx.all(Assignment)} if column and edits else set()
    scenes = ctx.select(Patient).with_only_columns(Patient.incident_id)
    with_patients = set(ctx.session.scalars(scenes)) if kind == Kind.INCIDENTS and edits else set()
    for row, record, changes in edits:
        if kind == Kind.PATIENTS and changes.get("status") == "open":
            changes = changes | {"status": "waiting"}
        hint = {} if column is None else {"has_jobs": record.id in sent_to}
        if kind == Kind.INCIDENTS:
            hint["has_patients"] = record.id in with_patients
        try:
            services.update(ctx, record, services.change.parse(**changes), **hint)
        except Refusal as refusal:
            detail = f"Row {row}: {refusal.detail} Nothing was imported."
            raise Conflict("row_refused", detail, row=row) from refusal


def _without(values: Values, *names: str) -> Values:
    return {name: value for name, value in values.items() if name not in names}


def _memo(ctx: OperationContext, kind: Kind, record_id: int, fields: Values) -> Values:
    return {
        "operation_id": ctx.operation_id,
        "kind": kind,
        "record_id": record_id,
        "fields": fields,
    }
