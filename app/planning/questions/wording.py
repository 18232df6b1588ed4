"""The words of an answer."""

from app.core.wording import duration
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.planning.schemas import Target


def label_of(ctx: OperationContext, target: Target) -> str:
    if target.incident_id:
        return f"“{ctx.get(Incident, target.incident_id).title}”"
    if target.patient_id and ctx.actor.sees_patients:
        return f"patient {ctx.get(Patient, target.patient_id).tag}"
    return "a patient"


def span(minutes: float) -> str:
    return duration(abs(minutes)) if abs(minutes) >= 0.5 else "under a minute"


def sooner_or_later(minutes: float) -> str:
    if abs(minutes) < 0.5:
        return "at the same time"
    return f"{span(minutes)} {'later' if minutes > 0 else 'sooner'}"


def and_more(first: str, count: int) -> str:
    """The first of `count` things."""
    return f"{first} and {count - 1} more" if count > 1 else first


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
