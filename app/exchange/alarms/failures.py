"""An alarm that fails goes before the dispatcher, until it is sent or no longer needed."""

from app.dispatch.models import Review
from app.dispatch.reviews import IS_PENDING as IS_OPEN_REVIEW
from app.dispatch.reviews import raise_review, withdraw
from app.exchange.alarms.models import Alarm, Channel
from app.exchange.alarms.texts import HEADINGS
from app.operations.context import OperationContext
from app.units.models import Unit

FAILURE_REASON = "alarm_failed"


def report_failure(ctx: OperationContext, channel: Channel, alarm: Alarm) -> None:
    message = f"{subject_of(ctx, alarm)} failed on {channel.name}. Reach the crew another way."
    unit = ctx.get(Unit, alarm.unit_id or 0)
    raise_review(ctx, FAILURE_REASON, message, about=unit, parameters={"alarm": alarm.id})


def withdraw_failure(ctx: OperationContext, alarm: Alarm) -> None:
    failures = ctx.select(Review, IS_OPEN_REVIEW, Review.reason == FAILURE_REASON)
    for review in ctx.session.scalars(failures.filter_by(unit_id=alarm.unit_id)).all():
        if review.parameters.get("alarm") == alarm.id:
            withdraw(ctx, review)


def subject_of(ctx: OperationContext, alarm: Alarm) -> str:
    if alarm.unit_id is None:
        return "A test alarm"
    return f"The alarm for {ctx.get(Unit, alarm.unit_id).name} ({HEADINGS[alarm.kind].lower()})"
