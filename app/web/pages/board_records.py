"""The board's sheet for one record, a tab at a time."""

from typing import Any, Literal

from fastapi import Request, Response

from app.core.actor import EVERYONE
from app.core.errors import Forbidden
from app.core.models import OperationRecord
from app.dispatch.models import LIVE, Assignment
from app.dispatch.views import incident_views
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.service import similar_incidents
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.tracking.sightings import sightings_of
from app.units.models import Unit
from app.web.board import selection
from app.web.board.cache import CurrentSituation
from app.web.board.picture import Rights, board_values
from app.web.rendering import render_in
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION)

MODELS: dict[str, type[OperationRecord]] = {
    model.noun: model for model in (Incident, Patient, Unit, Hospital)
}
ENDED_JOBS_SHOWN = 3


@router.get("/board/record/{kind}/{record_id}")
@allow(EVERYONE)
def record_sheet(
    ctx: OperationContext,
    request: Request,
    board: CurrentSituation,
    kind: Literal["incident", "patient", "unit", "hospital"],
    record_id: RecordId,
    tab: Literal["overview", "send", "edit", "history"] = "overview",
) -> Response:
    if kind == "patient" and not ctx.actor.sees_patients:
        raise Forbidden(f"The role {ctx.actor.role} may not see patient details.")
    if tab in ("send", "edit"):
        ctx.actor.require_dispatcher(f"open this form of the {kind}")
    record = ctx.get(MODELS[kind], record_id)
    subject = selection.subject_of(board, kind, record_id)
    return render_in(
        ctx,
        request,
        "board/records/sheet.html",
        **board_values(board, Rights.of(ctx.actor)),
        **_surroundings(ctx, record),
        kind=kind,
        record=record,
        subject=subject,
        tab=tab,
        selection=selection,
        ended_jobs=_ended_jobs(ctx, record),
    )


def _ended_jobs(ctx: OperationContext, record: OperationRecord) -> list[Assignment]:
    jobs = ctx.select(Assignment, Assignment.status.not_in(LIVE))
    jobs = jobs.filter_by(**{f"{record.noun}_id": record.id})
    if not ctx.actor.sees_patients:
        jobs = jobs.filter_by(patient_id=None)
    latest = jobs.order_by(Assignment.ended_at.desc(), Assignment.id.desc())
    return list(ctx.session.scalars(latest.limit(ENDED_JOBS_SHOWN)))


def _surroundings(ctx: OperationContext, record: OperationRecord) -> dict[str, Any]:
    if isinstance(record, Patient):
        return {"site_of_patient": record.incident_id and ctx.get(Incident, record.incident_id)}
    if isinstance(record, Unit):
        return {"sighting": sightings_of(ctx).get(record.id)}
    if not isinstance(record, Incident):
        return {}
    similar = similar_incidents(ctx, record.place) if record.is_open else []
    patients = ctx.all(Patient, Patient.incident_id == record.id)
    return {
        "needs_left": incident_views(ctx, [record])[0].needs_left,
        "similar": [each for each in similar if each is not record],
        "survivor": record.merged_into_id and ctx.get(Incident, record.merged_into_id),
        "merged": ctx.all(Incident, Incident.merged_into_id == record.id),
        "patients": patients if ctx.actor.sees_patients else [],
    }
