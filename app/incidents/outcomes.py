"""How the closed incidents ended."""

from collections import Counter

from app.incidents.models import Incident, IncidentStatus, Outcome
from app.operations.context import OperationContext


def count_outcomes(ctx: OperationContext) -> dict[str, int]:
    """The most frequent first. An incident that closed because its needs were met is resolved."""
    closed = ctx.select(Incident, Incident.status == IncidentStatus.CLOSED).order_by(Incident.id)
    rows = ctx.session.execute(closed.with_only_columns(Incident.outcome, Incident.closed_by_hand))
    counts = Counter(
        str(outcome or ("not_given" if by_hand else Outcome.RESOLVED)) for outcome, by_hand in rows
    )
    return dict(counts.most_common())
