"""Put something before the dispatcher."""

from datetime import datetime

from app.dispatch.models import Assignment, Review
from app.journal import service as journal
from app.operations.context import OperationContext

IS_PENDING = Review.resolved_at.is_(None)


def raise_review(
    ctx: OperationContext,
    reason: str,
    message: str,
    job: Assignment | None = None,
    at: datetime | None = None,
) -> Review:
    """The same matter raised again, while it is pending, stays one review."""
    job_id = job.id if job else None
    same = ctx.all(Review, IS_PENDING, Review.assignment_id == job_id, Review.message == message)
    if same:
        return same[0]
    review = Review(
        operation_id=ctx.operation_id,
        reason=reason,
        message=message,
        unit_id=job.unit_id if job else None,
        assignment_id=job_id,
        at=at or ctx.now,
    )
    ctx.session.add(review)
    ctx.session.flush()
    journal.log_creation(ctx, review, summary=message, at=at)
    return review


def withdraw_reviews(ctx: OperationContext, job: Assignment, reason: str) -> None:
    """What a change has made untrue must not stay before the dispatcher."""
    about_it = Review.assignment_id == job.id, Review.reason == reason
    for review in ctx.all(Review, IS_PENDING, *about_it):
        resolve_review(ctx, review)


def resolve_review(ctx: OperationContext, review: Review) -> None:
    if review.resolved_at is None:
        values, summary = {"resolved_at": ctx.now}, f"Dealt with: {review.message}"
        journal.change(ctx, review, values, action="resolved", summary=summary)
