"""Erase personal details by the rules, keeping the counts and times that reports need.

It works in batches, so that other operations' writers get their turns. An erasure that was
interrupted is finished by running it again.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import bindparam, delete, select, update

from app.core.actor import Actor
from app.core.database import Database
from app.core.errors import Conflict
from app.core.models import Base, OperationRecord
from app.erasure.rules import CHANGED, KEPT, REMOVED, Row, coarse
from app.journal import service as journal
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.operations.service import enter

TABLES = Base.metadata.tables
ROWS_AT_ONCE, PLANS_AT_ONCE = 1000, 20
ERASURE = "erased"
# Between batches. Locks are not fair, and we would take ours again at once.
PAUSE_SECONDS = 0.01


def check_erasable(ctx: OperationContext) -> None:
    if not ctx.operation.archived:
        detail = f"{ctx.operation.name} is not archived, so its details may still be needed."
        raise Conflict("not_archived", detail)


def erase(database: Database, actor: Actor, slug: str) -> None:
    """Afterwards `compaction.compact` removes the old values from the database's files."""
    with database.write(actor) as outer:
        ctx = enter(outer, slug)
        check_erasable(ctx)
        for name in REMOVED:
            ctx.session.execute(delete(TABLES[name]).filter_by(operation_id=ctx.operation_id))
        blank_stored_answers(ctx)
    for name in CHANGED:
        _rewrite(database, slug, name, partial(_erased_row, name))
    with database.read() as outer:
        records = _records_of(enter(outer, slug))
    _rewrite(database, slug, Entry.__tablename__, partial(_erased_entry, records))
    with database.write(actor) as outer:
        ctx = enter(outer, slug)
        ctx.operation.erased_at = ctx.wall_time
        summary = "Personal details erased. Earlier backups and exports still hold them"
        journal.log(ctx, ctx.operation, ERASURE, summary)


def blank_stored_answers(ctx: OperationContext) -> None:
    """The rows stay, so that a request which is sent again still changes nothing."""
    answers = TABLES["stored_answers"]
    # One stored by 0.1.0 does not name its operation.
    may_be_ours = answers.c.operation_slug.is_(None) & (
        answers.c.created_at >= ctx.operation.created_at
    )
    blanking = update(answers).where((answers.c.operation_slug == ctx.operation.slug) | may_be_ours)
    ctx.session.execute(blanking.values(body=b"{}", headers={"content-type": "application/json"}))


def _rewrite(database: Database, slug: str, name: str, erased: Callable[[Row], Row]) -> None:
    table, last_id = TABLES[name], 0
    batch = (
        select(table).order_by(table.c.id).limit(PLANS_AT_ONCE if name == "plans" else ROWS_AT_ONCE)
    )
    while True:
        with database.write() as outer:
            ctx = enter(outer, slug)
            check_erasable(ctx)
            query = batch.filter_by(operation_id=ctx.operation_id).where(table.c.id > last_id)
            rows = ctx.session.execute(query).mappings().all()
            if not rows:
                return
            values = [{**erased(dict(row)), "row_id": row["id"]} for row in rows]
            ctx.session.connection().execute(
                update(table).where(table.c.id == bindparam("row_id")), values
            )
        last_id = rows[-1]["id"]
        time.sleep(PAUSE_SECONDS)


def _erased_row(name: str, row: Row) -> Row:
    return {column: rule(row[column], row) for column, rule in CHANGED[name].items()}


class _Records(NamedTuple):
    """An operation's records once they are erased, by the journal's word for their kind."""

    tables: dict[str, str]
    # By kind and id.
    labels: dict[tuple[str, int], str]
    rows: dict[tuple[str, int], Row]


def _records_of(ctx: OperationContext) -> _Records:
    found = _Records({Operation.noun: Operation.__tablename__}, {}, {})
    found.labels[Operation.noun, ctx.operation_id] = ctx.operation.name
    for mapper in Base.registry.mappers:
        if issubclass(model := mapper.class_, OperationRecord):
            found.tables[model.noun] = model.__tablename__
            for record in ctx.session.scalars(ctx.select(model)):
                found.labels[model.noun, record.id] = record.label
                found.rows[model.noun, record.id] = vars(record)
    return found


def _erased_entry(records: _Records, entry: Row) -> Row:
    """Any summary may quote a detail, so each is written anew from its record and its action."""
    kind, action, key = entry["kind"], entry["action"], (entry["kind"], entry["record_id"])
    if action == ERASURE:
        return {"summary": entry["summary"], "changes": entry["changes"]}
    label = records.labels.get(key) or kind.capitalize()
    table, row = records.tables.get(kind, ""), records.rows.get(key)
    changes = {
        field: [_erased_value(table, field, value, row) for value in pair]
        for field, pair in entry["changes"].items()
    }
    deed = "note erased" if action == "note" else action.replace("_", " ")
    return {"summary": f"{label}: {deed}", "changes": changes}


def _erased_value(table: str, field: str, value: Any, row: Row | None) -> Any:
    """Text stays only if a rule keeps it, or if its column holds codes or times."""
    if isinstance(value, int | float) and field.endswith(("lat", "lon")):
        return value if field in KEPT.get(table, "").split() else coarse(value)
    if value is None or isinstance(value, int | float):
        return value
    if field in CHANGED.get(table, {}):
        return row and row.get(field)
    is_column = table in TABLES and table not in REMOVED and field in TABLES[table].columns
    return value if is_column else None
