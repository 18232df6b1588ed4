"""The `serve` command."""

from typing import Annotated

import typer

from app.commands.https import Tls, TlsCert, TlsKey, announce_https, prepare_certificate
from app.commands.support import open_database, warn_if_read_only

Host = Annotated[str, typer.Option(help="Use 0.0.0.0 to let other devices in.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
Worker = Annotated[bool, typer.Option(help="Plan here. Without, run `turnout worker` too.")]


def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    worker: Worker = True,
    tls: Tls = False,
    tls_cert: TlsCert = None,
    tls_key: TlsKey = None,
) -> None:
    """Bring the database up to date and serve Turnout."""
    from app.accounts.sign_in import invite_first_admin
    from app.main import create_app
    from app.server import Server, address_of, listen

    database = open_database()
    warn_if_read_only(database.settings)
    certificate = prepare_certificate(database.settings, tls, tls_cert, tls_key)
    listener = listen(host, port)
    address = (database.settings.public_url or address_of(listener)).rstrip("/")
    with database.write() as ctx:
        invitation = invite_first_admin(ctx)
    print(f"Turnout is at {address}", flush=True)
    if certificate:
        announce_https(certificate, address_of(listener), host)
    if invitation:
        print(f"Create the admin with this one-time link: {address}/setup/{invitation}", flush=True)
    Server(create_app(database, worker=worker), certificate).run([listener])
