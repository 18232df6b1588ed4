"""Undo the change that a review is about."""

from pydantic_core import to_jsonable_python

from app.core.errors import Conflict
from app.dispatch.doubts import FIELD_CHANGE, POSITION_JUMP
from app.dispatch.models import Review
from app.dispatch.reviews import resolve_review
from app.dispatch.updates import update_patient, update_unit
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.patients.schemas import PatientChange
from app.units.models import Unit
from app.units.schemas import UnitChange


def can_be_undone(review: Review) -> bool:
    return review.reason in (FIELD_CHANGE, POSITION_JUMP) and "was" in review.parameters


def undo_reviewed_change(ctx: OperationContext, review: Review) -> None:
    if not can_be_undone(review):
        raise Conflict("nothing_to_undo", "This review is not about a change that can be undone.")
    if review.resolved_at:
        raise Conflict("resolved", "This review has been dealt with, so nothing was undone.")
    was = review.parameters["was"]
    if review.patient_id:
        patient, now = ctx.get(Patient, review.patient_id), review.parameters["now"]
        if any(to_jsonable_python(getattr(patient, name)) != now[name] for name in now):
            detail = f"{patient.label} has been changed again since, so nothing was undone."
            raise Conflict("moved_on", detail)
        update_patient(ctx, patient, PatientChange.parse(**was))
    elif review.unit_id:
        update_unit(ctx, ctx.get(Unit, review.unit_id), UnitChange.parse(**was))
    resolve_review(ctx, review)
