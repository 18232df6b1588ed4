"""What every service function takes first."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar, cast

from sqlalchemy import Executable, Result
from sqlalchemy.orm import Session

from app.core.actor import Actor
from app.core.errors import NotFound
from app.core.models import Record
from app.core.settings import Settings

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Context:
    """One transaction, by one actor, at one moment. Whoever opened it commits it."""

    session: Session
    actor: Actor
    settings: Settings
    wall_time: datetime

    @property
    def now(self) -> datetime:
        return self.wall_time

    @property
    def operation_id(self) -> int | None:
        return None

    @property
    def warnings(self) -> list[dict[str, str]]:
        """What the actor should know about a change that was made all the same."""
        return cast(list[dict[str, str]], self.session.info.setdefault("warnings", []))

    def warn(self, reason: str, message: str) -> None:
        """`reason` is a stable code for clients. Both are added to the answer of the request."""
        self.warnings.append({"reason": reason, "message": message})

    def rows(self, statement: Executable, **values: object) -> Result[*tuple[Any, ...]]:
        """Bypasses the ORM, at half the cost. Changes to records count only once flushed."""
        return self.session.connection().execute(statement, values)

    def find(self, model: type[R], record_id: int) -> R | None:
        return self.session.get(model, record_id)

    def get(self, model: type[R], record_id: int) -> R:
        if record := self.find(model, record_id):
            return record
        raise NotFound(f"There is no {model.noun} {record_id}.")
