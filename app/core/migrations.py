"""Bring a database's schema up to date."""

import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, text

from app.core.engine import for_writing
from app.core.errors import Conflict
from app.core.keep_alive import KeepAlive
from app.core.paths import resource_folder


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    return config


@cache
def known_revisions() -> list[str]:
    """Oldest first."""
    scripts = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    return [script.revision for script in scripts][::-1]


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(engine: Engine, data_dir: Path) -> None:
    revisions = known_revisions()
    with engine.connect() as connection:
        if current_revision(connection) == revisions[-1]:
            return
    # Look again under the writers' lock: of two processes that start together, one migrates.
    with for_writing(engine).begin() as connection, KeepAlive(0.1).on(connection):
        found = current_revision(connection)
        if found == revisions[-1]:
            return
        if found is not None and found not in revisions:
            raise Conflict(
                "database_is_newer",
                f"The database has schema {found}, from a newer Turnout; this one knows up to "
                f"{revisions[-1]}. Upgrade Turnout, or restore a backup. Nothing was changed.",
            )
        if found is None and engine.dialect.name == "postgresql":
            _require_unicode(connection)
        if found is not None and engine.dialect.name == "sqlite":
            copy_sqlite(str(engine.url.database), data_dir / f"before-upgrade-from-{found}.db")
        command.upgrade(alembic_config(connection), "head")


def copy_sqlite(source: str, target: Path) -> None:
    target.touch(mode=0o600)
    with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy)


def _require_unicode(connection: Connection) -> None:
    if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
        raise Conflict(
            "database_encoding",
            f"The database's encoding is {encoding}, and Turnout needs UTF8. Create one with "
            "`createdb --encoding UTF8 --locale C.UTF-8 --template template0`.",
        )
