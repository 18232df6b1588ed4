from fastapi import Response

from app.core.actor import DISPATCHERS, EVERYONE, RESPONDERS
from app.core.schemas import Id
from app.dispatch import orders, progress, reviews
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reverting import undo_reviewed_change
from app.dispatch.schemas import (
    AssignmentChange,
    AssignmentOut,
    NewAssignment,
    ReviewOut,
    StatusReport,
    Undo,
)
from app.dispatch.undo import undo
from app.operations.context import OperationContext
from app.planning.dispatching import dispatch_by_hand
from app.web.paging import Page, Paging, each_as, given
from app.web.problems import problem_response
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION, tags=["Dispatch"])


@router.get("/assignments")
@allow(EVERYONE)
def list_assignments(
    ctx: OperationContext,
    paging: Paging,
    status: Status | None = None,
    unit_id: Id | None = None,
    incident_id: Id | None = None,
    hospital_id: Id | None = None,
) -> Page[AssignmentOut]:
    filters = given(
        status=status, unit_id=unit_id, incident_id=incident_id, hospital_id=hospital_id
    )
    return paging.page(ctx, ctx.select(Assignment).filter_by(**filters), each_as(AssignmentOut))


@router.post("/assignments", status_code=201)
@allow(DISPATCHERS)
def dispatch(ctx: OperationContext, order: NewAssignment) -> AssignmentOut:
    """Send a unit. A 409 with `confirm_with` names the field that would let it go anyway."""
    return AssignmentOut.model_validate(dispatch_by_hand(ctx, order))


@router.get("/assignments/{assignment_id}")
@allow(EVERYONE)
def get_assignment(ctx: OperationContext, assignment_id: RecordId) -> AssignmentOut:
    return AssignmentOut.model_validate(ctx.get(Assignment, assignment_id))


@router.patch("/assignments/{assignment_id}")
@allow(RESPONDERS)
def change_assignment(
    ctx: OperationContext, assignment_id: RecordId, change: AssignmentChange
) -> AssignmentOut:
    """Revise the time left on scene or, as a dispatcher, the hospital."""
    job = ctx.get(Assignment, assignment_id)
    orders.amend(ctx, job, change)
    return AssignmentOut.model_validate(job)


@router.post("/assignments/{assignment_id}/status", response_model=AssignmentOut)
@allow(RESPONDERS)
def report_status(
    ctx: OperationContext, assignment_id: RecordId, report: StatusReport
) -> AssignmentOut | Response:
    """A repeat is harmless, and steps may be skipped forwards.

    An impossible step gets 409. If it was late or came from the field, it is also kept and put
    before the dispatcher, and the problem has its `review_id`.
    """
    job = ctx.get(Assignment, assignment_id)
    if disputed := progress.report_status(ctx, job, report):
        return problem_response(disputed.conflict, review_id=disputed.review.id)
    return AssignmentOut.model_validate(job)


@router.post("/assignments/{assignment_id}/undo")
@allow(RESPONDERS)
def undo_step(
    ctx: OperationContext, assignment_id: RecordId, step: Undo | None = None
) -> AssignmentOut:
    """Take back the last step. Undoing the dispatch itself recalls the unit."""
    job = ctx.get(Assignment, assignment_id)
    undo(ctx, job, step or Undo())
    return AssignmentOut.model_validate(job)


@router.get("/reviews")
@allow(DISPATCHERS)
def list_reviews(ctx: OperationContext, paging: Paging, pending: bool = True) -> Page[ReviewOut]:
    """What the field has reported that needs a dispatcher's decision."""
    query = ctx.select(Review, reviews.IS_PENDING if pending else ~reviews.IS_PENDING)
    return paging.page(ctx, query, each_as(ReviewOut))


@router.get("/reviews/{review_id}")
@allow(DISPATCHERS)
def get_review(ctx: OperationContext, review_id: RecordId) -> ReviewOut:
    return ReviewOut.model_validate(ctx.get(Review, review_id))


@router.post("/reviews/{review_id}/resolve")
@allow(DISPATCHERS)
def resolve_review(ctx: OperationContext, review_id: RecordId) -> ReviewOut:
    review = ctx.get(Review, review_id)
    reviews.resolve_review(ctx, review)
    return ReviewOut.model_validate(review)


@router.post("/reviews/{review_id}/undo")
@allow(DISPATCHERS)
def undo_review(ctx: OperationContext, review_id: RecordId) -> ReviewOut:
    """Take back the change that a `field_change` or a `position_jump` is about."""
    review = ctx.get(Review, review_id)
    undo_reviewed_change(ctx, review)
    return ReviewOut.model_validate(review)
