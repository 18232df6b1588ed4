"""What a merge does with each column of an incident. A test fails for a column with no rule."""

from collections.abc import Callable, Mapping
from datetime import datetime
from operator import and_, or_
from typing import Any

from app.core.models import UtcDateTime
from app.incidents.models import Incident
from app.incidents.schemas import MOST_HAZARDS

Facts = dict[str, Any]

LONGEST_TEXT = 5000


def earliest(ours: datetime | None, theirs: datetime | None) -> datetime | None:
    return min(filter(None, (ours, theirs)), default=None)


def both_texts(ours: str, theirs: str) -> str:
    return "\n".join(filter(None, (ours, theirs)))[:LONGEST_TEXT]


def union(ours: list[int], theirs: list[int]) -> list[int]:
    return sorted({*ours, *theirs})


def all_hazards(ours: list[str], theirs: list[str]) -> list[str]:
    return list(dict.fromkeys(ours + theirs))[:MOST_HAZARDS]


def most_of_each(ours: Mapping[str, float], theirs: Mapping[str, float]) -> dict[str, float]:
    return {key: max(ours.get(key, 0), theirs.get(key, 0)) for key in {**ours, **theirs}}


# The survivor's new value, from its own and the duplicate's.
COMBINED: dict[str, Callable[[Any, Any], Any]] = {
    "severity": max,
    "requires": most_of_each,
    "work_minutes": max,
    "work_is_default": and_,
    "unit_minutes": most_of_each,
    "deadline": earliest,
    "reported_at": earliest,
    "description": both_texts,
    "hazards": all_hazards,
    "together": or_,
    "first": or_,
    "pinned_unit_ids": union,
    "forbidden_unit_ids": union,
}

# Each of the two keeps its own, and the duplicate's stays readable on its record.
KEPT = {
    *("id", "operation_id", "number", "external_ref", "title", "call_type", "created_at"),
    *("lat", "lon", "address", "unverified", "caller", "callback", "outcome"),
    *("status", "closed_at", "closed_by_hand", "round", "merged_into_id", "merge_undo"),
}


def facts_of(incident: Incident) -> Facts:
    return {name: getattr(incident, name) for name in COMBINED}


def combine(ours: Facts, theirs: Facts) -> Facts:
    facts = {name: COMBINED[name](value, theirs[name]) for name, value in ours.items()}
    barred = facts["forbidden_unit_ids"]
    facts["pinned_unit_ids"] = [each for each in facts["pinned_unit_ids"] if each not in barred]
    return facts


def with_edits(facts: Facts, old: Facts, new: Facts) -> Facts:
    """`facts`, changed in the way that a person changed `old` into `new`."""
    return facts | {
        name: _edited(facts[name], old[name], new[name])
        for name in old.keys() & new.keys()
        if old[name] != new[name]
    }


def recorded_facts(duplicate: Incident) -> tuple[Facts, Facts]:
    """The survivor's facts before and after this duplicate was merged into it."""
    assert duplicate.merge_undo is not None
    pairs = duplicate.merge_undo["fields"]
    before, after = ({name: _loaded(name, pairs[name][at]) for name in pairs} for at in (0, 1))
    return before, after


def _edited(value: Any, old: Any, new: Any) -> Any:
    """Needs and lists are edited item by item, and anything else as a whole."""
    if isinstance(new, list):
        items = [each for each in value if each in new or each not in old]
        return items + [each for each in new if each not in old and each not in items]
    if isinstance(new, dict):
        kept = {key: each for key, each in value.items() if key in new or key not in old}
        return kept | {key: each for key, each in new.items() if old.get(key) != each} or new
    return new


def _loaded(name: str, value: Any) -> Any:
    is_time = isinstance(Incident.__table__.columns[name].type, UtcDateTime)
    return datetime.fromisoformat(value) if is_time and value else value
