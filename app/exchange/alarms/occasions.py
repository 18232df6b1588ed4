"""Which journal entries call for an alarm, and when events have overtaken one."""

from collections.abc import Iterator
from datetime import timedelta

from app.contact.models import Message
from app.dispatch.hazards import AT_RISK
from app.dispatch.models import ACTIVE, Assignment, Status
from app.exchange.alarms.models import Alarm, AlarmKind
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.operations.models import Operation

# After this long, an alarm would confuse more than it helps.
MOST_AGE = timedelta(minutes=30)

JOB_ACTIONS = ("created", Status.DISPATCHED, Status.RECALLED, "undone", "redirected", "warned")
MAY_ALARM = ((Entry.kind == Assignment.noun) & Entry.action.in_(JOB_ACTIONS)) | (
    (Entry.kind == Message.noun) & (Entry.action == "created")
)


def sends_alarms(operation: Operation) -> bool:
    return operation.exercise_alarms or not operation.exercise


def occasions_in(ctx: OperationContext, entry: Entry) -> Iterator[tuple[int, AlarmKind]]:
    """The units to alarm for an entry that `MAY_ALARM`, and why."""
    if entry.kind == Message.noun:
        if (message := ctx.find(Message, entry.record_id or 0)) and message.urgent:
            yield from ((each.unit_id, AlarmKind.MESSAGE) for each in message.receipts)
    elif (job := ctx.find(Assignment, entry.record_id or 0)) and (kind := _kind(job, entry)):
        yield job.unit_id, kind


def is_overtaken(ctx: OperationContext, alarm: Alarm, entry: Entry) -> bool:
    if alarm.kind == AlarmKind.MESSAGE:
        message = ctx.find(Message, entry.record_id or 0)
        receipts = message.receipts if message else []
        return not any(each.unit_id == alarm.unit_id and not each.read_at for each in receipts)
    job = ctx.find(Assignment, entry.record_id or 0)
    if job is None:
        return True
    if alarm.kind == AlarmKind.RECALL:
        return job.status != Status.RECALLED
    if alarm.kind == AlarmKind.REDIRECTION:
        return not job.is_live or job.has_arrived
    if alarm.kind == AlarmKind.HAZARD:
        return job.status not in AT_RISK or job.warned_at is None
    # A crew that has just answered still gets the address. It does not get it minutes later.
    if alarm.attempt_count and job.acknowledged_at and job.acknowledged_at >= entry.entered_at:
        return True
    has_just_set_off = job.status == Status.EN_ROUTE and not alarm.attempt_count
    return job.status != entry.changes["status"][1] and not has_just_set_off


def _kind(job: Assignment, entry: Entry) -> AlarmKind | None:
    if entry.action == "redirected":
        return AlarmKind.REDIRECTION if job.status in ACTIVE else None
    if entry.action == "warned":
        return AlarmKind.HAZARD
    old, new = entry.changes.get("status", (None, None))
    if new == Status.RECALLED:
        return AlarmKind.RECALL if old in ACTIVE else None  # a queued job was never alarmed
    if new in ACTIVE and old in (None, Status.QUEUED, Status.RECALLED):
        return AlarmKind.DISPATCH
    return None
