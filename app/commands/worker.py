"""The `worker` command."""

import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from app.commands.support import open_database, warn_if_read_only
from app.core.errors import Invalid

HEARTBEAT_SECONDS = 5

HeartbeatFile = Annotated[
    Path | None, typer.Option(help="For a health check: touched while the database takes writes.")
]


def worker(heartbeat_file: HeartbeatFile = None) -> None:
    """Plan for the operations in the database, and serve nothing. Run as many as you like."""
    from app.core.logs import configure_logging
    from app.journal.feed import Feed
    from app.planning.worker.runner import planning

    database = open_database()
    warn_if_read_only(database.settings)
    configure_logging(database.settings)
    feed = Feed(database)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt), feed.running(), planning(database, feed):
        print("Planning. Stop with Ctrl-C.", flush=True)
        while True:
            if heartbeat_file and database.takes_writes():
                _touch(heartbeat_file)
            time.sleep(HEARTBEAT_SECONDS)


def _touch(file: Path) -> None:
    try:
        file.touch()
    except OSError as error:
        raise Invalid("--heartbeat-file", f"cannot write to {file}: {error.strerror}") from None
