"""The base of every table."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, ClassVar

from sqlalchemy import JSON, DateTime, Dialect, Double, Enum, ForeignKey, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from sqlalchemy.types import TypeDecorator


class UtcDateTime(TypeDecorator[datetime]):
    """Aware in Python and plain UTC in the database, whatever zone the server is set to."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        if value.tzinfo is None:
            raise ValueError("a time without an offset cannot be stored")
        return value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    """JSON columns do not track changes in place: assign a new list or dict."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        datetime: UtcDateTime,
        # Plain text, so that a new member needs no migration.
        StrEnum: Enum(
            StrEnum,
            native_enum=False,
            length=32,
            values_callable=lambda members: [member.value for member in members],
        ),
        dict[str, Any]: JSON(none_as_null=True),
        dict[str, float]: JSON,
        dict[str, int]: JSON,
        list[dict[str, Any]]: JSON,
        list[int]: JSON,
        list[str]: JSON,
    }


class Record(Base):
    """A row whose changes are written to the journal."""

    __abstract__ = True

    # Its name in the journal and in messages.
    noun: ClassVar[str]
    # Changes to only these fields need no new plan.
    unplanned_fields: ClassVar[frozenset[str]] = frozenset()
    # False where no change to the record ever does.
    affects_plan: ClassVar[bool] = True
    # Fields that never reach the journal.
    unjournalled_fields: ClassVar[frozenset[str]] = frozenset()
    # Fields that reach it only in a confidential entry of their own.
    confidential_fields: ClassVar[frozenset[str]] = frozenset()

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-2)

    @property
    def label(self) -> str:
        """What a person calls this record."""
        return f"{self.noun.capitalize()} {self.id}"

    @property
    def is_confidential(self) -> bool:
        """Whether its journal entries hold patient details."""
        return False


class OperationRecord(Record):
    __abstract__ = True

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), sort_order=-1)
