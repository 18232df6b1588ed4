from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.models import Base, Record
from app.journal.models import Entry


class Subscriber:
    """The columns of whatever follows the journal and sends it on: a webhook, or a channel."""

    paused: Mapped[bool]
    created_at: Mapped[datetime]
    # Journal entries up to this one are in the outbox, or are not wanted.
    cursor: Mapped[int]
    # Nobody sends before this time: another process is at it, or the receiver has failed.
    wait_until: Mapped[datetime | None]
    # Set while a process is sending. Only the holder may record what happened.
    claim: Mapped[str | None]


class Attempted:
    """The columns of whatever waits in an outbox."""

    created_at: Mapped[datetime] = mapped_column(index=True)
    attempt_count: Mapped[int] = mapped_column(default=0)
    # The latest few, oldest first: [{"at", "status", "error"}]
    attempts: Mapped[list[dict[str, Any]]] = mapped_column(default=list)


class Webhook(Subscriber, Record):
    __tablename__ = "webhooks"
    __table_args__ = ({"sqlite_autoincrement": True},)
    noun = "webhook"
    affects_plan = False
    # Many receivers put a password of their own in the URL.
    unjournalled_fields = frozenset({"url", "secret", "cursor"})

    name: Mapped[str]
    url: Mapped[str]
    secret: Mapped[str]
    # None follows every real operation.
    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"))
    kinds: Mapped[list[str]]
    patient_details: Mapped[bool]

    @property
    def label(self) -> str:
        return f"Webhook {self.name}"


class DeliveryState(StrEnum):
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


class Delivery(Attempted, Base):
    """One event for one webhook. The pending ones are the outbox, and the rest are the log."""

    __tablename__ = "webhook_deliveries"
    __table_args__ = (Index(None, "webhook_id", "state", "id"), {"sqlite_autoincrement": True})

    id: Mapped[int] = mapped_column(primary_key=True)
    webhook_id: Mapped[int] = mapped_column(ForeignKey("webhooks.id"))
    # None for a test message. The entries of old plans are pruned, and their deliveries with them.
    entry_id: Mapped[int | None] = mapped_column(
        ForeignKey("journal.id", ondelete="CASCADE"), index=True
    )
    # The same in every attempt, so that the receiver can tell a repeat.
    message_id: Mapped[str]
    state: Mapped[DeliveryState] = mapped_column(default=DeliveryState.PENDING)
    refusal_count: Mapped[int] = mapped_column(default=0)

    entry: Mapped[Entry | None] = relationship(lazy="joined")

    @property
    def event(self) -> str:
        return f"{self.entry.kind}.{self.entry.action}" if self.entry else "test"
