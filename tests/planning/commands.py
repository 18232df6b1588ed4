"""Random commands, sensible or not, through the services that routes call."""

from datetime import timedelta

from app.dispatch import merging, orders, updates
from app.dispatch.models import LIVE, Assignment
from app.dispatch.progress import report_status
from app.dispatch.schemas import AssignmentChange, NewAssignment, StatusReport, Undo
from app.dispatch.undo import undo
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange, NewHospital
from app.hospitals.service import create_hospital
from app.incidents.models import Incident
from app.incidents.schemas import IncidentChange, NewIncident
from app.incidents.service import create_incident
from app.operations.schemas import OperationChange
from app.operations.service import update_operation
from app.patients.models import Patient, Triage
from app.patients.schemas import NewPatient, PatientChange
from app.patients.service import create_patient
from app.planning import dispatching
from app.units.models import Unit
from app.units.schemas import NewUnit, UnitChange
from app.units.service import create_unit

SKILLS = ["fire", "medical", "debris"]
STEPS = ["en_route", "on_scene", "transporting", "at_hospital", "done", "done", "recalled"]


class Commands:
    def __init__(self, ctx, rng):
        self.ctx, self.rng = ctx, rng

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
        create_incident(self.ctx, NewIncident(**facts, **self.place()))

    def patient(self):
        site = {"incident_id": self.any(Incident).id, "trapped": self.rng.random() < 0.3}
        triage = self.rng.choice(list(Triage))
        create_patient(self.ctx, NewPatient(triage=triage, **site, **self.place()))

    def edit_incident(self):
        status = self.rng.choice(["open", "closed"])
        edit = self.one_of(
            status=status, requires=self.needs(), deadline=self.soon(), **self.overrides()
        )
        updates.update_incident(self.ctx, self.any(Incident), IncidentChange(**edit))

    def edit_patient(self):
        status, triage = self.rng.choice(["waiting", "closed"]), self.rng.choice(list(Triage))
        edit = self.one_of(status=status, triage=triage, **self.overrides())
        updates.update_patient(self.ctx, self.any(Patient), PatientChange(**edit))

    def edit_unit(self):
        edit = self.one_of(
            in_service=self.rng.random() < 0.7,
            shift_end=self.rng.choice([self.soon(), None]),
            capabilities=self.rng.sample(SKILLS, 2),
            lat=self.place()["lat"],
        )
        updates.update_unit(self.ctx, self.any(Unit), UnitChange(**edit))

    def edit_hospital(self):
        edit = self.one_of(beds=self.rng.choice([0, 1, 2, None]), diverting=self.rng.random() < 0.3)
        updates.update_hospital(self.ctx, self.any(Hospital), HospitalChange(**edit))

    def switch_auto_dispatch(self):
        update_operation(self.ctx, OperationChange(auto_dispatch=self.rng.random() < 0.4))

    def send_by_hand(self):
        unit, waiting = self.any(Unit), self.any(Patient, Patient.status == "waiting")
        target = {"patient_id": waiting.id, "hospital_id": self.any(Hospital).id}
        if unit.kind == "rescue":
            target = {"incident_id": self.any(Incident).id}
        order = NewAssignment(unit_id=unit.id, overflow=self.rng.random() < 0.3, **target)
        dispatching.dispatch_by_hand(self.ctx, order)

    def send_next(self):
        dispatching.dispatch_next(self.ctx, dispatching.DispatchNext(unit_id=self.any(Unit).id))

    def send_idle(self):
        dispatching.dispatch_idle(
            self.ctx, dispatching.DispatchIdle(overflow=self.rng.random() < 0.3)
        )

    def report(self):
        late = self.ctx.now - timedelta(minutes=5) if self.rng.random() < 0.2 else None
        report = StatusReport(status=self.rng.choice(STEPS), at=late)
        report_status(self.ctx, self.any(Assignment, Assignment.status.in_(LIVE)), report)

    def amend(self):
        edit = self.one_of(minutes_left=self.rng.uniform(0, 30), hospital_id=self.any(Hospital).id)
        orders.amend(self.ctx, self.any(Assignment), AssignmentChange(**edit))

    def undo(self):
        undo(self.ctx, self.any(Assignment), Undo())

    def merge(self):
        merging.merge(self.ctx, self.any(Incident), self.any(Incident).id)

    def unmerge(self):
        merging.unmerge(self.ctx, self.any(Incident, Incident.status == "merged"))


WEIGHTS = {
    Commands.call: 2,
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
    Commands.merge: 1,
    Commands.unmerge: 1,
}
