from functools import partial

from app.core.actor import DISPATCHERS, EVERYONE, Role
from app.dispatch.updates import update_hospital
from app.dispatch.views import HospitalOut, hospital_views
from app.hospitals import service
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange, NewHospital
from app.operations.context import OperationContext
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/hospitals", tags=["Hospitals"])


@router.get("")
@allow(EVERYONE)
def list_hospitals(ctx: OperationContext, paging: Paging) -> Page[HospitalOut]:
    return paging.page(ctx, ctx.select(Hospital), partial(hospital_views, ctx))


@router.post("", status_code=201)
@allow(DISPATCHERS)
def create_hospital(ctx: OperationContext, new: NewHospital) -> HospitalOut:
    return hospital_views(ctx, [service.create_hospital(ctx, new)])[0]


@router.get("/{hospital_id}")
@allow(EVERYONE)
def get_hospital(ctx: OperationContext, hospital_id: RecordId) -> HospitalOut:
    return hospital_views(ctx, [ctx.get(Hospital, hospital_id)])[0]


@router.patch("/{hospital_id}")
@allow(DISPATCHERS | {Role.HOSPITAL})
def change_hospital(
    ctx: OperationContext, hospital_id: RecordId, change: HospitalChange
) -> HospitalOut:
    """Sending `beds` is a new report of empty beds, even if the number is the same."""
    hospital = ctx.get(Hospital, hospital_id)
    update_hospital(ctx, hospital, change)
    return hospital_views(ctx, [hospital])[0]
