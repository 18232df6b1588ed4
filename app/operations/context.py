"""A context inside one operation."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TypeVar

from sqlalchemy import ColumnElement, Select, func, select

from app.core.context import Context, R
from app.core.errors import Conflict, Forbidden, Invalid
from app.core.models import OperationRecord
from app.operations.models import Operation

M = TypeVar("M", bound=OperationRecord)

# How far a device's clock may run ahead of ours.
CLOCK_TOLERANCE = timedelta(minutes=10)


@dataclass(frozen=True)
class OperationContext(Context):
    """Sees only this operation's records, and tells the time by its clock."""

    operation: Operation

    @classmethod
    def within(cls, ctx: Context, operation: Operation) -> "OperationContext":
        if ctx.actor.operation_id not in (None, operation.id):
            raise Forbidden(f"This account has no access to the operation {operation.slug}.")
        return cls(ctx.session, ctx.actor, ctx.settings, ctx.wall_time, operation)

    @property
    def now(self) -> datetime:
        return self.operation.time_at(self.wall_time)

    @property
    def operation_id(self) -> int:
        return self.operation.id

    def find(self, model: type[R], record_id: int) -> R | None:
        record = self.session.get(model, record_id)
        if isinstance(record, OperationRecord) and record.operation_id != self.operation.id:
            return None
        return record

    def referenced(self, model: type[M], record_id: int, field: str) -> M:
        """The record that an input field names."""
        if record := self.find(model, record_id):
            return record
        raise Invalid(field, f"there is no {model.noun} {record_id} in this operation")

    def select(self, model: type[M], *conditions: ColumnElement[bool]) -> Select[M]:
        return select(model).where(model.operation_id == self.operation.id, *conditions)

    def all(self, model: type[M], *conditions: ColumnElement[bool]) -> list[M]:
        return list(self.session.scalars(self.select(model, *conditions).order_by(model.id)))

    def require_room(
        self, model: type[M], counted: ColumnElement[bool], *, adding: int, limit: int
    ) -> None:
        query = self.select(model, counted).with_only_columns(func.count(model.id))
        if (self.session.scalar(query) or 0) + adding > limit:
            detail = f"An operation holds at most {limit:,} current {model.noun}s."
            raise Conflict("limit_reached", detail)

    def past(self, time: datetime | None, field: str) -> datetime:
        """The time of something that has happened: now, unless the report says earlier."""
        if time is not None and time > self.now + CLOCK_TOLERANCE:
            raise Invalid(field, f"is in the future: it is now {self.now:%Y-%m-%d %H:%M} UTC")
        return min(time or self.now, self.now)
