"""Store a checked file as a new operation: all of it, or nothing."""

from typing import cast

from sqlalchemy import Table, bindparam, func, insert, select, update
from sqlalchemy.exc import DBAPIError, IntegrityError, StatementError

from app.capabilities.service import catalogue, create_capability, require_known
from app.core.context import Context
from app.core.engine import advance_sequence
from app.core.errors import Conflict, Invalid
from app.core.schemas import Input, Key, Name
from app.exchange.archive.layout import CARRIED
from app.exchange.archive.reading import Archive, Row
from app.exchange.archive.renumbering import Renumbering
from app.exchange.webhooks.outbox import unannounced
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.service import find_operation

TABLES = {name: cast(Table, model.__table__) for name, model in CARRIED.items()}


class Naming(Input):
    """In place of what the file says."""

    slug: Key | None = None
    name: Name | None = None


def restore(outer: Context, archive: Archive, naming: Naming) -> OperationContext:
    _add_capabilities(outer, archive)
    ctx = _add_operation(outer, archive.operation | naming.model_dump(exclude_none=True))
    with unannounced(ctx):
        numbers = _allot_ids(ctx, archive)
        for table, rows in archive.tables.items():
            _insert(ctx, TABLES[table], [numbers.row(table, row) for row in rows])
    # The roads here may be other than those that its last plan was made on.
    summary = f"{ctx.operation.name} imported from a file"
    journal.log(ctx, ctx.operation, "imported", summary, replans=not ctx.operation.archived)
    return ctx


def _add_capabilities(ctx: Context, archive: Archive) -> None:
    """Those that the installation has already stay as they are."""
    known = catalogue(ctx)
    for new in archive.capabilities:
        if new.key not in known:
            known[new.key] = create_capability(ctx, new)
    for table, field in (("incidents", "requires"), ("units", "capabilities")):
        require_known(known, (key for row in archive.tables[table] for key in row[field]), "file")


def _add_operation(ctx: Context, values: Row) -> OperationContext:
    if find_operation(ctx, values["slug"]):
        detail = f"There is already an operation {values['slug']!r}. Give the copy another slug."
        raise Conflict("slug_taken", detail)
    operation = Operation(**values | {"id": None})
    ctx.session.add(operation)
    ctx.session.flush()
    return OperationContext.within(ctx, operation)


def _allot_ids(ctx: OperationContext, archive: Archive) -> Renumbering:
    """Writers take turns, so the ids above the highest are ours."""
    numbers = Renumbering()
    numbers.allot("operations", [archive.operation["id"]], ctx.operation_id)
    for name, table in TABLES.items():
        if "id" in table.columns:
            highest = ctx.session.scalar(select(func.max(table.columns.id))) or 0
            numbers.allot(name, [row["id"] for row in archive.tables[name]], highest + 1)
    return numbers


def _insert(ctx: OperationContext, table: Table, rows: list[Row]) -> None:
    if not rows:
        return
    # An incident may have been merged into one that comes after it.
    merges = [
        {"duplicate": row["id"], "survivor": survivor}
        for row in rows
        if (survivor := row.pop("merged_into_id", None))
    ]
    try:
        ctx.session.execute(insert(table).values(operation_id=ctx.operation_id), rows)
    except StatementError as error:
        if isinstance(error, DBAPIError) and not isinstance(error, IntegrityError):
            raise
        cause = str(error.orig).partition("\n")[0]
        raise Invalid("file", f"its {table.name} cannot be stored ({cause})") from None
    if merges:
        merge = update(table).where(table.columns.id == bindparam("duplicate"))
        ctx.session.execute(merge.values(merged_into_id=bindparam("survivor")), merges)
    advance_sequence(ctx.session.connection(), table)
