"""Records that have left the board: closed incidents, finished patients and retired units."""

from typing import Any

from sqlalchemy import ColumnElement

from app.incidents.models import Incident
from app.incidents.service import IS_OPEN
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit
from app.web.board.facts import IS_CURRENT_PATIENT
from app.web.board.lists import Listing, Query, ungrouped
from app.web.board.searching import stored_words

# The model, what makes one closed, and the time of closing.
ARCHIVES: dict[str, tuple[Any, ColumnElement[bool], Any]] = {
    "incident": (Incident, ~IS_OPEN, Incident.closed_at),
    "patient": (Patient, ~IS_CURRENT_PATIENT, Patient.closed_at),
    "unit": (Unit, Unit.retired.is_(True), Unit.status_at),
}


def list_closed(ctx: OperationContext, kind: str, query: Query) -> Listing[Any]:
    """The most recently closed first."""
    model, is_closed, closed_at = ARCHIVES[kind]
    closed = ctx.select(model, is_closed).order_by(closed_at.desc(), model.id.desc())
    ids = list(ctx.session.scalars(closed.with_only_columns(model.id)))
    if query.text:
        words = stored_words(ctx, kind)
        ids = [each for each in ids if query.matches(*words[each])]
    shown = ctx.session.scalars(closed.where(model.id.in_(ids[: query.limit]))).all()
    return ungrouped(query, shown, len(ids))
