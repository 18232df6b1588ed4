"""Start an operation with the units, hospitals and settings of an earlier one."""

from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy import delete, select, update

from app.accounts.models import Account
from app.core.context import Context
from app.core.errors import Conflict, Invalid
from app.core.schemas import Key
from app.core.wording import counted
from app.dispatch.jobs import live_jobs
from app.exchange.alarms.models import Alarm, Channel
from app.field.tablets import tablets
from app.hospitals.models import Hospital
from app.hospitals.schemas import NewHospital
from app.hospitals.service import create_hospitals
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.schemas import NewOperation, OperationChange
from app.operations.service import create_operation, find_operation
from app.tracking.models import Tracker
from app.units.models import Unit
from app.units.schemas import NewUnit
from app.units.service import create_units

# What was true of the earlier event only. The new operation starts with the defaults of these.
PASSING_SETTINGS = {"name", "archived", "exercise_alarms"}
PASSING_UNIT_FIELDS = {"position_at", "status_at", "in_service", "shift_end", "rest_until"}
# An exercise often runs by itself. A real operation must never begin to unasked.
AUTOMATIC = {"auto_dispatch", "auto_reassign"}

NewIds = dict[int, int]


class OperationWithFleet(NewOperation):
    fleet_from: Key | None = Field(
        default=None, description="The operation whose units, hospitals and settings it starts with"
    )
    move_tablets: bool = Field(
        default=False,
        description="That operation's tablets, trackers and alarm channels move to this one",
    )
    confirm: bool = Field(default=False, description="Move them although units still have jobs")


def open_operation(ctx: Context, new: NewOperation) -> OperationContext:
    fields = NewOperation.model_fields.keys()
    given = {name: value for name, value in new.given().items() if name in fields}
    if not isinstance(new, OperationWithFleet) or new.fleet_from is None:
        return create_operation(ctx, NewOperation(**given))
    found = find_operation(ctx, new.fleet_from)
    if found is None:
        raise Invalid("fleet_from", f"there is no operation {new.fleet_from!r}")
    earlier = OperationContext.within(ctx, found)
    if new.move_tablets and not new.confirm:
        _require_no_jobs(earlier)
    inside = create_operation(ctx, NewOperation(**_settings(earlier, new, given)))
    unit_ids, hospital_ids = _copy_units(earlier, inside), _copy_hospitals(earlier, inside)
    if new.move_tablets:
        _move_tablets(earlier, inside, unit_ids, hospital_ids)
        _move_trackers(inside, unit_ids)
        _move_channels(earlier, inside, unit_ids)
    return inside


def _require_no_jobs(earlier: OperationContext) -> None:
    if busy := {job.unit_id for job in live_jobs(earlier)}:
        detail = (
            f"{earlier.operation.name} still has {counted(len(busy), 'unit')} at work. If the "
            "tablets move, those crews lose sight of their jobs."
        )
        raise Conflict("units_out", detail, confirm_with="confirm")


def _settings(
    earlier: OperationContext, new: NewOperation, given: dict[str, Any]
) -> dict[str, Any]:
    is_first_real_one = earlier.operation.exercise and not new.exercise
    left_out = PASSING_SETTINGS | (AUTOMATIC if is_first_real_one else set())
    settings = _values(earlier.operation, OperationChange, left_out)
    for name, value in given.items():
        settings[name] = settings[name] | value if isinstance(value, dict) else value
    return settings


def _copy_units(earlier: OperationContext, inside: OperationContext) -> NewIds:
    units = earlier.all(Unit, ~Unit.retired)
    at_home = (
        _values(unit, NewUnit, PASSING_UNIT_FIELDS) | {"lat": unit.home_lat, "lon": unit.home_lon}
        for unit in units
    )
    copies = create_units(inside, [NewUnit(**values) for values in at_home])
    return {unit.id: copy.id for unit, copy in zip(units, copies, strict=True)}


def _copy_hospitals(earlier: OperationContext, inside: OperationContext) -> NewIds:
    hospitals = earlier.all(Hospital, ~Hospital.closed)
    receiving = [NewHospital(**_values(each, NewHospital, {"diverting"})) for each in hospitals]
    new_ids = {}
    for hospital, copy in zip(hospitals, create_hospitals(inside, receiving), strict=True):
        # The count keeps its age, so that nobody takes it for today's.
        copy.beds_reported_at = min(hospital.beds_reported_at, inside.now)
        new_ids[hospital.id] = copy.id
    return new_ids


def _move_tablets(
    earlier: OperationContext, inside: OperationContext, unit_ids: NewIds, hospital_ids: NewIds
) -> None:
    """A tablet whose units or hospital were not copied stays behind."""
    in_force = tablets(earlier).where(Account.revoked_at.is_(None))
    for tablet in earlier.session.scalars(in_force).all():
        units = _renumbered(tablet.unit_ids, unit_ids)
        hospital_id = hospital_ids.get(tablet.hospital_id or 0)
        if (tablet.unit_ids and not units) or (tablet.hospital_id and not hospital_id):
            continue
        tablet.operation_id, tablet.unit_ids = inside.operation_id, units
        tablet.hospital_id = hospital_id
        journal.log(earlier, tablet, "moved", f"{tablet.label} moved to {inside.operation.name}")


def _move_trackers(inside: OperationContext, unit_ids: NewIds) -> None:
    for old in inside.session.scalars(select(Tracker.unit_id)).all():
        if old in unit_ids:
            moved = {"unit_id": unit_ids[old], "operation_id": inside.operation_id}
            inside.session.execute(update(Tracker).filter_by(unit_id=old).values(moved))


def _move_channels(earlier: OperationContext, inside: OperationContext, unit_ids: NewIds) -> None:
    """Their logs stay behind in the journal only, so that either operation can be deleted alone."""
    for channel in earlier.all(Channel):
        units = _renumbered(channel.unit_ids, unit_ids)
        if units or not channel.unit_ids:
            inside.session.execute(delete(Alarm).filter_by(channel_id=channel.id))
            channel.operation_id, channel.unit_ids = inside.operation_id, units
            summary = f"{channel.label} moved to {inside.operation.name}"
            journal.log(earlier, channel, "moved", summary)


def _renumbered(old_ids: list[int], new_ids: NewIds) -> list[int]:
    return [new_ids[old] for old in old_ids if old in new_ids]


def _values(record: object, schema: type[BaseModel], left_out: set[str]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in schema.model_fields.keys() - left_out}
