from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Base, Record
from app.geo.formats import FORMAT


class Slot(StrEnum):
    """An installation has at most one map of each kind."""

    IMPORTED = "imported"
    DEMO = "demo"
    # These two only replace the picture of the imported map.
    PMTILES = "pmtiles"
    ONLINE = "online"

    @property
    def has_roads(self) -> bool:
        return self in (Slot.IMPORTED, Slot.DEMO)


class InstalledMap(Record):
    __tablename__ = "maps"
    noun = "map"
    affects_plan = False

    slot: Mapped[Slot] = mapped_column(unique=True)
    name: Mapped[str]
    # Names its chunks and its folder in the cache. Each installing gets a new one.
    key: Mapped[str]
    details: Mapped[dict[str, Any]]
    installed_at: Mapped[datetime]

    @property
    def label(self) -> str:
        return f"Map {self.name}"

    @property
    def is_outdated(self) -> bool:
        """Whether importing the same extract again would give a better map."""
        return self.slot == Slot.IMPORTED and self.details.get("format", 1) < FORMAT


class MapChunk(Base):
    """A piece of one of a map's files, small enough to write without holding up other writers."""

    __tablename__ = "map_chunks"

    key: Mapped[str] = mapped_column(primary_key=True)
    file: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    stored_at: Mapped[datetime]
    data: Mapped[bytes]


class ImportState(StrEnum):
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class MapImport(Record):
    """The progress of an upload, which any server may be asked about."""

    __tablename__ = "map_imports"
    noun = "map import"
    affects_plan = False

    name: Mapped[str]
    state: Mapped[ImportState]
    # What is being done; in the end, the result or the cause of failure.
    message: Mapped[str]
    progress: Mapped[float]
    alive_at: Mapped[datetime]
