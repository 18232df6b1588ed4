"""The words by which a record can be found."""

from collections import defaultdict
from typing import Any

from sqlalchemy import select

from app.incidents.models import Incident
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit

# By kind: the model, the columns that everybody may search, and those as private as patients.
TEXTS: dict[str, tuple[Any, list[Any], list[Any]]] = {
    "incident": (
        Incident,
        [Incident.title, Incident.address, Incident.description, Incident.external_ref],
        [Incident.caller, Incident.callback],
    ),
    "patient": (Patient, [], [Patient.tag, Patient.notes, Patient.external_ref]),
    "unit": (Unit, [Unit.name, Unit.external_ref], []),
}


def stored_words(ctx: OperationContext, kind: str) -> dict[int, list[str]]:
    """By id, all of a record's texts and notes. An incident also has those of its further calls."""
    model, public, private = TEXTS[kind]
    columns = [*public, *(private if ctx.actor.sees_patients else ())]
    words = defaultdict[int, list[str]](list)
    for record_id, *texts in ctx.session.execute(
        ctx.select(model).with_only_columns(model.id, *columns)
    ):
        words[record_id] += filter(None, texts)
    if ctx.actor.sees_patients:
        notes = select(Entry.record_id, Entry.summary).filter_by(
            operation_id=ctx.operation_id, kind=kind, action="note", struck_by=None
        )
        for record_id, text in ctx.session.execute(notes):
            words[record_id or 0].append(text)
    if kind == "incident":
        _add_incident_words(ctx, words)
    return words


def _add_incident_words(ctx: OperationContext, words: dict[int, list[str]]) -> None:
    columns = Incident.id, Incident.number, Incident.hazards, Incident.merged_into_id
    rows = ctx.session.execute(ctx.select(Incident).with_only_columns(*columns)).all()
    for row in rows:
        words[row.id] += [f"#{row.number}", *row.hazards]
    for row in rows:
        if row.merged_into_id:
            words[row.merged_into_id] += words[row.id]
