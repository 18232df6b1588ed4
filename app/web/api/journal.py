from collections.abc import Sequence
from typing import Literal

from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS
from app.core.errors import Invalid
from app.core.models import OperationRecord, Record
from app.core.schemas import Id, Key, Line
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.journal import notes, queries
from app.journal.models import Entry
from app.journal.schemas import EntryOut, NewNote
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/journal", tags=["Journal"])

NOTABLE: dict[str, type[OperationRecord]] = {
    model.noun: model for model in (Incident, Unit, Hospital, Patient)
}


@router.get("")
@allow(EVERYONE)
def list_entries(
    ctx: OperationContext,
    paging: Paging,
    q: Line = "",
    kind: Key | None = None,
    record_id: Id | None = None,
    order: Literal["oldest", "newest"] = "oldest",
) -> Page[EntryOut]:
    """`q` searches; `kind` with `record_id` gives one record's history."""

    def present(entries: Sequence[Entry]) -> list[EntryOut]:
        return [EntryOut.model_validate(entry).seen_by(ctx.actor) for entry in entries]

    query = queries.search(ctx, text=q, kind=kind, record_id=record_id)
    return paging.page(ctx, query, present, newest_first=order == "newest")


@router.post("", status_code=201)
@allow(RESPONDERS)
def add_note(ctx: OperationContext, note: NewNote) -> EntryOut:
    entry = notes.add_note(ctx, _subject(ctx, note), note.text, ctx.past(note.at, "at"))
    return EntryOut.model_validate(entry)


@router.get("/{entry_id}")
@allow(EVERYONE)
def get_entry(ctx: OperationContext, entry_id: RecordId) -> EntryOut:
    return EntryOut.model_validate(notes.get_entry(ctx, entry_id)).seen_by(ctx.actor)


@router.post("/{entry_id}/strike")
@allow(DISPATCHERS)
def strike_note(ctx: OperationContext, entry_id: RecordId) -> EntryOut:
    """Mark a note as mistaken. Nothing is ever erased."""
    entry = notes.get_entry(ctx, entry_id)
    notes.strike_note(ctx, entry)
    return EntryOut.model_validate(entry)


def _subject(ctx: OperationContext, note: NewNote) -> Record:
    if note.kind == "operation":
        return ctx.operation
    if note.record_id is None:
        raise Invalid("record_id", f"say which {note.kind} the note is about")
    return ctx.referenced(NOTABLE[note.kind], note.record_id, "record_id")
