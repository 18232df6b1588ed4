"""Each resolved change, made to a copy of the situation or, when confirmed, to the real one."""

from dataclasses import replace

from app.closures.schemas import NewClosure
from app.closures.service import create_closure
from app.dispatch.beds import beds_at
from app.dispatch.jobs import active_job
from app.dispatch.updates import update_hospital, update_unit
from app.geo.point import Point
from app.geo.roads.obstacles import Obstacle
from app.geo.travel import Mover
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange, NewHospital
from app.hospitals.service import create_hospital
from app.operations.context import OperationContext
from app.operations.schemas import OperationChange
from app.operations.service import update_operation
from app.planning.problem.situation import HospitalState, Policy, Situation, UnitState
from app.planning.questions.suppositions import (
    AddBeds,
    AddHospital,
    AddUnits,
    Change,
    CloseRoad,
    LoseHospital,
    RemoveUnits,
    Reweigh,
)
from app.units.models import MEDICAL, Unit, UnitKind
from app.units.schemas import NewUnit, UnitChange
from app.units.service import create_units

USUAL_HANDOVER_MINUTES = HospitalChange().handover_minutes


def supposing(situation: Situation, change: Change, arrives_in: float = 0) -> Situation:
    """What is added gets a negative id. Added units are ready in `arrives_in` minutes."""
    match change:
        case AddUnits():
            return replace(situation, units=_with_units(situation, change, arrives_in))
        case RemoveUnits():
            units = [
                unit._replace(in_service=False) if unit.id in change.unit_ids else unit
                for unit in situation.units
            ]
            return replace(situation, units=units)
        case AddHospital() | LoseHospital() | AddBeds():
            hospital = _hospital(situation, change)
            return replace(situation, hospitals=situation.hospitals | {hospital.id: hospital})
        case CloseRoad():
            assert change.geometry
            obstacle = Obstacle.of(change.geometry.model_dump())
            return replace(situation, terrain=situation.terrain.with_obstacles(obstacle))
        case Reweigh():
            return replace(situation, policy=_reweighed(situation.policy, change))


def apply(ctx: OperationContext, change: Change) -> None:
    fields = change.model_dump(exclude={"type"}, exclude_none=True)
    match change:
        case AddUnits():
            del fields["count"]
            names = _unit_names(change, {unit.name for unit in ctx.all(Unit)})
            create_units(ctx, [NewUnit.parse(**fields | {"name": name}) for name in names])
        case RemoveUnits():
            for unit_id in change.unit_ids:
                # Taking a busy unit out of service would recall it.
                leave = (
                    {"shift_end": ctx.now} if active_job(ctx, unit_id) else {"in_service": False}
                )
                update_unit(ctx, ctx.get(Unit, unit_id), UnitChange.parse(**leave))
        case AddHospital():
            create_hospital(ctx, NewHospital.parse(**fields))
        case LoseHospital():
            update_hospital(ctx, ctx.get(Hospital, change.hospital_id), HospitalChange(closed=True))
        case AddBeds():
            hospital = ctx.get(Hospital, change.hospital_id)
            beds = beds_at(ctx, hospital)
            # A new report counts the beds of patients on their way as empty.
            empty = (beds.free or 0) + beds.reserved + change.beds
            update_hospital(ctx, hospital, HospitalChange.parse(beds=empty))
        case CloseRoad():
            create_closure(ctx, NewClosure.parse(geometry=fields["geometry"], name=change.name))
        case Reweigh():
            update_operation(ctx, OperationChange.parse(**fields))


def _with_units(situation: Situation, change: AddUnits, arrives_in: float) -> list[UnitState]:
    assert change.lat is not None and change.lon is not None
    place, mover = Point(change.lat, change.lon), Mover(change.speed_kmh, change.air)
    lowest = min([0, *(unit.id for unit in situation.units)])
    names = _unit_names(change, {unit.name for unit in situation.units})
    return situation.units + [
        UnitState(
            lowest - number,
            name,
            change.kind,
            place,
            place,
            mover,
            [MEDICAL] if change.kind == UnitKind.AMBULANCE else change.capabilities,
            arrives_in=arrives_in,
        )
        for number, name in enumerate(names, start=1)
    ]


def _unit_names(change: AddUnits, taken: set[str]) -> list[str]:
    what = "ambulance" if change.kind == UnitKind.AMBULANCE else change.capabilities[0]
    stem = (change.name or f"Extra {what}")[:190]
    names = (f"{stem} {number}" for number in range(1, len(taken) + change.count + 1))
    return [name for name in names if name not in taken][: change.count]


def _hospital(situation: Situation, change: AddHospital | LoseHospital | AddBeds) -> HospitalState:
    if isinstance(change, AddHospital):
        return HospitalState(
            id=min([0, *situation.hospitals]) - 1,
            name=change.name,
            place=Point(change.lat, change.lon),
            beds_free=change.beds,
            handover_minutes=USUAL_HANDOVER_MINUTES,
            specialities=change.specialities,
            is_receiving=True,
        )
    hospital = situation.hospitals[change.hospital_id]
    if isinstance(change, LoseHospital):
        return hospital._replace(is_receiving=False)
    return hospital._replace(beds_free=(hospital.beds_free or 0) + change.beds)


def _reweighed(policy: Policy, change: Reweigh) -> Policy:
    given = change.model_dump()
    return policy._replace(
        triage_weights=policy.triage_weights | given["triage_weights"],
        severity_weights=policy.severity_weights | given["severity_weights"],
        ambulance_objective=change.ambulance_objective or policy.ambulance_objective,
    )
