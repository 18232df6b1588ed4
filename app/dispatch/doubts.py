"""Changes that are applied at once, and put before the dispatcher, who can undo them.

The review's parameters hold the changed fields as they were (`was`) and as they became (`now`).
"""

from datetime import datetime
from typing import Any, NamedTuple

from app.core.clock import minutes_between
from app.core.wording import duration, listed
from app.dispatch.models import Review
from app.dispatch.reviews import IS_PENDING, raise_review, withdraw
from app.geo.point import Point, distance_km
from app.operations.context import OperationContext
from app.patients.models import Patient, Triage
from app.units.models import Unit

FIELD_CHANGE, POSITION_JUMP = "field_change", "position_jump"
WATCHED_FIELDS = ("triage", "lat", "lon", "incident_id", "requires")
BY_URGENCY = (Triage.RED, Triage.YELLOW, Triage.GREEN, Triage.BLACK)
# A tablet's position is seldom better than this.
SAME_SCENE_KM = 0.05
# A shorter jump may be a poor fix, or a correction by hand.
LEAST_JUMP_KM = 5
TOP_SPEED_KMH = 200


class Fix(NamedTuple):
    place: Point
    at: datetime


def watched_values(patient: Patient) -> dict[str, Any]:
    return {name: getattr(patient, name) for name in WATCHED_FIELDS}


def review_field_change(ctx: OperationContext, patient: Patient, was: dict[str, Any]) -> None:
    """A downgrade or a move can take a patient out of sight, and may be a tap on the wrong row."""
    now, deeds, fields = watched_values(patient), [], []
    if _is_downgrade(was["triage"], patient.triage):
        deeds.append(f"triaged from {was['triage']} to {patient.triage}")
        fields += ["triage"]
    km = distance_km(Point(was["lat"], was["lon"]), patient.place)
    if km > SAME_SCENE_KM or was["incident_id"] not in (None, patient.incident_id):
        deeds.append(f"moved by {km:,.1f} km" if km > SAME_SCENE_KM else "taken off their incident")
        fields += ["lat", "lon", "incident_id"]
    if dropped := [name for name in was["requires"] if name not in patient.requires]:
        deeds.append(f"said not to need {listed(dropped)}")
        fields += ["requires"]
    if deeds:
        message = f"{patient.label} was {listed(deeds)}, reports {ctx.actor.name}."
        pair = {"was": was, "now": now}
        facts = {key: {name: values[name] for name in fields} for key, values in pair.items()}
        raise_review(ctx, FIELD_CHANGE, message, about=patient, parameters=facts)


def ends_care(review: Review) -> bool:
    """Whether it is about a patient whom the field has triaged black."""
    is_from_field = review.reason == FIELD_CHANGE
    return is_from_field and review.parameters.get("now", {}).get("triage") == Triage.BLACK


def review_jump(ctx: OperationContext, unit: Unit, last: Fix) -> None:
    """A unit has one such review at most, which ends if it is seen back where it could be."""
    for review in ctx.all(Review, IS_PENDING, Review.reason == POSITION_JUMP):
        if review.unit_id == unit.id and (was := review.parameters.get("was")):
            trusted = Fix(Point(was["lat"], was["lon"]), review.at)
            if distance_km(trusted.place, unit.place) < distance_km(last.place, unit.place) and (
                not _is_jump(unit, trusted)
            ):
                withdraw(ctx, review)
            return
    if _is_jump(unit, last):
        km, minutes = (
            distance_km(last.place, unit.place),
            minutes_between(last.at, unit.position_at),
        )
        message = f"{unit.name} jumped {km:,.0f} km in {duration(minutes)}. Check its position."
        facts = {"was": last.place._asdict()}
        raise_review(ctx, POSITION_JUMP, message, at=unit.position_at, about=unit, parameters=facts)
        ctx.warn(POSITION_JUMP, message)


def _is_downgrade(was: Triage, now: Triage) -> bool:
    """A first triage is a crew's ordinary work, unless it ends all care."""
    if was == Triage.UNTRIAGED:
        return now == Triage.BLACK
    return now != Triage.UNTRIAGED and BY_URGENCY.index(now) > BY_URGENCY.index(was)


def _is_jump(unit: Unit, last: Fix) -> bool:
    hours = minutes_between(last.at, unit.position_at) / 60
    reach = max(TOP_SPEED_KMH, 2 * unit.speed_kmh) * hours
    return distance_km(last.place, unit.place) > max(LEAST_JUMP_KM, reach)
