"""What the file holds: gzipped JSON, with a list of rows for each table.

Files of every version must import for good. A column added later needs a default or must allow
null; any other change to these tables needs a new VERSION, and a step that upgrades older files.
"""

from app.closures.models import Closure, Diversion
from app.contact.models import Emergency, Message, Receipt
from app.core.models import Base
from app.dispatch.models import Assignment, Review
from app.exchange.alerts.models import Alert
from app.exchange.importing.models import ImportedValues, ImportRecipe
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.journal.models import Entry
from app.patients.models import Patient
from app.planning.store.models import StoredPlan
from app.shifts.models import Handover
from app.tracking.models import TrailPoint
from app.units.models import Unit

FORMAT = "turnout-operation"
VERSION = 1

# Each comes after those that it has a foreign key to.
CARRIED: dict[str, type[Base]] = {
    model.__tablename__: model
    for model in (
        *(Unit, Hospital, Incident, Patient, Assignment, Review, Closure, Diversion, Alert),
        *(Message, Receipt, Emergency, Handover),
        *(StoredPlan, Entry, ImportedValues, ImportRecipe, TrailPoint),
    )
}

LEFT_OUT = {
    "accounts": "a file must never grant access",
    "webhooks": "they hold secrets, and a copy must not report to the original's receivers",
    "channels": "they hold secrets, and a copy must not alarm the original's crews",
    "alarms": "they belong to channels; the journal says what was sent",
    "trackers": "a file must never grant access",
    "tracks": "they start afresh with the next fix",
    "planning_states": "the planner starts afresh from the last plan",
    "exercises": "the script is hidden from those who train",
    "exercise_cues": "the script is hidden from those who train",
}


def column_names(model: type[Base]) -> list[str]:
    return [column.name for column in model.__table__.columns if column.name != "operation_id"]
