"""Alarms on their way out.

As with webhooks, each channel keeps its place in the journal and one process at a time claims it,
so no crash loses an alarm. Unlike events, alarms do not wait for each other, and go out of date.
"""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Select, select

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
HELD_UP_AFTER = timedelta(seconds=10)

IS_PENDING = Alarm.state == AlarmState.PENDING


@dataclass(frozen=True)
class Claimed:
    channel_id: int
    claim: str
    alarm_ids: list[int]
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
    """Take the channel's next alarm that still matters. New ones go before retries.

    A message to several of the channel's units is sent once, for all of them.
    """
    ready = select(Channel).filter_by(id=channel_id).where(shared.may_send(outer, Channel))
    if (channel := outer.session.scalar(ready)) is None:
        return None
    waiting = pending(channel).where(Alarm.next_attempt_at <= outer.wall_time)
    while first := outer.session.scalar(waiting.order_by(Alarm.attempt_count, Alarm.id).limit(1)):
        ctx, alarms, entry = enter(outer, first.operation_id), [first], None
        if first.entry_id:
            entry = ctx.session.get_one(Entry, first.entry_id)
            alike = ctx.session.scalars(waiting.filter_by(entry_id=entry.id).order_by(Alarm.id))
            alarms = [each for each in alike.all() if _keep_if_current(ctx, channel, each, entry)]
        if alarms:
            token, text = shared.take_claim(ctx, channel), text_of(ctx, channel, alarms, entry)
            return Claimed(channel.id, token, [each.id for each in alarms], channel.url, text)
    return None


def record(outer: Context, claimed: Claimed, outcome: Outcome) -> None:
    """Log the attempt, and give the claim back."""
    channel = outer.find(Channel, claimed.channel_id)
    if channel is None or channel.claim != claimed.claim:
        return
    channel.claim = channel.wait_until = None
    for alarm in outer.session.scalars(select(Alarm).where(Alarm.id.in_(claimed.alarm_ids))).all():
        _note_attempt(enter(outer, alarm.operation_id), channel, alarm, outcome)
    if outcome.error:
        # Behind a gateway that takes its time to fail, these would wait minutes to be noticed.
        is_held_up = Alarm.created_at < outer.wall_time - HELD_UP_AFTER, Alarm.unit_id.is_not(None)
        untried = pending(channel).filter_by(attempt_count=0).where(*is_held_up)
        for alarm in outer.session.scalars(untried).all():
            _note_attempt(enter(outer, alarm.operation_id), channel, alarm, outcome)


def pending(channel: Channel) -> Select[Alarm]:
    return select(Alarm).filter_by(channel_id=channel.id).where(IS_PENDING)


def drop(ctx: OperationContext, alarm: Alarm) -> None:
    alarm.state = AlarmState.OUTDATED
    withdraw_failure(ctx, alarm)


def _keep_if_current(ctx: OperationContext, channel: Channel, alarm: Alarm, entry: Entry) -> bool:
    """Ends an alarm that is no longer to be sent."""
    is_wanted = occasions.sends_alarms(ctx.operation) and not channel.paused
    if not is_wanted or occasions.is_overtaken(ctx, alarm, entry):
        drop(ctx, alarm)
    elif ctx.now - entry.entered_at > occasions.MOST_AGE:
        alarm.state = AlarmState.FAILED
        if not alarm.attempt_count:
            report_failure(ctx, channel, alarm)
    return alarm.state == AlarmState.PENDING


def _note_attempt(ctx: OperationContext, channel: Channel, alarm: Alarm, outcome: Outcome) -> None:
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
