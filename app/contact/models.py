from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.models import OperationRecord
from app.units.models import Unit


class Message(OperationRecord):
    """From the desk to one crew, to the crews of an incident, or to all of them."""

    __tablename__ = "messages"
    __table_args__ = (Index(None, "operation_id"),)
    noun = "message"
    affects_plan = False

    # Whom it was addressed to. With neither, it went to every crew in service.
    unit_id: Mapped[int | None] = mapped_column(ForeignKey("units.id"))
    incident_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"))
    text: Mapped[str]
    urgent: Mapped[bool]
    sender: Mapped[str]
    sent_at: Mapped[datetime]

    receipts: Mapped[list["Receipt"]] = relationship(
        back_populates="message", lazy="selectin", order_by="Receipt.id"
    )

    @property
    def is_confidential(self) -> bool:
        """Free text may name a patient."""
        return True


class Receipt(OperationRecord):
    """How far a message has got with one of the crews that it was sent to."""

    __tablename__ = "receipts"
    __table_args__ = (
        Index(None, "message_id", "unit_id", unique=True),
        Index(None, "operation_id", "read_at"),
    )
    noun = "receipt"
    affects_plan = False

    message_id: Mapped[int] = mapped_column(ForeignKey("messages.id"))
    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"), index=True)
    delivered_at: Mapped[datetime | None]
    read_at: Mapped[datetime | None]
    answer: Mapped[str] = mapped_column(default="")

    message: Mapped[Message] = relationship(back_populates="receipts")
    unit: Mapped[Unit] = relationship()

    @property
    def is_confidential(self) -> bool:
        return True


class Emergency(OperationRecord):
    """A crew is in danger. A dispatcher first answers, and later ends it once the crew is safe."""

    __tablename__ = "emergencies"
    __table_args__ = (Index(None, "operation_id", "ended_at"),)
    noun = "emergency"
    affects_plan = False

    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"))
    raised_at: Mapped[datetime]
    answered_at: Mapped[datetime | None]
    answered_by: Mapped[str | None]
    ended_at: Mapped[datetime | None]

    unit: Mapped[Unit] = relationship(lazy="joined")
