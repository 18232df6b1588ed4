from collections.abc import Sequence

from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange, NewHospital
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.places import require_real_place, require_unused_refs

OWN_FIELDS = ("beds", "diverting", "specialities", "handover_minutes")


def require_room_for_hospitals(ctx: OperationContext, count: int) -> None:
    ctx.require_room(Hospital, ~Hospital.closed, adding=count, limit=ctx.settings.max_hospitals)


def create_hospitals(ctx: OperationContext, batch: Sequence[NewHospital]) -> list[Hospital]:
    require_room_for_hospitals(ctx, len(batch))
    require_unused_refs(ctx, Hospital, [new.external_ref for new in batch])
    for new in batch:
        require_real_place(new.given())
    hospitals = [
        Hospital(**new.model_dump(), operation_id=ctx.operation_id, beds_reported_at=ctx.now)
        for new in batch
    ]
    journal.add(ctx, *hospitals)
    return hospitals


def create_hospital(ctx: OperationContext, new: NewHospital) -> Hospital:
    return create_hospitals(ctx, [new])[0]


def edit_hospital(ctx: OperationContext, hospital: Hospital, change: HospitalChange) -> set[str]:
    """Only the record: `dispatch.updates.update_hospital` also sees to inbound patients."""
    values = change.given()
    ctx.actor.require_hospital(hospital.id)
    ctx.actor.limit_fields(values, OWN_FIELDS)
    require_real_place(values, hospital)
    if change.external_ref != hospital.external_ref:
        require_unused_refs(ctx, Hospital, [change.external_ref])
    if "beds" in values:
        _report_beds(ctx, hospital, values.pop("beds"))
    return journal.change(ctx, hospital, values)


def _report_beds(ctx: OperationContext, hospital: Hospital, beds: int | None) -> None:
    """The same number again is still news: it says that arrivals since have been absorbed."""
    values = {"beds": beds, "beds_reported_at": ctx.now, "bed_report": hospital.bed_report + 1}
    summary = f"{hospital.name} reports empty beds: {'unknown' if beds is None else beds}"
    journal.change(ctx, hospital, values, action="beds_reported", summary=summary)
