"""A record's story: its own journal entries, and those of its jobs."""

from sqlalchemy import Select, or_, select

from app.dispatch.models import Assignment
from app.journal.models import Entry
from app.operations.context import OperationContext


def history_of(ctx: OperationContext, kind: str, record_id: int) -> Select[Entry]:
    about = [(Entry.kind == kind) & (Entry.record_id == record_id)]
    link = Assignment.__table__.c.get(f"{kind}_id")
    # A viewer could otherwise follow one patient's journey.
    if link is not None and (kind != "patient" or ctx.actor.sees_patients):
        jobs = select(Assignment.id).where(link == record_id)
        about.append((Entry.kind == Assignment.noun) & Entry.record_id.in_(jobs))
    return select(Entry).where(Entry.operation_id == ctx.operation_id, or_(*about))
