from app.core.actor import RESPONDERS
from app.dispatch.trapped import report_patients
from app.dispatch.updates import update_patient
from app.operations.context import OperationContext
from app.patients.models import Patient, PatientStatus, Triage
from app.patients.schemas import NewPatient, NewPatients, PatientChange, PatientOut
from app.web.paging import Page, Paging, each_as, given
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/patients", tags=["Patients"])


@router.get("")
@allow(RESPONDERS)
def list_patients(
    ctx: OperationContext,
    paging: Paging,
    status: PatientStatus | None = None,
    triage: Triage | None = None,
) -> Page[PatientOut]:
    query = ctx.select(Patient).filter_by(**given(status=status, triage=triage))
    return paging.page(ctx, query, each_as(PatientOut))


@router.post("", status_code=201)
@allow(RESPONDERS)
def create_patient(ctx: OperationContext, new: NewPatient) -> PatientOut:
    return PatientOut.model_validate(report_patients(ctx, [new])[0])


@router.post("/batch", status_code=201)
@allow(RESPONDERS)
def create_patients(ctx: OperationContext, new: NewPatients) -> Page[PatientOut]:
    """Several patients at once: all of them, or none."""
    return Page(items=each_as(PatientOut)(report_patients(ctx, new.patients)), next=None)


@router.get("/{patient_id}")
@allow(RESPONDERS)
def get_patient(ctx: OperationContext, patient_id: RecordId) -> PatientOut:
    return PatientOut.model_validate(ctx.get(Patient, patient_id))


@router.patch("/{patient_id}")
@allow(RESPONDERS)
def change_patient(
    ctx: OperationContext, patient_id: RecordId, change: PatientChange
) -> PatientOut:
    patient = ctx.get(Patient, patient_id)
    update_patient(ctx, patient, change)
    return PatientOut.model_validate(patient)
