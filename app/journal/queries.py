"""Read the journal."""

from sqlalchemy import Select, bindparam, func, or_, select

from app.core.context import Context
from app.journal.models import Entry

LATEST = select(func.max(Entry.id))
LATEST_CHANGE = LATEST.filter_by(operation_id=bindparam("operation_id"), replans=True)


def latest_id(ctx: Context) -> int:
    return ctx.session.scalar(LATEST) or 0


def latest_change_id(ctx: Context) -> int:
    """The newest entry that a plan must include to be current."""
    return ctx.session.scalar(LATEST_CHANGE, {"operation_id": ctx.operation_id}) or 0


def search(
    ctx: Context, *, text: str = "", kind: str | None = None, record_id: int | None = None
) -> Select[Entry]:
    """The operation's entries that have every word of `text`. New plans only when asked for."""
    query = select(Entry).filter_by(operation_id=ctx.operation_id)
    query = query.where(Entry.kind == kind if kind else Entry.kind != "plan")
    if record_id is not None:
        query = query.filter_by(record_id=record_id)
    for word in text.lower().split():
        places = (func.lower(column) for column in (Entry.summary, Entry.actor))
        query = query.where(or_(*(place.contains(word, autoescape=True) for place in places)))
    if text and not ctx.actor.sees_patients:
        # A hit would give away what the entry withholds.
        query = query.filter_by(confidential=False)
    return query
