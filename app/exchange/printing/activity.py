"""The activity log: the journal of a period, for the operation or for one unit."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import and_, or_

from app.dispatch.models import Assignment, Review
from app.journal import queries
from app.journal.models import Entry
from app.journal.schemas import EntryOut
from app.operations.context import OperationContext
from app.units.models import Unit

# About sixty pages.
MOST_LINES = 2500
ROUTINE = ("moved", "late_position")


@dataclass(frozen=True)
class Activity:
    since: datetime
    entries: list[EntryOut]
    is_cut_short: bool


def activity(ctx: OperationContext, unit: Unit | None, hours: int | None) -> Activity:
    """In the order in which things happened, which for late reports is not that of entry."""
    query = queries.search(ctx).where(Entry.action.not_in(ROUTINE))
    since = ctx.now - timedelta(hours=hours) if hours else None
    if since:
        query = query.where(Entry.at >= since)
    if unit:
        about = [and_(Entry.kind == Unit.noun, Entry.record_id == unit.id)]
        for model in (Assignment, Review):
            ids = ctx.select(model, model.unit_id == unit.id).with_only_columns(model.id)
            about.append(and_(Entry.kind == model.noun, Entry.record_id.in_(ids)))
        query = query.where(or_(*about))
    latest = query.order_by(Entry.at.desc(), Entry.id.desc()).limit(MOST_LINES + 1)
    rows = ctx.session.scalars(latest).all()
    entries = [EntryOut.model_validate(row).seen_by(ctx.actor) for row in rows[:MOST_LINES]][::-1]
    is_cut_short = len(rows) > MOST_LINES
    if since is None or is_cut_short:
        since = entries[0].at if entries else ctx.now
    return Activity(since, entries, is_cut_short)
