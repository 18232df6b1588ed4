"""Change records and write the journal in one step, so that the two cannot disagree."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from pydantic_core import to_jsonable_python

from app.core.context import Context
from app.core.models import Record
from app.journal.models import Entry

HELD_ENTRIES = "held journal entries"


def add(ctx: Context, *records: Record, at: datetime | None = None) -> None:
    """Store new records."""
    ctx.session.add_all(records)
    ctx.session.flush()
    for record in records:
        log_creation(ctx, record, at=at)


def log_creation(
    ctx: Context, record: Record, *, summary: str | None = None, at: datetime | None = None
) -> None:
    values = {name: getattr(record, name) for name in record.__table__.columns.keys()}  # noqa: SIM118
    changes = {name: (None, value) for name, value in values.items() if value is not None}
    summary = summary or f"{record.label} added"
    log(ctx, record, "created", summary, changes=changes, at=at, replans=record.affects_plan)


def change(
    ctx: Context,
    record: Record,
    values: Mapping[str, Any],
    *,
    action: str = "updated",
    summary: str | None = None,
    at: datetime | None = None,
) -> set[str]:
    """Set fields, and return the names of those that differed. No difference, no entry."""
    changes = {
        name: (getattr(record, name), value)
        for name, value in values.items()
        if getattr(record, name) != value
    }
    if not changes:
        return set()
    for name, (_, value) in changes.items():
        setattr(record, name, value)
    replans = record.affects_plan and not changes.keys() <= record.unplanned_fields
    summary = summary or f"{record.label}: {_spoken(list(changes))} changed"
    log(ctx, record, action, summary, changes=changes, at=at, replans=replans)
    return set(changes)


def log(
    ctx: Context,
    record: Record,
    action: str,
    summary: str,
    *,
    changes: Mapping[str, tuple[Any, Any]] | None = None,
    at: datetime | None = None,
    replans: bool = False,
    confidential: bool = False,
) -> Entry:
    """Write an entry about a record. With `replans`, the plan is outdated from the commit on."""
    hidden = record.unjournalled_fields | {"id", "operation_id"}
    shown = {name: pair for name, pair in (changes or {}).items() if name not in hidden}
    private = {} if confidential else _take(shown, record.confidential_fields)
    entry = Entry(
        operation_id=ctx.operation_id,
        at=at or ctx.now,
        entered_at=ctx.now,
        actor=ctx.actor.name,
        kind=record.noun,
        record_id=record.id,
        action=action,
        summary=summary,
        changes=to_jsonable_python(shown),
        replans=replans,
        confidential=confidential or record.is_confidential,
    )
    if HELD_ENTRIES in ctx.session.info:
        ctx.session.info[HELD_ENTRIES].append(entry)
    else:
        ctx.session.add(entry)
    if private:
        noted = f"{record.label}: {_spoken(list(private))} noted"
        log(ctx, record, "noted", noted, changes=private, at=at, confidential=True)
    return entry


@contextmanager
def in_bulk(ctx: Context) -> Iterator[None]:
    """For thousands of changes: their entries are stored together at the end, and have no ids."""
    entries = ctx.session.info[HELD_ENTRIES] = []
    try:
        yield
    finally:
        del ctx.session.info[HELD_ENTRIES]
    ctx.session.flush()
    ctx.session.bulk_save_objects(entries)


def _take(changes: dict[str, tuple[Any, Any]], names: frozenset[str]) -> dict[str, tuple[Any, Any]]:
    """Remove these fields' changes, and return those that say something."""
    taken = {name: changes.pop(name) for name in list(changes) if name in names}
    return {name: pair for name, pair in taken.items() if any(pair)}


def _spoken(fields: Sequence[str]) -> str:
    words = (
        "position" if name in ("lat", "lon") else name.removesuffix("_ids").replace("_", " ")
        for name in fields
    )
    return ", ".join(dict.fromkeys(words))
