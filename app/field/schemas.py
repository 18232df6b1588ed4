from typing import Annotated, Literal

from pydantic import Field

from app.contact.schemas import EmergencyOut, ReceiptOut
from app.core.schemas import Id, Input, Output, Paragraph, Time
from app.dispatch.models import Status
from app.dispatch.schemas import Step
from app.patients.models import Triage
from app.units.models import UnitKind


class Site(Output):
    id: int
    lat: float
    lon: float
    grid: str = Field(description="MGRS, for the radio")
    title: str
    address: str = ""


class Scene(Site):
    """An incident, or a patient and where they lie."""

    incident_id: int | None
    patient_id: int | None = None
    severity: int | None = None
    triage: Triage | None = None
    needs: list[str] = Field(description="In words")
    notes: str
    trapped: bool = False
    deadline: Time | None = None
    number: int | None = Field(default=None, description="Of the incident")
    unverified: bool = Field(default=False, description="The position is only a best guess")
    caller: str = Field(default="", description="Name and callback number")
    hazards: list[str] = Field(default=[], description="The incident's, also for a patient there")
    kind: str = Field(default="", description="The name of the incident's call type")


class CrewStop(Output):
    """A dispatched job or a planned one. Times are the latest plan's."""

    scene: Scene
    hospital: Site | None
    arrive: Time | None
    finish: Time | None
    arrive_at_hospital: Time | None


class Way(Output):
    path: list[tuple[float, float]] = Field(description="`[lat, lon]` pairs; empty if cut off")
    estimated: bool = Field(description="A straight line, because no map covers it")


class OtherUnit(Output):
    id: int
    name: str
    state: Status | Literal["planned"]
    arrive: Time | None = Field(description="Null if it is not known, or the crew has not answered")


class Job(CrewStop):
    id: int
    status: Status
    steps: list[Step]
    course: list[Status]
    expected_finish: Time | None
    warnings: list[str]
    way_to_scene: Way | None = None
    way_to_hospital: Way | None = None
    acknowledged_at: Time | None = None
    warned_at: Time | None = None
    others: list[OtherUnit] = Field(default=[], description="Who else is there or coming")


class Crew(Output):
    id: int
    name: str
    kind: UnitKind
    lat: float
    lon: float
    position_at: Time
    in_service: bool
    jobs: list[Job] = Field(description="The last few that ended, the active one, then the queue")
    planned: list[CrewStop] = Field(description="Advice, until a dispatcher sends the unit")
    check_in_due: Time | None = Field(default=None, description="Applies while it has a job")
    emergency: EmergencyOut | None = None
    rest_until: Time | None = None


class NearbyIncident(Scene):
    km: float | None = Field(description="From the nearest of the units")
    reported_at: Time
    unit_names: list[str] = Field(description="Units that have been sent")
    patients_waiting: int


class InboxMessage(Output):
    id: int
    text: str
    sender: str
    sent_at: Time
    receipts: list[ReceiptOut] = Field(description="Those of the briefing's units")


class Briefing(Output):
    """All that a tablet needs to carry on without the server."""

    now: Time
    clock_speed: float
    units: list[Crew]
    incidents: list[NearbyIncident]
    archived: bool = Field(default=False, description="The operation is over, and not planned")
    messages: list[InboxMessage] = Field(default=[], description="From the desk, oldest first")


class NewMessage(Input):
    text: Annotated[Paragraph, Field(min_length=1)]
    unit_id: Id | None = None
    at: Time | None = Field(default=None, description="When it was written, if not now")


class InboundPatient(Output):
    assignment_id: int
    patient_id: int
    tag: str
    triage: Triage
    requires: list[str]
    notes: str
    unit_name: str
    status: Status
    arrive: Time | None = Field(description="Null until a plan includes the job")
    overflow: bool = Field(description="Sent although no bed was free")


class Inbound(Output):
    items: list[InboundPatient] = Field(description="Soonest first")
    next: None = None
    planned: int = Field(description="Further patients whom the plan would bring; not dispatched")
