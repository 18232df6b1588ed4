"""Back up and restore everything.

A backup is a SQLite database at the schema of its day, whichever database it came from. So the
migrations that upgrade an installation also upgrade an old backup.
"""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Connection, Table, delete, insert, select, update

from app.core.database import Database
from app.core.engine import advance_sequence
from app.core.errors import Conflict, Invalid, Unavailable
from app.core.migrations import copy_sqlite
from app.core.settings import Settings
from app.journal.models import Entry
from app.operations.models import Operation
from app.schema import metadata

ROWS_AT_ONCE = 500


def back_up(database: Database, file: Path) -> None:
    """One consistent moment, while others keep writing. The file appears only when it is whole."""
    if file.is_dir() or not file.parent.is_dir():
        raise Invalid(str(file), "must name a file in a folder that exists")
    if file.resolve() == Path(str(database.engine.url.database)).resolve():
        raise Invalid(str(file), "is the database itself")
    with _scratch(file.parent) as scratch:
        if database.engine.dialect.name == "sqlite":
            copy_sqlite(str(database.engine.url.database), scratch.sqlite_path)
        else:
            with closing(Database.open(scratch)) as copy:
                _replace_all(database, copy)
        with closing(sqlite3.connect(scratch.sqlite_path)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")  # one file, with no log beside it
        scratch.sqlite_path.chmod(0o600)
        scratch.sqlite_path.replace(file)


def is_empty(database: Database) -> bool:
    """Whether nothing has ever been entered, not even an account."""
    return not _has_any(database, Entry)


def restore(database: Database, file: Path, *, replace: bool = False) -> Path | None:
    """All or nothing. Returns where the data that it replaced was saved, if there was any."""
    data_dir = database.settings.data_dir
    with _scratch(data_dir) as scratch:
        _copy_with_log(file, scratch.sqlite_path)
        _require_intact(scratch.sqlite_path, file)
        with closing(Database.open(scratch)) as source:
            if _has_any(database, Operation) and not replace:
                detail = "This installation already has operations. Use --replace to "
                raise Conflict("not_empty", f"{detail}overwrite them; a copy is kept.")
            saved = None
            if not is_empty(database):
                saved = data_dir / f"before-restore-{database.clock.now():%Y%m%d-%H%M%S}.db"
                back_up(database, saved)
            _replace_all(source, database)
    return saved


@contextmanager
def _scratch(folder: Path) -> Iterator[Settings]:
    try:
        with TemporaryDirectory(dir=folder, prefix=".turnout-") as name:
            yield Settings(data_dir=Path(name), database_url=None)
    except (OSError, sqlite3.Error) as error:
        raise Unavailable(f"Could not copy the data in {folder}: {error}") from error


def _copy_with_log(file: Path, copy: Path) -> None:
    """A server's own file, unlike a backup, has its latest writes in a log beside it."""
    if not file.is_file():
        raise Invalid(str(file), "there is no such file")
    shutil.copyfile(file, copy)
    if (log := Path(f"{file.resolve()}-wal")).is_file():
        shutil.copyfile(log, f"{copy}-wal")


def _require_intact(copy: Path, original: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as connection:
            (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
            has_schema = connection.execute("SELECT version_num FROM alembic_version").fetchone()
            connection.execute("SELECT 1 FROM journal, operations LIMIT 1")
    except sqlite3.DatabaseError as error:
        verdict, has_schema = str(error), None
    if verdict != "ok" or not has_schema:
        raise Invalid(str(original), f"is not an intact Turnout backup ({verdict})")


def _has_any(database: Database, model: type[Operation | Entry]) -> bool:
    with database.read() as ctx:
        return ctx.session.scalar(select(model.id).limit(1)) is not None


def _replace_all(source: Database, target: Database) -> None:
    with source.read() as reading, target.write() as writing:
        old, new = reading.session.connection(), writing.session.connection()
        for table in reversed(metadata.sorted_tables):
            new.execute(delete(table))
        for table in metadata.sorted_tables:
            _copy_table(old, new, table)
            advance_sequence(new, table)


def _copy_table(old: Connection, new: Connection, table: Table) -> None:
    # A row may point to a later row of its own table, so those links are set afterwards.
    links = [key.parent for key in table.foreign_keys if key.references(table)]
    plain = select(*(column for column in table.columns if column not in set(links)))
    rows = old.execute(plain, execution_options={"yield_per": ROWS_AT_ONCE})
    for batch in rows.mappings().partitions():
        new.execute(insert(table), [dict(row) for row in batch])
    for link in links:
        for row_id, value in old.execute(select(table.c.id, link).where(link.is_not(None))).all():
            new.execute(update(table).where(table.c.id == row_id).values({link: value}))
