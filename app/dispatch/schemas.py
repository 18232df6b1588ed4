from typing import Any, Literal

from pydantic import Field

from app.core.schemas import Id, Input, Minutes, Output, Time, omitted
from app.dispatch.models import Status


class Confirmations(Input):
    overflow: bool = Field(default=False, description="Go although no bed is free")
    override: bool = Field(
        default=False,
        description="Go although the pairing is forbidden, the unit has nothing that is needed, "
        "or the hospital is diverting or lacks a speciality",
    )


class NewAssignment(Confirmations):
    """To an incident, or to a patient and, unless the patient is green, a hospital."""

    unit_id: Id
    incident_id: Id | None = None
    patient_id: Id | None = None
    hospital_id: Id | None = None


class AssignmentChange(Confirmations):
    minutes_left: Minutes = omitted()
    hospital_id: Id = omitted()
    at: Time | None = Field(default=None, description="When `minutes_left` was judged, if not now")


class StatusReport(Input):
    status: Literal[
        "dispatched", "en_route", "on_scene", "transporting", "at_hospital", "done", "recalled"
    ]
    at: Time | None = Field(default=None, description="When it happened, for a late report")
    hospital_id: Id | None = Field(
        default=None, description="Where the crew was bound, in case it has been redirected since"
    )


class Undo(Input):
    status: Status | None = Field(
        default=None, description="The step to take back. If given, no other is ever undone"
    )


class Merge(Input):
    into_id: Id


class Step(Output):
    status: Status
    at: Time


class AssignmentOut(Output):
    id: int
    unit_id: int
    incident_id: int | None
    patient_id: int | None
    hospital_id: int | None
    status: Status
    status_at: Time
    next_status: Status | None
    steps: list[Step]
    created_at: Time
    ended_at: Time | None
    expected_finish: Time | None
    overflow: bool
    followed_plan: bool | None
    acknowledged_at: Time | None = None
    warned_at: Time | None = Field(
        default=None, description="Since when a new hazard has waited for its acknowledgement"
    )
    replaced_assignment_id: int | None = Field(
        default=None, description="If this is a reassignment: the job that the unit left for it"
    )


class ReviewOut(Output):
    id: int
    reason: str
    message: str
    unit_id: int | None
    assignment_id: int | None
    at: Time
    resolved_at: Time | None
    incident_id: int | None = None
    patient_id: int | None = None
    parameters: dict[str, Any] = Field(default={}, description="The facts that go with `reason`")
