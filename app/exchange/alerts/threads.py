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
    """A message acts on those that it references, and never on their other updates."""
    if alert.message_type not in WARNING_TYPES:
        return AlertState.NOTED
    later = [other for other in thread if _overtakes(other, alert, thread)]
    if not later:
        return AlertState.DISMISSED if alert.state == AlertState.DISMISSED else AlertState.ACTIVE
    last = max(later, key=lambda other: (other.sent_at, other.message_type == "cancel"))
    return AlertState.CANCELLED if last.message_type == "cancel" else AlertState.SUPERSEDED


def _overtakes(other: Alert, alert: Alert, thread: Sequence[Alert]) -> bool:
    if other is alert or other.message_type not in (*WARNING_TYPES, "cancel"):
        return False
    is_later = other.sent_at > alert.sent_at
    if _name(other) == _name(alert):  # some senders use an identifier again
        return is_later or (other.sent_at == alert.sent_at and other.message_type == "cancel")
    if _amends(other, alert):
        # References outrank clocks, which senders get wrong, unless each names the other.
        return is_later or not _amends(alert, other)
    if other.message_type != "cancel" or not is_later:
        return False
    # A Cancel that names only the first message of a warning ends what has become of it. One that
    # also names an update of that message means that update, and not its sisters.
    named = [each for each in thread if _amends(other, each)]
    latest = _referenced(other).difference(*(_forerunners(each, thread) for each in named))
    return not latest.isdisjoint(_forerunners(alert, thread))


def _forerunners(alert: Alert, thread: Sequence[Alert]) -> set[Name]:
    """The messages that it updates, those that they update, and so on."""
    by_name = {_name(each): each for each in thread}
    found: set[Name] = set()
    waiting = _referenced(alert)
    while waiting:
        found.add(name := waiting.pop())
        if name in by_name:
            waiting |= _referenced(by_name[name]) - found
    return found


def _amends(message: Alert, earlier: Alert) -> bool:
    return _name(earlier) in _referenced(message)


def _name(message: Any) -> Name:
    return message.sender.casefold(), message.identifier


def _referenced(message: Any) -> set[Name]:
    references = message.references if message.message_type in AMENDING_TYPES else ()
    return {(each["sender"].casefold(), each["identifier"]) for each in references}


def _names(message: Any) -> set[Name]:
    return {_name(message), *_referenced(message)}
