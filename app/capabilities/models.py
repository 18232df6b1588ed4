from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Record


class Capability(Record):
    __tablename__ = "capabilities"
    noun = "capability"
    affects_plan = False

    # Incidents and units refer to the key, so it never changes.
    key: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    work_minutes: Mapped[float]

    @property
    def label(self) -> str:
        return self.name
