"""What an admin does with channels. A URL is checked by `Sender.service_of`, before the write."""

from collections.abc import Sequence

from sqlalchemy import delete

from app.exchange.alarms import outbox
from app.exchange.alarms.filling import fill
from app.exchange.alarms.models import Alarm, AlarmKind, Channel
from app.exchange.alarms.schemas import AlarmOut, ChannelChange, ChannelOut, NewChannel
from app.exchange.alarms.status import last_attempted
from app.journal import service as journal
from app.journal.queries import latest_id
from app.operations.context import OperationContext
from app.units.models import Unit


def create_channel(ctx: OperationContext, new: NewChannel, service: str, address: str) -> Channel:
    _require_units(ctx, new.unit_ids)
    channel = Channel(
        **new.model_dump() | {"name": new.name or service},
        operation_id=ctx.operation_id,
        service=service,
        address=address,
        cursor=latest_id(ctx),
        created_at=ctx.wall_time,
    )
    journal.add(ctx, channel)
    return channel


def update_channel(
    ctx: OperationContext, channel: Channel, change: ChannelChange, service: str | None
) -> None:
    _require_units(ctx, change.unit_ids)
    fill(ctx)  # the change applies from now on
    changed = journal.change(ctx, channel, change.given() | {"service": service or channel.service})
    waiting = outbox.pending(channel).filter_by(operation_id=ctx.operation_id)
    for alarm in ctx.session.scalars(waiting).all() if changed else ():
        alarm.next_attempt_at = ctx.wall_time
        if alarm.unit_id and channel.unit_ids and alarm.unit_id not in channel.unit_ids:
            outbox.drop(ctx, alarm)


def delete_channel(ctx: OperationContext, channel: Channel) -> None:
    """A failure stays before the dispatcher: that crew has still not been alarmed."""
    journal.log(ctx, channel, "deleted", f"{channel.label} deleted")
    ctx.session.execute(delete(Alarm).filter_by(channel_id=channel.id))
    ctx.session.delete(channel)


def send_test(ctx: OperationContext, channel: Channel) -> Alarm:
    """Also on a channel that is paused, and in an exercise that sends no other."""
    return outbox.add(ctx, channel, AlarmKind.TEST)


def describe_channels(ctx: OperationContext, channels: Sequence[Channel]) -> list[ChannelOut]:
    last = last_attempted(ctx)
    views = [ChannelOut.model_validate(channel) for channel in channels]
    for view in views:
        view.last_alarm = AlarmOut.model_validate(last[view.id]) if view.id in last else None
    return views


def _require_units(ctx: OperationContext, unit_ids: list[int]) -> None:
    for unit_id in unit_ids:
        ctx.referenced(Unit, unit_id, "unit_ids")
