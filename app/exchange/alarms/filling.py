"""From the journal into the channels' outboxes."""

from sqlalchemy import delete, func, select

from app.core.context import Context
from app.exchange.alarms import occasions
from app.exchange.alarms.models import Alarm, AlarmKind, Channel
from app.exchange.alarms.outbox import add, drop, pending
from app.exchange.webhooks import outbox as shared
from app.journal.models import Entry
from app.journal.queries import latest_id
from app.operations.context import OperationContext
from app.operations.models import Operation

CURSORS = select(Channel.operation_id, func.min(Channel.cursor)).group_by(Channel.operation_id)


def operations_with_news(ctx: Context) -> dict[int, bool]:
    """Each operation that has channels, and whether `fill` has anything to do there."""

    def has_news(operation_id: int, cursor: int) -> bool:
        news = select(Entry.id).filter_by(operation_id=operation_id).where(Entry.id > cursor)
        found = ctx.session.scalar(news.where(occasions.MAY_ALARM).limit(1))
        return found is not None or latest_id(ctx) - cursor > shared.MOST_SKIPPED

    return {each: has_news(each, cursor) for each, cursor in ctx.rows(CURSORS).all()}


def fill(ctx: OperationContext) -> None:
    """Put what the journal calls for into the outboxes of all the operation's channels."""
    channels, newest = ctx.all(Channel), latest_id(ctx)
    if channels and occasions.sends_alarms(ctx.operation):
        for entry in _entries_after(ctx, min(channel.cursor for channel in channels)):
            listening = [each for each in channels if each.cursor < entry.id and not each.paused]
            for unit_id, kind in occasions.occasions_in(ctx, entry):
                for channel in listening:
                    if unit_id in channel.unit_ids or not channel.unit_ids:
                        add(ctx, channel, _replacing(ctx, channel, unit_id, kind), unit_id, entry)
    for channel in channels:
        channel.cursor = newest
    is_old = Alarm.created_at < ctx.wall_time - shared.LOG_KEPT_FOR
    ctx.session.execute(delete(Alarm).where(is_old))


def _entries_after(ctx: OperationContext, cursor: int) -> list[Entry]:
    """In an exercise, only those since a trainer last turned alarms on."""
    entries = select(Entry).filter_by(operation_id=ctx.operation_id).order_by(Entry.id)
    if ctx.operation.exercise:
        settings = entries.where(Entry.id > cursor, Entry.kind == Operation.noun)
        for entry in ctx.session.scalars(settings):
            cursor = entry.id if "exercise_alarms" in entry.changes else cursor
    return list(ctx.session.scalars(entries.where(Entry.id > cursor, occasions.MAY_ALARM)))


def _replacing(ctx: OperationContext, channel: Channel, unit_id: int, kind: AlarmKind) -> AlarmKind:
    """A new order makes unsent ones outdated. With an unsent recall, it is one reassignment."""
    if kind == AlarmKind.MESSAGE:
        return kind
    unsent = pending(channel).filter_by(unit_id=unit_id)
    for earlier in ctx.session.scalars(unsent.where(Alarm.kind != AlarmKind.MESSAGE)).all():
        if kind not in (AlarmKind.REDIRECTION, AlarmKind.HAZARD) or earlier.kind == kind:
            drop(ctx, earlier)
        if kind == AlarmKind.DISPATCH and earlier.kind == AlarmKind.RECALL:
            kind = AlarmKind.REASSIGNMENT
    return kind
