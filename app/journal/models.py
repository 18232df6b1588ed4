from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base


class Entry(Base):
    """One thing that happened. Ids rise in commit order and are never used twice."""

    __tablename__ = "journal"
    __table_args__ = (
        Index(None, "operation_id", "id"),
        Index(None, "operation_id", "replans", "id"),
        Index(None, "kind", "record_id"),
        {"sqlite_autoincrement": True},
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    # None for what belongs to the whole installation, such as accounts and capabilities.
    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"))
    # When it happened and when we heard of it, both by the operation's clock.
    at: Mapped[datetime]
    entered_at: Mapped[datetime]
    actor: Mapped[str]
    kind: Mapped[str]
    record_id: Mapped[int | None]
    action: Mapped[str]
    summary: Mapped[str]
    # {field: [old, new]}
    changes: Mapped[dict[str, Any]]
    replans: Mapped[bool]
    confidential: Mapped[bool]
    struck_by: Mapped[str | None]
