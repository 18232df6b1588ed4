from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Record


class CallType(Record):
    __tablename__ = "call_types"
    noun = "call_type"
    affects_plan = False

    # Incidents refer to the key, so it never changes.
    key: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    severity: Mapped[int]
    # {capability key: number of units}
    requires: Mapped[dict[str, int]]
    together: Mapped[bool]
    # None estimates the work from the needs.
    work_minutes: Mapped[float | None]
    # No longer offered for new calls.
    retired: Mapped[bool]

    @property
    def label(self) -> str:
        return self.name
