"""Random commands, sensible or not, through the services that routes call."""

from dataclasses import replace
from datetime import timedelta

from app.core.actor import Actor, Role
from app.dispatch import merging, orders, updates
from app.dispatch.models import LIVE, Assignment, Review
from app.dispatch.progress import report_status
from app.dispatch.reverting import undo_reviewed_change
from app.dispatch.reviews import IS_PENDING
from app.dispatch.schemas import AssignmentChange, NewAssignment, StatusReport, Undo
from app.dispatch.trapped import report_patients
from app.dispatch.undo import undo
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange, NewHospital
from app.hospitals.service import create_hospital
from app.incidents.models import Incident
from app.incidents.schemas import IncidentChange, NewIncident
from app.incidents.service import create_incident, merge_chain
from app.operations.schemas import OperationChange
from app.operations.service import update_operation
from app.patients.models import Patient, Triage
from app.patients.schemas import NewPatient, PatientChange
from app.planning import dispatching
from app.planning.reassigning import Reassign, reassign
from app.planning.store.plans import latest_plan
from app.units.models import Unit
from app.units.schemas import NewUnit, UnitChange
from app.units.service import create_unit

SKILLS = ["fire", "medical", "debris"]
STEPS = ["en_route", "on_scene", "transporting", "at_hospital", "done", "done", "recalled"]


