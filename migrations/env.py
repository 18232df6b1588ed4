"""Run by Alembic: from `app.core.migrations` with a connection, or by hand to draft a revision."""

from typing import Any

from alembic import context
from sqlalchemy import Connection, Enum

from app.core.engine import connect, database_url, for_writing
from app.core.models import UtcDateTime
from app.core.settings import Settings


def render_item(kind: str, item: object, _context: object) -> str | bool:
    """Revisions name no application code, so that they still run when it has changed."""
    if kind == "type" and isinstance(item, UtcDateTime):
        return "sa.DateTime()"
    if kind == "type" and isinstance(item, Enum):
        return f"sa.String({item.length})"
    return False


def run(connection: Connection, **options: Any) -> None:
    context.configure(connection=connection, transactional_ddl=True, **options)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    from app.schema import is_ours, metadata

    with for_writing(connect(database_url(Settings()))).begin() as own:
        run(
            own,
            target_metadata=metadata,
            render_item=render_item,
            render_as_batch=True,
            include_name=is_ours,
        )
