"""What commands share. They import the service only when run, so that `solve` starts fast."""

import atexit
import os
import sys
from typing import TYPE_CHECKING

from app.core.actor import Actor

if TYPE_CHECKING:
    from app.core.database import Database
    from app.core.settings import Settings

COMMAND_LINE = Actor.system("Command line")


def read_settings() -> "Settings":
    from pydantic import ValidationError

    from app.core.errors import Invalid
    from app.core.schemas import describe
    from app.core.settings import Settings

    try:
        settings = Settings()
    except ValidationError as error:
        field, cause = describe(error.errors()[0])
        raise Invalid(f"TURNOUT_{field.upper()}", cause) from None
    if settings.public_url and not settings.public_url.lower().startswith(("http://", "https://")):
        warning = (
            "TURNOUT_PUBLIC_URL lacks http:// or https://, so links and QR codes may not open."
        )
        print(f"Warning: {warning}", file=sys.stderr)
    return settings


def open_database() -> "Database":
    from app.core.database import Database

    database = Database.open(read_settings())
    atexit.register(database.close)  # SQLite then moves its log into the one file
    return database


def warn_if_read_only(settings: "Settings") -> None:
    """With PostgreSQL, nothing else shows it until a map is needed and planning fails."""
    if not os.access(settings.data_dir, os.W_OK):
        warning = f"Cannot write to {settings.data_dir}, so maps and exercises will fail."
        print(f"Warning: {warning} Set TURNOUT_DATA_DIR.", file=sys.stderr)
