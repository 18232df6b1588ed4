"""The operation's records, as earlier imports knew them."""

from dataclasses import dataclass, field
from functools import cached_property

from pydantic_core import to_jsonable_python
from sqlalchemy import select

from app.exchange.importing.draft import Values
from app.exchange.importing.fields import FIELDS
from app.exchange.importing.models import ImportedValues
from app.exchange.importing.schemas import Kind
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.places import PlacedRecord
from app.patients.models import Patient
from app.units.models import Unit

MODELS: dict[Kind, type[PlacedRecord]] = {
    Kind.INCIDENTS: Incident,
    Kind.UNITS: Unit,
    Kind.HOSPITALS: Hospital,
    Kind.PATIENTS: Patient,
}
ENDED = ("closed", "merged", "done")


@dataclass(eq=False)
class Known:
    id: int
    # As it is now.
    current: Values
    # What files have said about it; None if it was never imported.
    imported: Values | None
    is_merged: bool
    # Unlike its `current` status, false for a patient who is merely done.
    is_closed: bool = False

    @cached_property
    def baseline(self) -> Values:
        """What a file that has not changed would say."""
        return self.current | (self.imported or {})


@dataclass
class Item:
    """One record's worth of rows."""

    row: int
    values: Values
    known: Known | None = None
    # The fields to set on the known record.
    changes: Values = field(default_factory=dict)


def known_records(ctx: OperationContext, kind: Kind) -> list[Known]:
    model = MODELS[kind]
    earlier = select(ImportedValues.record_id, ImportedValues.fields).filter_by(
        operation_id=ctx.operation_id, kind=kind
    )
    imported = {record_id: fields for record_id, fields in ctx.session.execute(earlier)}  # noqa: C416
    columns = [
        column for column in model.__table__.columns if column.key in (*FIELDS[kind], "call_type")
    ]
    query = ctx.select(model).with_only_columns(model.id, *columns).order_by(model.id)
    known = []
    for row in ctx.session.execute(query).mappings():
        current: Values = {name: _as_json(value) for name, value in row.items()}
        status = current.get("status")
        if status:
            current["status"] = "closed" if status in ENDED else "open"
        record_id, is_merged, is_closed = current.pop("id"), status == "merged", status == "closed"
        known.append(Known(record_id, current, imported.get(record_id), is_merged, is_closed))
    return known


def _as_json(value: object) -> object:
    return value.isoformat() if hasattr(value, "isoformat") else to_jsonable_python(value)
