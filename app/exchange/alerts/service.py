"""Alerts inform. Only a dispatcher turns one into an incident, or closes that incident."""

from collections.abc import Sequence

from app.core.errors import Conflict, Invalid
from app.dispatch.reviews import raise_review
from app.exchange.alerts.cap import Message
from app.exchange.alerts.models import Alert, AlertState
from app.exchange.alerts.threads import state_in, thread_of
from app.exchange.alerts.views import obstacle, suggested_incident
from app.incidents.models import Incident
from app.incidents.schemas import IncidentFields, NewIncident
from app.incidents.service import create_incident
from app.journal import service as journal
from app.operations.context import OperationContext

IDENTITY = ("sender", "identifier", "sent_at", "status", "message_type")


def receive(ctx: OperationContext, message: Message) -> tuple[Alert, bool]:
    """The stored message, and whether it is new. Feeds repeat themselves."""
    same = ctx.select(Alert).filter_by(**{name: message.values[name] for name in IDENTITY})
    if earlier := ctx.session.scalar(same):
        return earlier, False
    alert = Alert(
        **message.values, operation_id=ctx.operation_id, state=AlertState.NOTED, received_at=ctx.now
    )
    ctx.session.add(alert)
    ctx.session.flush()
    thread = thread_of(ctx, alert)
    alert.state = state_in(thread, alert)
    linked = [each.incident_id for each in thread if each.incident_id]
    alert.incident_id = linked[-1] if linked else None
    prefix = "CAP" if alert.is_actual else f"CAP {alert.status}"
    summary = f"{prefix} {alert.message_type} received: {alert.headline}"
    journal.log_creation(ctx, alert, summary=summary)
    _settle(ctx, [each for each in thread if each is not alert], thread)
    return alert, True


def set_dismissed(ctx: OperationContext, alert: Alert, dismissed: bool) -> None:
    if alert.state not in (AlertState.ACTIVE, AlertState.DISMISSED):
        raise Conflict("alert_ended", f"This message is {alert.state}, and not on the map anyway.")
    state, action = (
        (AlertState.DISMISSED, "dismissed") if dismissed else (AlertState.ACTIVE, "restored")
    )
    journal.change(ctx, alert, {"state": state}, action=action, summary=f"{alert.label} {action}")


def make_incident(ctx: OperationContext, alert: Alert, given: IncidentFields) -> Incident:
    if refusal := obstacle(ctx, alert):
        raise refusal
    values = suggested_incident(alert) | given.given()
    if not {"lat", "lon"} <= values.keys():
        raise Invalid("lat", "is needed, with lon, because the alert gives no position")
    incident = create_incident(ctx, NewIncident.parse(**values))
    for each in thread_of(ctx, alert):
        summary = f"{each.label} is linked to the incident {incident.title}"
        journal.change(ctx, each, {"incident_id": incident.id}, action="linked", summary=summary)
    return incident


def _settle(ctx: OperationContext, earlier: Sequence[Alert], thread: Sequence[Alert]) -> None:
    for alert in earlier:
        was_current = alert.state in (AlertState.ACTIVE, AlertState.DISMISSED)
        state = state_in(thread, alert)
        journal.change(ctx, alert, {"state": state}, action=state, summary=f"{alert.label} {state}")
        if was_current and state in (AlertState.CANCELLED, AlertState.SUPERSEDED):
            _tell_dispatcher(ctx, alert)


def _tell_dispatcher(ctx: OperationContext, alert: Alert) -> None:
    incident = ctx.find(Incident, alert.incident_id) if alert.incident_id else None
    if incident and incident.is_open:
        deed = "cancelled" if alert.state == AlertState.CANCELLED else "updated"
        message = f"The alert behind {incident.title} was {deed}. The incident is as it was."
        raise_review(ctx, f"alert_{deed}", message, about=incident, parameters={})
