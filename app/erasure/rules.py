"""What erasure does with each table, and with each column that holds text or a place.

A test fails for a table or a column that has no rule here.
"""

import zlib
from collections.abc import Callable, Mapping
from typing import Any

from pydantic_core import from_json, to_json

Row = Mapping[str, Any]
# Gives a column's new value, from its old one and its row.
Rule = Callable[[Any, Row], Any]

# Decimal places of a degree. That is about a kilometre.
PLACE_DIGITS = 2
ERASED = "Erased"


def to(value: Any) -> Rule:
    return lambda _old, _row: value


def coarse(degrees: float, _row: object = None) -> float:
    return round(degrees, PLACE_DIGITS)


def _coarse_steps(steps: list[dict[str, Any]], _row: Row) -> list[dict[str, Any]]:
    """A step may remember where the unit was before it, or where it was sent from."""
    return [
        step
        | {
            name: [coarse(place[0]), coarse(place[1]), *place[2:]]
            for name in ("unit_was", "origin")
            if (place := step.get(name))
        }
        for step in steps
    ]


def _coarse_plan(packed: bytes, _row: Row) -> bytes:
    """A plan names patients by id alone, but an ambulance starts where its last patient was."""
    plan = from_json(zlib.decompress(packed))
    for route in plan["routes"]:
        route["start"] = {name: coarse(degrees) for name, degrees in route["start"].items()}
    return zlib.compress(to_json(plan | {"notes": []}), level=1)


PLACE: dict[str, Rule] = {"lat": coarse, "lon": coarse}

# An incident's words and place often give away a patient's, and so does an ambulance's place.
CHANGED: dict[str, dict[str, Rule]] = {
    "patients": {
        "tag": lambda _old, row: f"#{row['id']}",
        "notes": to(""),
        "requires": to([]),
        "external_ref": to(None),
        **PLACE,
    },
    "incidents": {
        "title": lambda _old, row: f"Incident {row['number']}",
        **dict.fromkeys(("description", "address", "caller", "callback"), to("")),
        **dict.fromkeys(("external_ref", "merge_undo"), to(None)),
        "hazards": to([]),
        **PLACE,
    },
    "units": PLACE,
    "assignments": {"steps": _coarse_steps},
    "diversions": PLACE,
    "reviews": {"message": to(ERASED), "parameters": to({})},
    "messages": {"text": to(ERASED)},
    "receipts": {"answer": to("")},
    "handovers": {"note": to(ERASED)},
    "plans": {"body": _coarse_plan},
}

# Their rows go. Each comes before those that it refers to.
REMOVED = (
    *("trail_points", "tracks", "trackers", "alarms", "channels"),
    *("imported_values", "import_recipes"),
)

# These have code of their own, in `erasing`.
SPECIAL = ("journal", "stored_answers")

# Codes, settings, public facts and the names of staff: nothing about a patient or a caller.
KEPT: dict[str, str] = {
    "patients": "triage_history pinned_unit_ids forbidden_unit_ids",
    "incidents": "requires unit_minutes call_type pinned_unit_ids forbidden_unit_ids",
    "units": "name capabilities external_ref home_lat home_lon",
    "assignments": "covers",
    "diversions": "warning",
    "reviews": "reason",
    "messages": "sender",
    "handovers": "written_by accepted_by",
    "emergencies": "answered_by",
    "hospitals": "name address specialities external_ref lat lon",
    "closures": "name geometry",
    "alerts": "sender identifier status message_type references headline event description "
    "instruction sender_name language categories severity urgency certainty area geometry lat lon",
    "operations": "slug name time_zone map severity_weights triage_weights overdue_minutes "
    "ambulance_objective ambulance_end staging_points rescue_objective usual_work_minutes "
    "usual_service_minutes",
    "planning_states": "failure searched method",
    "exercises": "scenario",
    "exercise_cues": "details",
    "accounts": "name password_hash unit_ids",
    "webhooks": "name url secret kinds claim",
    "webhook_deliveries": "message_id attempts",
}

# They belong to the installation, and hold nothing of any operation.
ELSEWHERE = (
    *("capabilities", "call_types", "credentials", "failed_sign_ins"),
    *("maps", "map_chunks", "map_imports"),
)
