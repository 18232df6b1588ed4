"""A context inside one operation."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Executable, Result, Select, bindparam, func, select

from app.core.context import Context, R
from app.core.errors import Conflict, Forbidden, Invalid
from app.core.models import OperationRecord
from app.operations.models import Operation

M = TypeVar("M", bound=OperationRecord)

# How far a device's clock may run ahead of ours.
CLOCK_TOLERANCE = timedelta(minutes=10)
# In the `info` of a session that is its database's only one: its records, by model and id.
HELD_RECORDS = "held records"


@lru_cache(maxsize=128)
def listing(model: type[M], *conditions: ColumnElement[bool]) -> Select[M]:
    """An operation's records by id. Building a query costs more than running it, so it is kept."""
    is_inside = model.operation_id == bindparam("in_operation")
    return select(model).where(is_inside, *conditions).order_by(model.id)


@lru_cache(maxsize=128)
def _ids_of(model: type[M], query: Select[M]) -> Select[int]:
    return query.with_only_columns(model.id)


@lru_cache(maxsize=16)
def _count_of(model: type[M], counted: ColumnElement[bool]) -> Select[int]:
    return listing(model, counted).order_by(None).with_only_columns(func.count(model.id))


@dataclass(frozen=True)
class OperationContext(Context):
    """Sees only this operation's records, and tells the time by its clock."""

    operation: Operation

    @classmethod
    def within(cls, ctx: Context, operation: Operation) -> "OperationContext":
        if ctx.actor.operation_id not in (None, operation.id):
            detail = f"This account has no access to the operation {operation.slug}."
            raise Forbidden(detail, reason="other_operation")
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
        return self.records(model, listing(model, *conditions))

    def records(self, model: type[M], query: Select[M], **values: object) -> list[M]:
        """Those that `run` finds. Where the session holds them all, only their ids are read."""
        if self.session.info.get(HELD_RECORDS):
            return self.few(model, query, **values)
        return list(self.run(query, **values).scalars())

    def few(self, model: type[M], query: Select[M], **values: object) -> list[M]:
        """As `records`, by way of their ids. That is faster if there is often none to load."""
        held = self.session.info.get(HELD_RECORDS, {})
        ids = self.run(_ids_of(model, query), **values).scalars().all()
        return [held.get((model, each)) or self.get(model, each) for each in ids]

    def run(self, query: Executable, **values: object) -> Result[*tuple[Any, ...]]:
        """Execute a query that was built from `listing`, with values for its parameters."""
        return self.session.execute(query, {"in_operation": self.operation.id, **values})

    def require_room(
        self, model: type[M], counted: ColumnElement[bool], *, adding: int, limit: int
    ) -> None:
        if self.run(_count_of(model, counted)).scalar_one() + adding > limit:
            detail = f"An operation holds at most {limit:,} current {model.noun}s."
            raise Conflict("limit_reached", detail)

    def past(self, time: datetime | None, field: str) -> datetime:
        """The time of something that has happened: now, unless the report says earlier."""
        if time is not None and time > self.now + CLOCK_TOLERANCE:
            raise Invalid(field, f"is in the future: it is now {self.now:%Y-%m-%d %H:%M} UTC")
        return min(time or self.now, self.now)
