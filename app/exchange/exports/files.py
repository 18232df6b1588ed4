"""The files that can be exported, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pydantic_core import to_json

from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS, Role
from app.core.errors import Forbidden, NotFound
from app.exchange.archive.writing import write_archive
from app.exchange.events.writing import write_event
from app.exchange.exports.geojson import feature_collection
from app.exchange.exports.spreadsheets import as_csv, as_xlsx
from app.exchange.exports.tables import TABLES
from app.operations.context import OperationContext
from app.planning.search.problem_files import problem_documents

CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Export:
    media_type: str
    write: Callable[[OperationContext], bytes]
    roles: frozenset[Role] = EVERYONE


def _csv(name: str, ctx: OperationContext) -> bytes:
    return as_csv(TABLES[name].columns, TABLES[name].cells(ctx))


def _xlsx(names: list[str], ctx: OperationContext) -> bytes:
    tables = {name: TABLES[name] for name in names if ctx.actor.role in TABLES[name].roles}
    return as_xlsx({name: (table.columns, table.cells(ctx)) for name, table in tables.items()})


def _problem(kind: str, ctx: OperationContext) -> bytes:
    return to_json(problem_documents(ctx)[kind])


EXPORTS = {
    **{f"{name}.csv": Export(CSV, partial(_csv, name), t.roles) for name, t in TABLES.items()},
    **{f"{name}.xlsx": Export(XLSX, partial(_xlsx, [name]), t.roles) for name, t in TABLES.items()},
    "all.xlsx": Export(XLSX, partial(_xlsx, list(TABLES))),
    "map.geojson": Export("application/geo+json", lambda ctx: to_json(feature_collection(ctx))),
    "rescue.json": Export("application/json", partial(_problem, "rescue")),
    "ambulance.json": Export("application/json", partial(_problem, "ambulance"), RESPONDERS),
    "event.json": Export("application/json", write_event, DISPATCHERS),
    "operation.turnout": Export("application/gzip", write_archive, DISPATCHERS),
}


def export(ctx: OperationContext, name: str) -> bytes:
    if name not in EXPORTS:
        raise NotFound(f"There is no export {name!r}. There are: {', '.join(EXPORTS)}.")
    if ctx.actor.role not in EXPORTS[name].roles:
        raise Forbidden(f"The role {ctx.actor.role} may not export {name}.")
    return EXPORTS[name].write(ctx)


def download_name(ctx: OperationContext, name: str) -> str:
    """Says whose it is and when it was true."""
    stem, _, extension = name.partition(".")
    when = ctx.now.astimezone(ctx.operation.zone)
    return f"{ctx.operation.slug}-{stem}-{when:%Y%m%d-%H%M}.{extension}"