class Commands:
    def __init__(self, ctx, rng, calls):
        """`calls` has the severity and needs that people have asked for, by incident id."""
        self.ctx, self.rng, self.calls = ctx, rng, calls

    def any(self, model, *conditions):
        """Recent records, which are the ones still in play."""
        return self.rng.choice((self.ctx.all(model, *conditions) or self.ctx.all(model))[-7:])

    def one_of(self, **fields):
        return dict([self.rng.choice(list(fields.items()))])

    def place(self):
        return {"lat": 47 + self.rng.random() / 20, "lon": 9 + self.rng.random() / 20}

    def soon(self):
        return self.ctx.now + timedelta(minutes=self.rng.uniform(-10, 90))

    def needs(self):
        return {
            key: self.rng.randint(1, 2) for key in self.rng.sample(SKILLS, self.rng.randint(1, 2))
        }

    def overrides(self):
        units = [self.any(Unit).id]
        return {"pinned_unit_ids": units, "forbidden_unit_ids": units, "first": True}

    def set_up(self):
        for number in range(7):
            kind, skills = "rescue" if number < 4 else "ambulance", self.rng.sample(SKILLS, 2)
            new = NewUnit(name=f"U{number}", kind=kind, capabilities=skills, **self.place())
            create_unit(self.ctx, new)
        for beds in (1, 2):
            create_hospital(self.ctx, NewHospital(name=f"H{beds}", beds=beds, **self.place()))
        self.call(), self.call(), self.patient()
        order = NewAssignment(unit_id=1, incident_id=1, override=True)
        orders.dispatch(self.ctx, order)

    def call(self):
        facts = {"title": "Call", "severity": self.rng.randint(1, 5), "requires": self.needs()}
        facts["together"] = self.rng.random() < 0.3
        incident = create_incident(self.ctx, NewIncident(**facts, **self.place()))
        self.calls[incident.id] = (incident.severity, dict(incident.requires))

    def patient(self):
        site = {"incident_id": self.any(Incident).id, "trapped": self.rng.random() < 0.3}
        triage = self.rng.choice(list(Triage))
        report_patients(self.ctx, [NewPatient(triage=triage, **site, **self.place())])

    def edit_incident(self):
        status = self.rng.choice(["open", "closed"])
        edit = self.one_of(
            status=status, requires=self.needs(), deadline=self.soon(), **self.overrides()
        )
        incident = self.any(Incident)
        updates.update_incident(self.ctx, incident, IncidentChange(**edit))
        if "requires" in edit:
            # The dispatcher has overruled the needs of the calls that are merged into it too.
            for other in self.ctx.all(Incident):
                if merge_chain(self.ctx, other)[-1] is incident:
                    self.calls[other.id] = (self.calls[other.id][0], {})
            if not self.ctx.all(Incident, Incident.merged_into_id == incident.id):
                self.calls[incident.id] = (self.calls[incident.id][0], edit["requires"])

    def edit_patient(self):
        status, triage = self.rng.choice(["waiting", "closed"]), self.rng.choice(list(Triage))
        edit = self.one_of(status=status, triage=triage, **self.overrides())
        updates.update_patient(self.ctx, self.any(Patient), PatientChange(**edit))

    def edit_patient_from_the_field(self):
        edit = self.one_of(
            triage=self.rng.choice(list(Triage)),
            trapped=self.rng.random() < 0.5,
            incident_id=self.any(Incident).id,
            lat=self.place()["lat"],
        )
        updates.update_patient(self.as_crew(), self.any(Patient), PatientChange(**edit))

    def undo_a_field_change(self):
        for review in self.ctx.all(Review, IS_PENDING, Review.reason == "field_change")[-1:]:
            undo_reviewed_change(self.ctx, review)

    def as_crew(self):
        units = frozenset(unit.id for unit in self.ctx.all(Unit))
        return replace(self.ctx, actor=Actor("Post", Role.FIELD, unit_ids=units))

    def edit_unit(self):
        edit = self.one_of(
            in_service=self.rng.random() < 0.7,
            shift_end=self.rng.choice([self.soon(), None]),
            rest_until=self.rng.choice([self.soon(), None]),
            capabilities=self.rng.sample(SKILLS, 2),
            lat=self.place()["lat"],
        )
        updates.update_unit(self.ctx, self.any(Unit), UnitChange(**edit))

    def edit_hospital(self):
        edit = self.one_of(beds=self.rng.choice([0, 1, 2, None]), diverting=self.rng.random() < 0.3)
        updates.update_hospital(self.ctx, self.any(Hospital), HospitalChange(**edit))

    def switch_auto_dispatch(self):
        edit = {name: self.rng.random() < 0.4 for name in ("auto_dispatch", "auto_reassign")}
        update_operation(self.ctx, OperationChange(**edit))

    def send_by_hand(self):
        unit, waiting = self.any(Unit), self.any(Patient, Patient.status == "waiting")
        target = {"patient_id": waiting.id, "hospital_id": self.any(Hospital).id}
        if unit.kind == "rescue" or self.rng.random() < 0.2:
            target = {"incident_id": self.any(Incident).id}
        order = NewAssignment(unit_id=unit.id, overflow=self.rng.random() < 0.3, **target)
        dispatching.dispatch_by_hand(self.ctx, order)

    def send_next(self):
        dispatching.dispatch_next(self.ctx, dispatching.DispatchNext(unit_id=self.any(Unit).id))

    def send_idle(self):
        dispatching.dispatch_idle(
            self.ctx, dispatching.DispatchIdle(overflow=self.rng.random() < 0.3)
        )

    def reassign(self):
        """As the plan advises, or else at random."""
        order = {"unit_id": self.any(Unit).id, "incident_id": self.any(Incident).id}
        for advice in latest_plan(self.ctx).reassignments[:1]:
            order = advice.model_dump(include={"unit_id", "incident_id", "patient_id"})
        reassign(self.ctx, Reassign(**order))

    def report(self):
        """From the desk or the field, on time or late, and perhaps about a job that has ended."""
        late = self.ctx.now - timedelta(minutes=self.rng.choice([0.5, 5, 20]))
        at = late if self.rng.random() < 0.3 else None
        job = self.any(Assignment, *[Assignment.status.in_(LIVE)] * (self.rng.random() < 0.85))
        ctx = self.as_crew() if self.rng.random() < 0.3 else self.ctx
        report_status(ctx, job, StatusReport(status=self.rng.choice(STEPS), at=at))

    def amend(self):
        edit = self.one_of(minutes_left=self.rng.uniform(0, 30), hospital_id=self.any(Hospital).id)
        orders.amend(self.ctx, self.any(Assignment), AssignmentChange(**edit))

    def undo(self):
        undo(self.ctx, self.any(Assignment), Undo())

    def merge(self):
        duplicate, survivor = (self.any(Incident, Incident.status == "open") for _ in range(2))
        merging.merge(self.ctx, duplicate, survivor.id)

    def unmerge(self):
        merging.unmerge(self.ctx, self.any(Incident, Incident.status == "merged"))


WEIGHTS = {
    Commands.call: 3,
    Commands.patient: 2,
    Commands.edit_incident: 2,
    Commands.edit_patient: 2,
    Commands.edit_unit: 1,
    Commands.edit_hospital: 1,
    Commands.switch_auto_dispatch: 1,
    Commands.send_by_hand: 3,
    Commands.send_next: 2,
    Commands.send_idle: 1,
    Commands.report: 8,
    Commands.amend: 1,
    Commands.undo: 4,
    Commands.edit_patient_from_the_field: 2,
    Commands.undo_a_field_change: 1,
    Commands.reassign: 2,
    Commands.merge: 2,
    Commands.unmerge: 1,
}
