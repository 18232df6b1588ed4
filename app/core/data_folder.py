"""The data folder, which holds patient data."""

import os
from contextlib import suppress

from app.core.errors import Unavailable
from app.core.settings import Settings


def prepare_data_folder(settings: Settings) -> None:
    """What this creates, only its owner may read. What exists keeps its permissions."""
    has_sqlite_file = settings.database_url is None
    try:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        if has_sqlite_file:
            # SQLite would let everybody read it. Its log takes on the same permissions.
            with suppress(FileExistsError):
                settings.sqlite_path.touch(mode=0o600, exist_ok=False)
    except OSError as error:
        raise Unavailable(f"Cannot use {settings.data_dir}: {error.strerror}.") from error
    if has_sqlite_file and not os.access(settings.sqlite_path, os.R_OK):
        raise Unavailable(f"Cannot read {settings.sqlite_path}. Run Turnout as its owner.")
