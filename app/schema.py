"""Every table, for migrations and backups."""

import app.accounts.models
import app.call_types.models
import app.capabilities.models
import app.closures.models
import app.contact.models
import app.dispatch.models
import app.exchange.alarms.models
import app.exchange.alerts.models
import app.exchange.importing.models
import app.exchange.webhooks.models
import app.exercise.models
import app.journal.models
import app.maps.models
import app.operations.models
import app.planning.store.models
import app.shifts.models
import app.tracking.models
import app.web.idempotency
from app.core.models import Base

metadata = Base.metadata


def is_ours(name: str | None, kind: str = "table", _parents: object = None) -> bool:
    """False for the job queue's tables, which are procrastinate's own. Fits Alembic's filter."""
    return not (kind == "table" and name and name.startswith("procrastinate_"))
