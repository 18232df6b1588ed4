"""The values inside plans and journal entries, which Turnout trusts where it wrote them itself."""

from datetime import datetime
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import to_json
from sqlalchemy import JSON

from app.core.schemas import Latitude, Longitude, Time
from app.exchange.archive.layout import CARRIED
from app.exchange.archive.shapes import row_type
from app.planning.schemas import PlanBody

# The replay and the event file calculate with what the journal says of these.
REPLAYED = ("unit", "hospital", "incident", "patient", "assignment", "closure")
AXES: dict[str, Any] = {"lat": Latitude, "lon": Longitude}
_DEGREES = {"lat": 90, "lon": 180}
# Far above any objective, and far enough below infinity to calculate with.
_LARGEST = 1e100
_TIME: TypeAdapter[datetime] = TypeAdapter(Time)


def fault_in_plan(body: PlanBody) -> str | None:
    """The path of the first value that no plan can have."""
    return "body.made_at" if body.made_at is None else _impossible(body.model_dump(), "body")


def fault_in_changes(kind: str, changes: dict[str, Any]) -> str | None:
    """The path of the first value that does not fit its record's column."""
    types = _column_types(kind) if kind in REPLAYED else {}
    for name in (name for name in changes if name in types):
        try:
            types[name].validate_json(to_json(changes[name]), strict=True)
        except ValidationError:
            return f"changes.{name}"
    return None


@cache
def _column_types(kind: str) -> dict[str, TypeAdapter[Any]]:
    """For pairs of an old and a new value. JSON columns are only shown, so they are left out."""
    model, config = CARRIED[f"{kind}s"], ConfigDict(allow_inf_nan=False)
    types: dict[str, Any] = {
        name: (AXES.get(name) or field.rebuild_annotation()) | None
        for name, field in row_type(model).model_fields.items()
        if not isinstance(model.__table__.columns[name].type, JSON)
    }
    return {name: TypeAdapter(tuple[each, each], config=config) for name, each in types.items()}  # type: ignore[valid-type]


def _impossible(value: Any, path: str) -> str | None:
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return next(filter(None, (_impossible(item, f"{path}.{key}") for key, item in items)), None)
    if isinstance(value, float):
        return None if abs(value) <= _DEGREES.get(path[-3:], _LARGEST) else path
    if isinstance(value, datetime):
        try:
            _TIME.validate_python(value)
        except ValidationError:
            return path
    return None
