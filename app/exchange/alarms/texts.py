"""What an alarm says. It crosses other people's servers, so nothing about a patient or a caller."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select

from app.call_types.models import CallType
from app.contact.models import Message
from app.core.wording import counted, listed
from app.dispatch.models import Assignment
from app.exchange.alarms.models import Alarm, AlarmKind, Channel
from app.incidents.models import Incident
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.units.models import Unit

MOST_NAMED = 4
HEADINGS = {
    AlarmKind.DISPATCH: "Dispatch",
    AlarmKind.REASSIGNMENT: "Reassigned",
    AlarmKind.REDIRECTION: "Other hospital",
    AlarmKind.RECALL: "Recall",
    AlarmKind.HAZARD: "New hazard",
    AlarmKind.MESSAGE: "Urgent message",
}


class Text(NamedTuple):
    title: str
    body: str


def text_of(
    ctx: OperationContext, channel: Channel, alarms: Sequence[Alarm], entry: Entry | None
) -> Text:
    """The most important comes first, since an SMS or a pager may show only the start."""
    if entry is None:
        title, lines = "Test alarm", [f"Only a test, from {ctx.operation.name}. Do not respond."]
    else:
        kind, units = alarms[0].kind, [ctx.get(Unit, each.unit_id or 0) for each in alarms]
        names = [unit.name for unit in units]
        title = f"{HEADINGS[kind]}: " + (
            listed(names) if len(names) <= MOST_NAMED else counted(len(names), "unit")
        )
        address = (ctx.settings.public_url or channel.address).rstrip("/")
        query = f"?unit={units[0].id}" if len(units) == 1 else ""
        lines = [
            *_lines(ctx, kind, entry.record_id or 0),
            f"{entry.entered_at.astimezone(ctx.operation.zone):%H:%M}",
            f"{address}/operations/{ctx.operation.slug}/field{query}",
        ]
    # In both parts, since some receivers show only one.
    mark = "EXERCISE " if ctx.operation.exercise else ""
    return Text(mark + " ".join(title.split()), mark + "\n".join(filter(None, lines)))


def _lines(ctx: OperationContext, kind: AlarmKind, record_id: int) -> list[str]:
    if kind == AlarmKind.MESSAGE:
        return [ctx.get(Message, record_id).text]
    job = ctx.get(Assignment, record_id)
    incident = job.incident or ctx.find(Incident, (job.patient and job.patient.incident_id) or 0)
    what = f"#{incident.number} {_kind_of(ctx, incident)}" if incident else ""
    if job.patient:
        what = f"Patient at {what}" if what else "Patient"
    if kind == AlarmKind.RECALL:
        return [f"Stand down from: {what}"]
    hospital = f"Take to {job.hospital.name}" if job.hospital else ""
    if kind == AlarmKind.REDIRECTION:
        return [hospital]
    # A patient may have been moved from the incident's address.
    site = incident if incident and incident.place == job.target.place else None
    return [
        f"Leave your job. New: {what}" if kind == AlarmKind.REASSIGNMENT else what,
        site.address if site else "",
        f"HAZARDS: {', '.join(incident.hazards)}" if incident and incident.hazards else "",
        f"{job.target.lat:.5f}, {job.target.lon:.5f}"
        + (" (not verified)" if site and site.unverified else ""),
        hospital,
    ]


def _kind_of(ctx: OperationContext, incident: Incident) -> str:
    """A title is free text, so the call type's name is used where there is one."""
    name = ctx.session.scalar(select(CallType.name).filter_by(key=incident.call_type))
    return name or incident.title
