"""Alarms on their way out.

As with webhooks, each channel keeps its place in the journal and one process at a time claims it,
so no crash loses an alarm. Unlike events, alarms do not wait for each other, and go out of date.
"""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import select

from app.core.context import Context
from app.exchange.alarms import occasions
from app.exchange.alarms.failures import report_failure, subject_of, withdraw_failure
from app.exchange.alarms.models import Alarm, AlarmKind, AlarmState, Channel
from app.exchange.alarms.texts import Text, text_of
from app.exchange.webhooks import outbox as shared
from app.exchange.webhooks.transport import Outcome
from app.journal import service as journal
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.operations.service import enter

LONGEST_WAIT = timedelta(seconds=30)

IS_PENDING = Alarm.state == AlarmState.PENDING


@dataclass(frozen=True)
class Claimed:
    channel_id: int
    claim: str
    alarm_id: int
    url: str
    text: Text


def add(
    ctx: OperationContext,
    channel: Channel,
    kind: AlarmKind,
    unit_id: int | None = None,
    entry: Entry | None = None,
) -> Alarm:
    alarm = Alarm(
        operation_id=ctx.operation_id,
        channel_id=channel.id,
        kind=kind,
        unit_id=unit_id,
        entry_id=entry and entry.id,
        created_at=ctx.wall_time,
        next_attempt_at=ctx.wall_time,
    )
    ctx.session.add(alarm)
    ctx.session.flush()
    return alarm


def due(ctx: Context) -> list[int]:
    """Ids of the channels that have an alarm to try now."""
    waiting = select(Alarm.id).where(Alarm.channel_id == Channel.id, IS_PENDING)
    is_due = waiting.where(Alarm.next_attempt_at <= ctx.wall_time).exists()
    return list(
        ctx.session.scalars(select(Channel.id).where(shared.may_send(ctx, Channel), is_due))
    )


def claim(outer: Context, channel_id: int) -> Claimed | None:
    """Take the channel's next alarm that still matters. New ones go before retries."""
    ready = select(Channel).filter_by(id=channel_id).where(shared.may_send(outer, Channel))
    if (channel := outer.session.scalar(ready)) is None:
        return None
    waiting = select(Alarm).filter_by(channel_id=channel_id).where(IS_PENDING)
    waiting = waiting.where(Alarm.next_attempt_at <= outer.wall_time)
    for alarm in outer.session.scalars(waiting.order_by(Alarm.attempt_count, Alarm.id)).all():
        ctx = enter(outer, alarm.operation_id)
        entry = ctx.session.get(Entry, alarm.entry_id) if alarm.entry_id else None
        is_wanted = occasions.sends_alarms(ctx.operation) and not channel.paused
        if entry and (not is_wanted or occasions.is_overtaken(ctx, alarm, entry)):
            drop(ctx, alarm)
        elif entry and ctx.now - entry.entered_at > occasions.MOST_AGE:
            alarm.state = AlarmState.FAILED
            if not alarm.attempt_count:
                report_failure(ctx, channel, alarm)
        else:
            text = text_of(ctx, channel, alarm, entry)
            return Claimed(channel.id, shared.take_claim(ctx, channel), alarm.id, channel.url, text)
    return None


def record(outer: Context, claimed: Claimed, outcome: Outcome) -> None:
    """Log the attempt, and give the claim back."""
    channel, alarm = outer.find(Channel, claimed.channel_id), outer.find(Alarm, claimed.alarm_id)
    if channel is None or channel.claim != claimed.claim:
        return
    channel.claim = channel.wait_until = None
    if alarm is None:
        return
    ctx = enter(outer, alarm.operation_id)
    shared.log_attempt(alarm, outcome)
    if outcome.error is None:
        alarm.state = AlarmState.SENT
        withdraw_failure(ctx, alarm)
        journal.log(ctx, alarm, "sent", f"{subject_of(ctx, alarm)} was sent by {channel.name}")
    elif alarm.kind == AlarmKind.TEST:
        alarm.state = AlarmState.FAILED  # the admin is watching, and wants the answer now
        journal.log(ctx, alarm, "failed", f"A test alarm could not be sent by {channel.name}")
    elif alarm.state == AlarmState.PENDING:
        alarm.next_attempt_at = ctx.wall_time + shared.wait_after(alarm, LONGEST_WAIT)
        if alarm.attempt_count == 1:
            report_failure(ctx, channel, alarm)


def drop(ctx: OperationContext, alarm: Alarm) -> None:
    alarm.state = AlarmState.OUTDATED
    withdraw_failure(ctx, alarm)
