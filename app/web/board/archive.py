"""Records that have left the board: closed incidents, finished patients and retired units."""

from typing import Any

from sqlalchemy import ColumnElement, String, cast, func, or_

from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit
from app.web.board.facts import IS_CURRENT_PATIENT
from app.web.board.lists import Listing, Query, ungrouped

# The model, what makes one closed, the columns to search, and the time of closing.
ARCHIVES: dict[str, tuple[Any, ColumnElement[bool], list[Any], Any]] = {
    "incident": (Incident, ~IS_OPEN, [Incident.title, Incident.address], Incident.closed_at),
    "patient": (Patient, ~IS_CURRENT_PATIENT, [Patient.tag, Patient.notes], Patient.closed_at),
    "unit": (Unit, Unit.retired.is_(True), [Unit.name], Unit.status_at),
}


def list_closed(ctx: OperationContext, kind: str, query: Query) -> Listing[Any]:
    """The most recently closed first."""
    model, is_closed, texts, closed_at = ARCHIVES[kind]
    found = ctx.select(model, is_closed)
    number = Incident.number if kind == "incident" else model.id
    for word in query.text.split():
        hits = (column.icontains(word, autoescape=True) for column in texts)
        found = found.where(or_(*hits, cast(number, String) == word.removeprefix("#")))
    total = ctx.session.scalar(found.with_only_columns(func.count(model.id)))
    latest = found.order_by(closed_at.desc(), model.id.desc()).limit(query.limit)
    return ungrouped(query, ctx.session.scalars(latest).all(), total)
