"""How alarms are doing: for a unit's row, for a channel, and for `turnout doctor`."""

from datetime import timedelta
from typing import Literal, NamedTuple

from sqlalchemy import bindparam, func, select

from app.core.context import Context
from app.core.wording import counted
from app.exchange.alarms.models import Alarm, AlarmState, Channel
from app.operations.context import OperationContext
from app.operations.models import Operation

# How long a unit's row speaks of its last alarm.
SHOWN_FOR = timedelta(minutes=30)
# Longer than a claim and the longest wait: no server is sending.
OVERDUE_AFTER = timedelta(minutes=2)

Word = Literal["sent", "sending", "failed"]
WORST_LAST: list[Word] = ["sent", "sending", "failed"]

RECENT = (
    select(Alarm.unit_id, Alarm.entry_id, Alarm.state, Alarm.attempt_count)
    .where(Alarm.operation_id == bindparam("in_operation"), Alarm.created_at > bindparam("since"))
    .where(Alarm.unit_id.is_not(None))
    .order_by(Alarm.entry_id)
)


class AlarmsHealth(NamedTuple):
    is_well: bool
    detail: str


def last_alarms(ctx: OperationContext) -> dict[int, Word]:
    """By unit id, how its last alarm went. With several channels, the worst counts."""
    rows = ctx.rows(RECENT, in_operation=ctx.operation_id, since=ctx.wall_time - SHOWN_FOR).all()
    last_entry = {row.unit_id: row.entry_id for row in rows}
    words: dict[int, Word] = {}
    for unit_id, entry_id, state, attempt_count in rows:
        if entry_id == last_entry[unit_id] and state != AlarmState.OUTDATED:
            word = _word(state, attempt_count)
            words[unit_id] = max(word, words.get(unit_id, word), key=WORST_LAST.index)
    return words


def last_attempted(ctx: Context) -> dict[int, Alarm]:
    """By channel id."""
    newest = select(func.max(Alarm.id)).where(Alarm.attempt_count > 0).group_by(Alarm.channel_id)
    alarms = ctx.session.scalars(select(Alarm).where(Alarm.id.in_(newest)))
    return {alarm.channel_id: alarm for alarm in alarms}


def alarms_health(ctx: Context) -> AlarmsHealth:
    """From the log alone: it sends nothing."""
    in_use = select(Channel, Operation.slug).join(Operation)
    channels = ctx.session.execute(in_use.where(~Channel.paused, ~Operation.archived)).all()
    if not channels:
        return AlarmsHealth(True, "There is no alarm channel, so no alarms are sent.")
    last = last_attempted(ctx)
    faults = [
        f"The last alarm on {channel.name} in {slug} failed: {error}"
        for channel, slug in channels
        if channel.id in last and (error := last[channel.id].attempts[-1]["error"])
    ]
    is_late = Alarm.next_attempt_at < ctx.wall_time - OVERDUE_AFTER
    if ctx.session.scalar(select(Alarm.id).filter_by(state=AlarmState.PENDING).where(is_late)):
        faults.append("Alarms are waiting, and no server is sending them.")
    untried = sum(channel.id not in last for channel, _ in channels)
    well = f"{counted(len(channels), 'channel')}, {untried or 'none'} of them untested."
    return AlarmsHealth(not faults, " ".join(faults) or well)


def _word(state: AlarmState, attempt_count: int) -> Word:
    if state == AlarmState.SENT:
        return "sent"
    return "failed" if attempt_count or state == AlarmState.FAILED else "sending"
