"""The `backup` and `restore` commands."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from app.commands.support import open_database
from app.core.errors import Conflict


def backup(file: Path) -> None:
    """Save everything to one file. The server can keep running."""
    from app.backup import back_up, is_empty
    from app.core.rolling_backups import last_entry_id, note_backup

    database = open_database()
    # Under cron or sudo the server's settings are easily missing, and another database opens.
    if is_empty(database):
        doubt = (
            f"The database {database.engine.url.database} is empty. Are the user, "
            "TURNOUT_DATA_DIR and TURNOUT_DATABASE_URL the server's?"
        )
        if file.is_file() and file.stat().st_size:
            raise Conflict("empty", f"{doubt} {file} was left as it is.")
        print(f"Warning: {doubt}", file=sys.stderr)
    entry_id = last_entry_id(database)
    back_up(database, file)
    note_backup(database, file, entry_id)
    print(f"Saved to {file} ({file.stat().st_size / 1e6:.1f} MB). It holds patient data.")


def restore(
    file: Path,
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite existing operations, keeping a copy.")
    ] = False,
) -> None:
    """Bring everything back from a backup, into SQLite or PostgreSQL. Stop the server first."""
    from app.backup import restore as restore_from

    saved = restore_from(open_database(), file, replace=replace)
    print(f"Restored from {file}.")
    if saved:
        print(f"What was here before is in {saved}.")
