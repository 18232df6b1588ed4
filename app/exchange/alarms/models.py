from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import OperationRecord
from app.exchange.webhooks.models import Attempted, Subscriber


class Channel(Subscriber, OperationRecord):
    """Where some units' alarms go."""

    __tablename__ = "channels"
    __table_args__ = (Index(None, "operation_id"), {"sqlite_autoincrement": True})
    noun = "channel"
    affects_plan = False
    unjournalled_fields = frozenset({"url", "cursor"})

    name: Mapped[str]
    url: Mapped[str]
    # Apprise's name for the service, which is all that is ever shown of the URL.
    service: Mapped[str]
    # Empty is every unit.
    unit_ids: Mapped[list[int]]
    # Where crews reach Turnout, for the link in an alarm.
    address: Mapped[str]

    @property
    def label(self) -> str:
        return f"Channel {self.name}"


class AlarmKind(StrEnum):
    DISPATCH = "dispatch"
    REASSIGNMENT = "reassignment"
    REDIRECTION = "redirection"
    RECALL = "recall"
    HAZARD = "hazard"
    MESSAGE = "message"
    TEST = "test"


class AlarmState(StrEnum):
    PENDING = "pending"
    SENT = "sent"
    # It could not be sent for as long as it mattered.
    FAILED = "failed"
    # Events overtook it before it was sent.
    OUTDATED = "outdated"


class Alarm(Attempted, OperationRecord):
    """One alarm on one channel. Its text is written when it is sent, and is never stored."""

    __tablename__ = "alarms"
    __table_args__ = (
        Index(None, "channel_id", "state", "id"),
        Index(None, "operation_id", "unit_id", "id"),
        {"sqlite_autoincrement": True},
    )
    noun = "alarm"
    affects_plan = False

    channel_id: Mapped[int] = mapped_column(ForeignKey("channels.id"))
    kind: Mapped[AlarmKind]
    # The journal entry that set it off, and the unit that it is for. A test has neither.
    entry_id: Mapped[int | None] = mapped_column(
        ForeignKey("journal.id", ondelete="CASCADE"), index=True
    )
    unit_id: Mapped[int | None] = mapped_column(ForeignKey("units.id"))
    state: Mapped[AlarmState] = mapped_column(default=AlarmState.PENDING)
    next_attempt_at: Mapped[datetime]
