"""The `backup` and `restore` commands."""

from pathlib import Path
from typing import Annotated

import typer

from app.commands.support import open_database


def backup(file: Path) -> None:
    """Save everything to one file. The server can keep running."""
    from app.backup import back_up

    back_up(open_database(), file)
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
