"""An alert with its updates and its cancellation, in whatever order they arrived."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from app.exchange.alerts.models import Alert, AlertState
from app.operations.context import OperationContext

Name = tuple[str, str]

WARNING_TYPES = ("alert", "update")
AMENDING_TYPES = ("update", "cancel")


def thread_of(ctx: OperationContext, alert: Alert) -> list[Alert]:
    """Every message tied to this one by references, even through one that has not arrived.

    Only messages of one status belong together, so that a test cannot cancel a real warning.
    """
    columns = (Alert.id, Alert.sender, Alert.identifier, Alert.message_type, Alert.references)
    query = ctx.select(Alert, Alert.status == alert.status).with_only_columns(*columns)
    mentions: defaultdict[Name, list[Any]] = defaultdict(list)
    for message in ctx.session.execute(query):
        for name in _names(message):
            mentions[name].append(message)
    ids, waiting = {alert.id}, list(_names(alert))
    while waiting:
        for message in mentions.pop(waiting.pop(), ()):
            ids.add(message.id)
            waiting += _names(message)
    return ctx.all(Alert, Alert.id.in_(ids))


def state_in(thread: Sequence[Alert], alert: Alert) -> AlertState:
    """The latest message has the last word."""
    if alert.message_type not in WARNING_TYPES:
        return AlertState.NOTED
    later = [other for other in thread if _overtakes(other, alert)]
    if not later:
        return AlertState.DISMISSED if alert.state == AlertState.DISMISSED else AlertState.ACTIVE
    last = max(later, key=lambda other: (other.sent_at, other.message_type == "cancel"))
    return AlertState.CANCELLED if last.message_type == "cancel" else AlertState.SUPERSEDED


def _overtakes(other: Alert, alert: Alert) -> bool:
    if other is alert or other.message_type not in (*WARNING_TYPES, "cancel"):
        return False
    # References outrank clocks, which senders get wrong. Updates sent together split an area.
    if _amends(other, alert) != _amends(alert, other) and _name(other) != _name(alert):
        return _amends(other, alert)
    if other.sent_at == alert.sent_at:
        return other.message_type == "cancel" and _amends(other, alert)
    return other.sent_at > alert.sent_at


def _amends(message: Alert, earlier: Alert) -> bool:
    return _name(earlier) in _referenced(message)


def _name(message: Any) -> Name:
    return message.sender.casefold(), message.identifier


def _referenced(message: Any) -> set[Name]:
    references = message.references if message.message_type in AMENDING_TYPES else ()
    return {(each["sender"].casefold(), each["identifier"]) for each in references}


def _names(message: Any) -> set[Name]:
    return {_name(message), *_referenced(message)}
