"""Backups that a server on SQLite makes, verifies and prunes by itself."""

import logging
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from pydantic import BaseModel, Field
from sqlalchemy import text

from app.core.background import Chore
from app.core.database import Database
from app.core.migrations import copy_sqlite
from app.core.settings import Settings

logger = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 60
TIME_IN_NAME = "%Y%m%d-%H%M%SZ"
# Kept: the newest few, and the first of each of the last hours and days that have one.
NEWEST, HOURS, DAYS = 6, 24, 7
# Left free on the disk, which may be the database's too.
SPARE_BYTES = 20_000_000
LAST_ENTRY = text("SELECT max(id) FROM journal")


class BackupState(BaseModel):
    """What this installation knows of its backups. It is kept in the data folder."""

    # In each file's name, so that installations which share a folder prune only their own.
    mark: str = Field(default_factory=lambda: secrets.token_hex(3))
    file: Path | None = None
    made_at: datetime | None = None
    # The newest journal entry that the file holds.
    entry_id: int = 0
    failure: str | None = None

    @classmethod
    def read(cls, settings: Settings) -> "BackupState":
        try:
            return cls.model_validate_json(_state_file(settings).read_bytes())
        except (OSError, ValueError):
            return cls()

    def write(self, settings: Settings) -> None:
        with suppress(OSError):  # the backup itself matters more
            draft = _state_file(settings).with_suffix(".new")
            draft.write_text(self.model_dump_json(), encoding="utf-8")
            draft.replace(_state_file(settings))


def are_rolling(database: Database) -> bool:
    return database.engine.dialect.name == "sqlite" and database.settings.backup_minutes > 0


def backup_folder(settings: Settings) -> Path:
    return (settings.backup_dir or settings.data_dir / "backups").absolute()


def last_entry_id(database: Database) -> int:
    with database.peek() as ctx:
        return ctx.session.scalar(LAST_ENTRY) or 0


def note_backup(database: Database, file: Path, entry_id: int) -> None:
    """Record a backup that somebody has asked for, so that `turnout doctor` knows of it."""
    if not are_rolling(database):
        made = {"file": file.absolute(), "made_at": database.clock.now(), "entry_id": entry_id}
        BackupState.read(database.settings).model_copy(update=made).write(database.settings)


@contextmanager
def rolling_backups(database: Database) -> Iterator[None]:
    if not are_rolling(database):
        if (state := BackupState.read(database.settings)).failure:  # from before they were off
            state.model_copy(update={"failure": None}).write(database.settings)
        yield
        return
    period = min(LOOK_EVERY_SECONDS, database.settings.backup_minutes * 60)
    with Chore("backups", lambda: back_up_if_due(database), period).running():
        yield


def back_up_if_due(database: Database) -> None:
    """Nothing is copied while nothing changes. A failure is tried again at the next call."""
    settings, now = database.settings, database.clock.now()
    state, entry_id = BackupState.read(settings), last_entry_id(database)
    folder = backup_folder(settings)
    is_there = state.file and state.file.parent == folder and _is_file(state.file)
    if is_there and state.made_at and not state.failure:
        is_recent = abs(now - state.made_at) < timedelta(minutes=settings.backup_minutes)
        if is_recent or state.entry_id == entry_id:
            return
    if not entry_id:
        return
    file = folder / f"turnout-{state.mark}-{now:{TIME_IN_NAME}}.db"
    try:
        # Without parents: the folder of a USB stick that is not plugged in must stay missing.
        folder.mkdir(mode=0o700, exist_ok=True)
        _copy_verified(Path(str(database.engine.url.database)), file, state.mark)
        _prune(file, state.mark)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        state.failure = f"No backup could be made in {folder}: {cause}."
        logger.error(state.failure)
    else:
        state.file, state.made_at, state.entry_id, state.failure = file, now, entry_id, None
    state.write(settings)


def _copy_verified(source: Path, file: Path, mark: str) -> None:
    """The file gets its name only when it is on the disk, and has been read back and checked."""
    draft = file.with_name(f".turnout-{mark}.part")
    draft.unlink(missing_ok=True)
    size = sum(each.stat().st_size for each in source.parent.glob(f"{source.name}*"))
    _make_room(file.parent, mark, size)
    try:
        copy_sqlite(str(source), draft)
        with closing(sqlite3.connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")  # one file, with no log beside it
            (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError("the copy is damaged, and the database may be too")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _make_room(folder: Path, mark: str, size: int) -> None:
    """Delete old backups while they take more than is free, or the next would not fit."""
    spare = list(_own_backups(folder, mark))[:-2]
    while spare and shutil.disk_usage(folder).free < (len(spare) + 2) * size + SPARE_BYTES:
        spare.pop(0).unlink()
    if shutil.disk_usage(folder).free < size + SPARE_BYTES:
        raise OSError("the disk is full")


def _prune(latest: Path, mark: str) -> None:
    backups = _own_backups(latest.parent, mark)
    # After the clock has been put back, the latest is not the last by its name.
    kept = {latest, *list(backups)[-NEWEST:]}
    for period, count in (("%Y%m%d%H", HOURS), ("%Y%m%d", DAYS)):
        first_in = {f"{time:{period}}": file for file, time in reversed(backups.items())}
        kept.update(first_in[key] for key in sorted(first_in)[-count:])
    for file in backups.keys() - kept:
        file.unlink()


def _own_backups(folder: Path, mark: str) -> dict[Path, datetime]:
    """With their times, oldest first."""
    backups = {}
    for file in sorted(folder.glob(f"turnout-{mark}-*.db")):
        with suppress(ValueError):  # somebody has renamed it, so it is theirs
            stamp = file.stem.removeprefix(f"turnout-{mark}-")
            backups[file] = datetime.strptime(stamp, TIME_IN_NAME).replace(tzinfo=UTC)
    return backups


def _state_file(settings: Settings) -> Path:
    return settings.data_dir / "backup-state.json"


def _is_file(file: Path) -> bool:
    try:
        return file.is_file()
    except OSError:  # a stick that was pulled out
        return False
