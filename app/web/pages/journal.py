"""The journal, and one record's history."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from fastapi import Request, Response

from app.core.actor import EVERYONE
from app.core.schemas import Id, Key, Line
from app.dispatch.history import history_of
from app.journal import queries
from app.journal.models import Entry
from app.journal.schemas import EntryOut
from app.operations.context import OperationContext
from app.units.models import Unit
from app.web.formatting import clock_time
from app.web.paging import Paging
from app.web.rendering import render_in
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION)

KINDS = ("incident", "assignment", "unit", "patient", "hospital", "closure", "review", "plan")
# Entries of other actions say what changed in their summary.
DETAILED_ACTIONS = ("updated", "merged", "unmerged", "beds_reported")
BOOKKEEPING = ("bed_report", "beds_reported_at", "work_is_default", "closed_at", "round")
# Fields that name units by id, and what people call them.
UNIT_FIELDS = {
    "pinned_unit_ids": "pinned_units",
    "forbidden_unit_ids": "forbidden_units",
    "unit_minutes": "unit_minutes",
}


@router.get("/journal")
@allow(EVERYONE)
def journal_page(
    ctx: OperationContext,
    request: Request,
    paging: Paging,
    q: Line = "",
    kind: Line = "",
    record_id: Id | None = None,
) -> Response:
    query = queries.search(ctx, text=q, kind=kind, record_id=record_id)
    page = paging.page(ctx, query, lambda rows: _lines(ctx, rows), newest_first=True)
    return render_in(ctx, request, "journal/page.html", page=page, q=q, kind=kind, kinds=KINDS)


@router.get("/history/{kind}/{record_id}")
@allow(EVERYONE)
def history_fragment(
    ctx: OperationContext, request: Request, paging: Paging, kind: Key, record_id: RecordId
) -> Response:
    query = history_of(ctx, kind, record_id)
    page = paging.page(ctx, query, lambda rows: _lines(ctx, rows), newest_first=True)
    values = {"page": page, "kind": kind, "record_id": record_id}
    return render_in(ctx, request, "journal/history.html", **values)


def _lines(ctx: OperationContext, rows: Sequence[Entry]) -> list[tuple[EntryOut, list[Any]]]:
    entries = (EntryOut.model_validate(row).seen_by(ctx.actor) for row in rows)
    return [(entry, list(_differences(ctx, entry))) for entry in entries]


def _differences(ctx: OperationContext, entry: EntryOut) -> Iterator[tuple[str, str, str]]:
    if entry.action not in DETAILED_ACTIONS:
        return
    for field, (old, new) in entry.changes.items():
        if field in UNIT_FIELDS:
            old, new = _with_unit_names(ctx, old), _with_unit_names(ctx, new)
        if field not in BOOKKEEPING:
            yield UNIT_FIELDS.get(field, field), _spoken(ctx, field, old), _spoken(ctx, field, new)


def _with_unit_names(ctx: OperationContext, value: Any) -> list[str]:
    """`value` is a list of unit ids, or minutes by unit id."""
    if isinstance(value, dict):
        return [f"{_unit_name(ctx, key)} = {_spoken(ctx, '', item)}" for key, item in value.items()]
    return [_unit_name(ctx, key) for key in value or ()]


def _unit_name(ctx: OperationContext, key: int | str | None) -> str:
    # An imported journal may speak of a unit that did not come with it.
    unit = ctx.find(Unit, int(str(key))) if str(key).isdecimal() else None
    return unit.name if unit else "unknown unit"


def _spoken(ctx: OperationContext, field: str, value: Any) -> str:
    if value in (None, "", [], {}):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, list):
        return ", ".join(_spoken(ctx, "", item) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_spoken(ctx, '', item)}" for key, item in value.items())
    if field.endswith("_at") or field in ("deadline", "shift_end", "rest_until", "until"):
        return clock_time(datetime.fromisoformat(value), ctx.operation.zone, ctx.now)
    return str(value)
