from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base, OperationRecord


class StoredPlan(OperationRecord):
    __tablename__ = "plans"
    __table_args__ = (Index(None, "operation_id", "version", unique=True),)
    noun = "plan"
    affects_plan = False

    version: Mapped[int]
    # The newest journal entry that it includes.
    change_id: Mapped[int]
    made_at: Mapped[datetime]
    searching: Mapped[bool]
    # Outlives pruning, so that history thins out rather than ends.
    milestone: Mapped[bool]
    # A PlanBody as JSON, compressed with zlib.
    body: Mapped[bytes] = mapped_column(deferred=True)

    @property
    def label(self) -> str:
        return f"Plan {self.version}"


class PlanningState(Base):
    """What planners remember about an operation. Any process can carry on from it."""

    __tablename__ = "planning_states"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), primary_key=True)
    # The newest journal entry that a planner has finished with, in success or failure.
    change_id: Mapped[int] = mapped_column(default=0)
    # When the passing of time calls for a new plan, by the operation's clock.
    due_at: Mapped[datetime | None]
    # When to try again after a failure or a plan without search, by the wall clock.
    retry_at: Mapped[datetime | None]
    failure: Mapped[str | None]
    # When a plan was last both current and final, by the operation's clock.
    settled_at: Mapped[datetime | None]
    # {kind of problem: digest} of the problems whose search has ended.
    searched: Mapped[dict[str, int]] = mapped_column(default=dict)

    # A dispatcher's last request for a plan, and its journal entry.
    request_id: Mapped[int] = mapped_column(default=0)
    method: Mapped[str | None]
    time_limit: Mapped[float | None]
