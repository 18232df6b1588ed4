from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base


class ImportedValues(Base):
    """What files last said about a record, so that the next import applies only what is new."""

    __tablename__ = "imported_values"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), primary_key=True)
    kind: Mapped[str] = mapped_column(primary_key=True)
    record_id: Mapped[int] = mapped_column(primary_key=True)
    fields: Mapped[dict[str, Any]]


class ImportRecipe(Base):
    """The options of the last import of a file with these headers."""

    __tablename__ = "import_recipes"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), primary_key=True)
    kind: Mapped[str] = mapped_column(primary_key=True)
    headers_digest: Mapped[str] = mapped_column(primary_key=True)
    options: Mapped[dict[str, Any]]
    used_at: Mapped[datetime]
