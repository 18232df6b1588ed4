"""What people write into the journal themselves."""

from datetime import datetime

from app.core.context import Context
from app.core.errors import Conflict, NotFound
from app.core.models import Record
from app.journal.models import Entry
from app.journal.service import log


def add_note(ctx: Context, record: Record, text: str, at: datetime | None = None) -> Entry:
    # Free text may name a patient, whatever it is attached to.
    entry = log(ctx, record, "note", text, at=at, confidential=True)
    ctx.session.flush()
    return entry


def get_entry(ctx: Context, entry_id: int) -> Entry:
    entry = ctx.session.get(Entry, entry_id)
    if entry is None or entry.operation_id != ctx.operation_id:
        raise NotFound(f"There is no journal entry {entry_id}.")
    return entry


def strike_note(ctx: Context, entry: Entry) -> None:
    """Mark a note as mistaken. It stays readable."""
    if entry.action != "note":
        raise Conflict("not_a_note", "Only a note can be struck through.")
    if entry.struck_by is not None:
        return
    entry.struck_by = ctx.actor.name
    ctx.session.add(
        Entry(
            operation_id=entry.operation_id,
            at=ctx.now,
            entered_at=ctx.now,
            actor=ctx.actor.name,
            kind=entry.kind,
            record_id=entry.record_id,
            action="note_struck",
            summary=f"Note {entry.id} struck through",
            changes={},
            replans=False,
            confidential=False,
        )
    )
