"""New ids for imported rows, wherever an id stands: in a column, in JSON, a plan or the journal.

A reference is known by the end of its name, as `pinned_unit_ids` and `for_patient_id` are.
"""

from bisect import bisect_right
from functools import lru_cache
from typing import Any

from app.core.errors import Invalid
from app.exchange.archive.layout import CARRIED
from app.exchange.archive.reading import Row
from app.planning.schemas import PlanBody
from app.planning.store import plans

TABLE_OF = {model.noun: name for name, model in CARRIED.items() if hasattr(model, "noun")} | {
    "operation": "operations",
    "merged_into": "incidents",
}
NESTED = (list, dict)
KEYED_BY_UNIT = "unit_minutes"
# Their keys are users' words, which may look like anything, or they are large and hold no ids.
OPAQUE = frozenset({"requires", "usual_work_minutes", "missing", "geometry", "options"})


@lru_cache(maxsize=1024)
def table_named_by(field: str) -> str | None:
    stem, _, ending = field.rpartition("_")
    if ending not in ("id", "ids"):
        return None
    return next((name for noun, name in TABLE_OF.items() if f"_{stem}".endswith(f"_{noun}")), None)


class Renumbering:
    def __init__(self) -> None:
        self._new: dict[str, dict[int, int]] = {}
        self._entry_ids: list[int] = []

    def allot(self, table: str, old_ids: list[int], first: int) -> None:
        """In the old order, on which queues and the journal rely."""
        self._new[table] = {old: first + rank for rank, old in enumerate(sorted(old_ids))}
        if len(self._new[table]) < len(old_ids):
            raise Invalid("file", f"two rows of {table} have the same id")
        if table == "journal":
            self._entry_ids = sorted(old_ids)

    def row(self, table: str, old: Row) -> Row:
        # The journal may speak of what is gone, or belongs to the installation.
        new: Row = self._walk(old, where=None if table == "journal" else table)
        if "id" in old:
            new["id"] = self._new[table][old["id"]]
        if "record_id" in old:
            records = self._new.get(TABLE_OF.get(old["kind"]) or old["kind"], {})
            new["record_id"] = records.get(old["record_id"])
        if table == "plans":
            new["change_id"] = self._entry_at_or_before(old["change_id"])
            body = self._walk(old["body"].model_dump(), table)
            new["body"] = plans.encode(PlanBody.model_validate(body))
        return new

    def _walk(self, value: Any, where: str | None) -> Any:
        if isinstance(value, list):
            return [self._walk(item, where) if type(item) in NESTED else item for item in value]
        if isinstance(value, dict):
            return {field: self._field(field, item, where) for field, item in value.items()}
        return value

    def _field(self, field: str, value: Any, where: str | None) -> Any:
        if table := "units" if field == KEYED_BY_UNIT else table_named_by(field):
            return self._ids(table, value, where)
        return self._walk(value, where) if type(value) in NESTED and field not in OPAQUE else value

    def _ids(self, table: str, value: Any, where: str | None) -> Any:
        if isinstance(value, list):
            return [self._ids(table, item, where) for item in value]
        if isinstance(value, dict):
            old_ids = (int(key) if key.isdecimal() and len(key) < 11 else 0 for key in value)
            new_ids = (str(self._ids(table, old, where)) for old in old_ids)
            return dict(zip(new_ids, value.values(), strict=True))
        if value is not None and value not in self._new[table] and where:
            raise Invalid("file", f"{where}: there is no id {value} among its {table}")
        return self._new[table].get(value)

    def _entry_at_or_before(self, old: int) -> int:
        rank = bisect_right(self._entry_ids, old)
        return self._new["journal"][self._entry_ids[rank - 1]] if rank else 0
