from collections import Counter
from collections.abc import Mapping
from typing import Any

from app.call_types.service import incident_fields, named_call_type
from app.calls.schemas import Call
from app.core.errors import Invalid
from app.dispatch.merging import merge
from app.incidents.models import Incident
from app.incidents.schemas import IncidentFields, NewIncident
from app.incidents.service import create_incident
from app.maps.guessing import best_guess
from app.operations.context import OperationContext
from app.patients.models import Patient, Triage
from app.patients.schemas import NewPatient
from app.patients.service import create_patients


def take_call(ctx: OperationContext, call: Call | NewIncident) -> Incident:
    """The new incident. With `same_as` it is merged into the first at once, which can be undone."""
    same_as, casualties = (call.same_as, call.casualties) if isinstance(call, Call) else (None, {})
    first = _open_incident(ctx, same_as) if same_as else None
    values = _as_before(first, has_place=call.lat is not None) if first else {}
    if call.call_type:
        values |= incident_fields(named_call_type(ctx, call.call_type))
    values |= call.model_dump(include=call.model_fields_set & IncidentFields.model_fields.keys())
    if "lat" not in values:
        values |= {**best_guess(ctx, call.address)._asdict(), "unverified": True}
    # Every value has been checked, as part of the call or when it was stored.
    incident = create_incident(ctx, NewIncident.model_construct(**values))
    _add_casualties(ctx, incident, casualties, first)
    if first:
        merge(ctx, incident, first.id)
    return incident


def _open_incident(ctx: OperationContext, incident_id: int) -> Incident:
    ctx.actor.require_dispatcher("attach a call to another incident")
    incident = ctx.referenced(Incident, incident_id, "same_as")
    if not incident.is_open:
        raise Invalid("same_as", f"#{incident.number} {incident.title} is {incident.status}")
    return incident


def _as_before(first: Incident, *, has_place: bool) -> dict[str, Any]:
    """What a second caller leaves unsaid must change nothing about the incident."""
    place = () if has_place else ("lat", "lon", "unverified")
    names = ("title", "severity", "requires", "work_minutes", *place)
    return {name: getattr(first, name) for name in names}


def _add_casualties(
    ctx: OperationContext, incident: Incident, counts: Mapping[Triage, int], first: Incident | None
) -> None:
    """Two callers who each see two injured people see the same two."""
    known = ctx.all(Patient, Patient.incident_id == first.id) if first and counts else []
    new = Counter(counts) - Counter(patient.triage for patient in known)
    scene = {**(first or incident).place._asdict(), "incident_id": incident.id}
    patients = [
        NewPatient.parse(triage=triage, reported_at=incident.reported_at, **scene)
        for triage in new.elements()
    ]
    if patients:
        create_patients(ctx, patients)
