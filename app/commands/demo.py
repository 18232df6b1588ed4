"""The `demo` command."""

import signal
import sys
from typing import TYPE_CHECKING

from app.commands.serve import Host, Port
from app.commands.support import read_settings

if TYPE_CHECKING:
    from app.core.settings import Settings


def demo(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Serve an earthquake exercise in full swing, and print a link that signs you in."""
    from app.planning.worker import compiler

    compiler.start()  # on a first start, this takes longer than all the rest
    from app.core.database import Database
    from app.exercise.demo import admitting, start_demo
    from app.main import create_app
    from app.server import Server, address_of, listen

    listener = listen(host, port)
    database = Database.open(demo_settings())
    print(f"Setting up the exercise in {database.settings.data_dir}", file=sys.stderr)
    app = create_app(database)
    app.state.planners.pool.warm()  # it loads while the town is built
    server = Server(app)
    address = (database.settings.public_url or address_of(listener)).rstrip("/")
    # The server passes the signal on when it has stopped, and the link must still be withdrawn.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with admitting(database, start_demo(database)) as path:
        print(f"Open this link, which signs you in: {address}{path}", flush=True)
        server.run([listener])


def demo_settings() -> "Settings":
    """Unless told where, keep well away from a real installation's data."""
    from platformdirs import user_data_path

    settings = read_settings()
    if "data_dir" in settings.model_fields_set:
        return settings
    own = {"data_dir": user_data_path("turnout-demo", appauthor=False), "database_url": None}
    return settings.model_copy(update=own)
