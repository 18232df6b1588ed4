import gzip
from typing import Any

from pydantic_core import to_json
from sqlalchemy import select

from app.capabilities.service import catalogue
from app.core.models import Base
from app.exchange.archive.layout import CARRIED, FORMAT, VERSION, column_names
from app.operations.context import OperationContext
from app.operations.models import Operation
from app.planning.store import plans


def write_archive(ctx: OperationContext) -> bytes:
    tables = {name: _rows(ctx, model) for name, model in CARRIED.items()}
    for plan in tables["plans"]:
        plan["body"] = plans.decode(plan["body"])
    in_use = {key for row in tables["incidents"] for key in row["requires"]}
    in_use |= {key for row in tables["units"] for key in row["capabilities"]}
    document = {
        "format": FORMAT,
        "version": VERSION,
        "exported_at": ctx.wall_time,
        "operation": {name: getattr(ctx.operation, name) for name in column_names(Operation)},
        "capabilities": [
            {"key": key, "name": each.name, "work_minutes": each.work_minutes}
            for key, each in catalogue(ctx).items()
            if key in in_use
        ],
        **tables,
    }
    return gzip.compress(to_json(document), compresslevel=3)


def _rows(ctx: OperationContext, model: type[Base]) -> list[dict[str, Any]]:
    table = model.__table__
    query = select(*(table.columns[name] for name in column_names(model)))
    query = query.where(table.columns.operation_id == ctx.operation_id).order_by(*table.primary_key)
    return [dict(row) for row in ctx.session.execute(query).mappings()]
