"""Settings, read from `TURNOUT_*` environment variables."""

from os.path import expanduser
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import AfterValidator, Field
from pydantic_settings import BaseSettings, SettingsConfigDict

# A shell expands `~`, but a service manager or an .env file does not.
Folder = Annotated[Path, AfterValidator(lambda path: Path(expanduser(path)))]  # noqa: PTH111


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TURNOUT_", env_ignore_empty=True)

    data_dir: Folder = Field(default_factory=lambda: user_data_path("turnout", appauthor=False))
    database_url: str | None = None
    # The address that other devices use, for sign-in links and QR codes.
    public_url: str | None = None

    # "info" adds a line for each request.
    log_level: Literal["info", "warning", "error"] = "warning"
    # "text" is for development: its tracebacks may quote records.
    log_format: Literal["json", "text"] = "json"

    # The most operations that one `serve` or `worker` plans at once, each in its own process.
    planners: int = Field(2, ge=1, le=64)
    # Seconds after which a planner that has not finished is taken to hang, and is replaced.
    planner_timeout: float = Field(45, gt=0)
    # Seconds without a sign of life, after which a process or a connection is given up.
    silence_seconds: float = Field(5, ge=0.5, le=600)
    # Start the process for "Why?" and "What if" before the first is asked.
    prepare_questions: bool = True

    # How long the replay keeps the trails of units that report their position.
    trail_days: int = Field(30, ge=0, le=36_500)

    # Rolling backups, on SQLite. The folder is `backups` in the data folder unless it is set.
    backup_dir: Folder | None = None
    # 0 turns them off.
    backup_minutes: float = Field(10, ge=0)

    max_open_incidents: int = Field(20_000, ge=1)
    max_open_patients: int = Field(20_000, ge=1)
    max_units: int = Field(10_000, ge=1)
    max_hospitals: int = Field(10_000, ge=1)
    # Unpacked. Importing an operation holds up other writers for as long as it takes.
    max_operation_megabytes: int = Field(64, ge=1)

    @property
    def sqlite_path(self) -> Path:
        return self.data_dir / "turnout.db"
