"""Put something before the dispatcher."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import ColumnElement

from app.dispatch.models import Assignment, Review
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit

IS_PENDING = Review.resolved_at.is_(None)
# The reason for a unit that was replaced and taken out of service because it did not answer.
UNREACHED = "unreached"


def raise_review(
    ctx: OperationContext,
    reason: str,
    message: str,
    job: Assignment | None = None,
    at: datetime | None = None,
    *,
    about: Unit | Incident | Patient | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Review:
    """The same matter raised again, while it is pending, stays one review.

    A matter is its `reason`, its job or the record that it is `about`, and its `parameters`.
    Free text, which has no others, is its own parameter.
    """
    facts = to_jsonable_python({"text": message} if parameters is None else parameters)
    subject = _subject(job, about)
    is_alike = (getattr(Review, name) == subject[name] for name in subject)
    for pending in ctx.all(Review, IS_PENDING, Review.reason == reason, *is_alike):
        if pending.parameters == facts:
            return pending
    review = Review(
        operation_id=ctx.operation_id,
        reason=reason,
        parameters=facts,
        message=message,
        at=at or ctx.now,
        **subject,
    )
    ctx.session.add(review)
    ctx.session.flush()
    journal.log_creation(ctx, review, summary=message, at=at)
    return review


def withdraw_reviews(ctx: OperationContext, job: Assignment, reason: str) -> None:
    """What a change has made untrue must not stay before the dispatcher."""
    withdraw_where(ctx, Review.assignment_id == job.id, Review.reason == reason)


def withdraw_where(ctx: OperationContext, *conditions: ColumnElement[bool]) -> None:
    for review in ctx.all(Review, IS_PENDING, *conditions):
        withdraw(ctx, review)


def withdraw(ctx: OperationContext, review: Review) -> None:
    values, summary = {"resolved_at": ctx.now}, f"No longer so: {review.message}"
    journal.change(ctx, review, values, action="resolved", summary=summary)


def resolve_review(ctx: OperationContext, review: Review) -> None:
    if review.resolved_at is None:
        values, summary = {"resolved_at": ctx.now}, f"Dealt with: {review.message}"
        journal.change(ctx, review, values, action="resolved", summary=summary)


def _subject(job: Assignment | None, about: Unit | Incident | Patient | None) -> dict[str, int]:
    ids: dict[str, int | None] = {}
    if job:
        ids = {"assignment_id": job.id, "unit_id": job.unit_id}
        ids |= {"incident_id": job.incident_id, "patient_id": job.patient_id}
    if about:
        ids[f"{about.noun}_id"] = about.id
    return {name: value for name, value in ids.items() if value is not None}
