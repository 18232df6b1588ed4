from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.models import OperationRecord
from app.geo.point import Point
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.patients.models import Patient
from app.units.models import Unit


class Status(StrEnum):
    """In the order of a job's life."""

    QUEUED = "queued"
    DISPATCHED = "dispatched"
    EN_ROUTE = "en_route"
    ON_SCENE = "on_scene"
    TRANSPORTING = "transporting"
    AT_HOSPITAL = "at_hospital"
    DONE = "done"
    RECALLED = "recalled"

    @property
    def words(self) -> str:
        return self.replace("_", " ")

    @property
    def rank(self) -> int:
        return list(Status).index(self)


WITH_PATIENT_ABOARD = (Status.TRANSPORTING, Status.AT_HOSPITAL)
# The job that a unit is doing now.
ACTIVE = (Status.DISPATCHED, Status.EN_ROUTE, Status.ON_SCENE, *WITH_PATIENT_ABOARD)
# Every job that has not ended.
LIVE = (Status.QUEUED, *ACTIVE)


def _one_at_a_time(column: str, statuses: tuple[Status, ...]) -> Index:
    """The database's own guard, behind the services' checks."""
    among = text(f"status IN ({', '.join(repr(status.value) for status in statuses)})")
    name = f"uq_assignments_current_{column}"
    return Index(name, column, unique=True, sqlite_where=among, postgresql_where=among)


class Assignment(OperationRecord):
    """A stop that was dispatched: an incident, or a patient and perhaps a hospital."""

    __tablename__ = "assignments"
    __table_args__ = (
        Index(None, "operation_id", "status"),
        Index(None, "hospital_id", "bed_report"),
        _one_at_a_time("unit_id", ACTIVE),
        _one_at_a_time("patient_id", LIVE),
    )
    noun = "assignment"
    unplanned_fields = frozenset({"acknowledged_at", "warned_at"})
    unjournalled_fields = frozenset({"steps", "bed_report"})

    unit_id: Mapped[int] = mapped_column(ForeignKey("units.id"), index=True)
    incident_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id"), index=True)
    hospital_id: Mapped[int | None] = mapped_column(ForeignKey("hospitals.id"))

    status: Mapped[Status]
    # [{"status", "at"}] in order, the last being `status`. A step that moved the unit also has
    # "unit_was": [lat, lon, time], for undoing it. The dispatch has an "origin": [lat, lon].
    steps: Mapped[list[dict[str, Any]]]
    created_at: Mapped[datetime]
    ended_at: Mapped[datetime | None]
    # When the crew said that it knows of the job. Setting off says so too, but leaves this empty.
    acknowledged_at: Mapped[datetime | None]
    # Since when there has been a new hazard that the crew has not acknowledged.
    warned_at: Mapped[datetime | None]
    # The crew's own estimate of when its work on scene ends.
    expected_finish: Mapped[datetime | None]
    # Whether this was the unit's next planned stop. None if there was no plan to follow.
    followed_plan: Mapped[bool | None]

    # After a reassignment: the job that the unit left for this one, and its time to pack up there.
    replaced_assignment_id: Mapped[int | None]
    pack_up_minutes: Mapped[float] = mapped_column(default=0.0)

    # The incident's round, and, once the job is done, the needs that it met.
    round: Mapped[int | None]
    covers: Mapped[list[str]] = mapped_column(default=list)

    # A dispatcher confirmed that the patient goes although no bed was free.
    overflow: Mapped[bool]
    # The hospital's bed report that this patient's arrival counts against.
    bed_report: Mapped[int | None]

    unit: Mapped[Unit] = relationship(lazy="joined")
    incident: Mapped[Incident | None] = relationship(lazy="joined")
    patient: Mapped[Patient | None] = relationship(lazy="joined")
    hospital: Mapped[Hospital | None] = relationship(lazy="joined")

    @property
    def target(self) -> Incident | Patient:
        target = self.incident or self.patient
        assert target is not None
        return target

    @property
    def label(self) -> str:
        return f"{self.unit.name} to {self.target.label}"

    @property
    def is_confidential(self) -> bool:
        return self.patient is not None

    @property
    def is_live(self) -> bool:
        return self.status in LIVE

    @property
    def is_unanswered(self) -> bool:
        """Whether the crew has been sent, and has neither acknowledged nor set off."""
        return self.status == Status.DISPATCHED and self.acknowledged_at is None

    @property
    def has_arrived(self) -> bool:
        """Whether the patient has reached the hospital."""
        return self.hospital is not None and self.status in (Status.AT_HOSPITAL, Status.DONE)

    @property
    def course(self) -> list[Status]:
        """The steps of this job, from start to end."""
        skipped = (Status.RECALLED, *(() if self.hospital else WITH_PATIENT_ABOARD))
        return [status for status in Status if status not in skipped]

    @property
    def next_status(self) -> Status | None:
        return self.course[self.course.index(self.status) + 1] if self.status in ACTIVE else None

    @property
    def status_at(self) -> datetime:
        return datetime.fromisoformat(self.steps[-1]["at"])

    @property
    def arrived_at(self) -> datetime | None:
        """When it came on scene. A crew that skipped that step was there by its next report."""
        there = (Status.ON_SCENE, *WITH_PATIENT_ABOARD, Status.DONE)
        return next(filter(None, map(self.time_of, there)), None)

    def time_of(self, status: Status) -> datetime | None:
        """None if the step was skipped or is still to come."""
        times = (step["at"] for step in self.steps if step["status"] == status)
        return next(map(datetime.fromisoformat, times), None)

    def place_at(self, status: Status) -> Point | None:
        """Where the unit must be when it reports this step."""
        if self.hospital and status in (Status.AT_HOSPITAL, Status.DONE):
            return self.hospital.place
        if status in (Status.ON_SCENE, Status.TRANSPORTING, Status.DONE):
            return self.target.place
        return None


class Review(OperationRecord):
    """Something from the field that a dispatcher must look at, such as a tap after a recall."""

    __tablename__ = "reviews"
    __table_args__ = (Index(None, "operation_id", "resolved_at"),)
    noun = "review"
    affects_plan = False

    # A code, and the facts that go with it. The message says the same to a person.
    reason: Mapped[str]
    parameters: Mapped[dict[str, Any]] = mapped_column(default=dict)
    message: Mapped[str]
    incident_id: Mapped[int | None] = mapped_column(ForeignKey("incidents.id"), index=True)
    patient_id: Mapped[int | None] = mapped_column(ForeignKey("patients.id"), index=True)
    unit_id: Mapped[int | None] = mapped_column(ForeignKey("units.id"))
    assignment_id: Mapped[int | None] = mapped_column(ForeignKey("assignments.id"), index=True)
    at: Mapped[datetime]
    resolved_at: Mapped[datetime | None]

    @property
    def is_confidential(self) -> bool:
        return True
