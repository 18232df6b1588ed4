"""What an alert means for this operation, just now."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, and_, or_, true

from app.core.errors import Conflict
from app.exchange.alerts.models import Alert, AlertState
from app.exchange.alerts.schemas import AlertOut
from app.operations.context import OperationContext

# Whoever sends an alert that has run out, or is about to, still gets to see it.
LEAST_TIME_ON_MAP = timedelta(minutes=30)
SEVERITIES = {"minor": 2, "moderate": 3, "severe": 4, "extreme": 5}
NEEDS_BY_CATEGORY = {
    "fire": "fire",
    "cbrne": "fire",
    "rescue": "search",
    "geo": "search",
    "health": "medical",
    "security": "police",
    "safety": "police",
    "transport": "access",
    "infra": "utilities",
    "met": "debris",
}
DERIVED = {"state", "on_map", "usable", "suggested_incident"}


def is_on_map(ctx: OperationContext) -> ColumnElement[bool]:
    return and_(
        Alert.state == AlertState.ACTIVE,
        ~Alert.all_clear,
        Alert.lat.is_not(None),
        true() if ctx.operation.exercise else Alert.status == "actual",
        or_(~_has_run_out(ctx), Alert.received_at > ctx.now - LEAST_TIME_ON_MAP),
    )


def is_in_state(ctx: OperationContext, state: AlertState) -> ColumnElement[bool]:
    if state == AlertState.ALL_CLEAR:
        return and_(Alert.state == AlertState.ACTIVE, Alert.all_clear)
    if state not in (AlertState.ACTIVE, AlertState.EXPIRED):
        return Alert.state == state
    timing = _has_run_out(ctx) if state == AlertState.EXPIRED else ~_has_run_out(ctx)
    return and_(Alert.state == AlertState.ACTIVE, ~Alert.all_clear, timing)


def obstacle(ctx: OperationContext, alert: Alert) -> Conflict | None:
    """Why no incident may be made from it. Expiry is no reason: the damage outlasts a warning."""
    if not (alert.is_actual or ctx.operation.exercise):
        detail = f"An alert with the status {alert.status} cannot enter a real operation's plan."
        return Conflict("not_actual", detail)
    if alert.state not in (AlertState.ACTIVE, AlertState.DISMISSED):
        return Conflict("alert_ended", f"This message is {alert.state}: it warns of nothing now.")
    if alert.all_clear:
        return Conflict("all_clear", "This message is an all-clear: it warns of nothing.")
    if alert.incident_id:
        detail = "An incident was already made from this alert."
        return Conflict("incident_exists", detail, incident_id=alert.incident_id)
    return None


def suggested_incident(alert: Alert) -> dict[str, Any]:
    needs = [NEEDS_BY_CATEGORY[each] for each in alert.categories if each in NEEDS_BY_CATEGORY]
    source = f"From an alert by {alert.sender_name}."
    values = {
        "title": alert.headline,
        "severity": SEVERITIES.get(alert.severity, 3),
        "requires": {needs[0] if needs else "search": 1},
        "description": "\n\n".join(filter(None, [source, alert.description]))[:5000],
        "address": alert.area[:500],
    }
    return values if alert.lat is None else values | {"lat": alert.lat, "lon": alert.lon}


def alert_views(ctx: OperationContext, alerts: Sequence[Alert]) -> list[AlertOut]:
    shown = set(ctx.session.scalars(ctx.select(Alert, is_on_map(ctx)).with_only_columns(Alert.id)))
    return [
        AlertOut(
            **{name: getattr(alert, name) for name in AlertOut.model_fields.keys() - DERIVED},
            state=alert.state_at(ctx.now),
            on_map=alert.id in shown,
            usable=obstacle(ctx, alert) is None,
            suggested_incident={} if alert.all_clear else suggested_incident(alert),
        )
        for alert in alerts
    ]


def _has_run_out(ctx: OperationContext) -> ColumnElement[bool]:
    return and_(Alert.expires_at.is_not(None), Alert.expires_at <= ctx.now)
