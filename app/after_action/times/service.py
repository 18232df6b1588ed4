"""Estimate an operation's true times, and plan with them from then on."""

from typing import NamedTuple

from app.after_action.times.arrivals import estimate_arrival, runs_of
from app.after_action.times.durations import estimate_durations
from app.after_action.times.schemas import TrueTimes
from app.dispatch.models import Assignment, Status
from app.hospitals.models import Hospital
from app.incidents.service import estimate_afresh
from app.journal import service as journal
from app.maps.service import open_terrain, travel_for
from app.operations.context import OperationContext
from app.operations.schemas import OperationChange
from app.operations.service import update_operation
from app.units.models import Unit

MOST_JOBS = 1000
SLOWEST_KMH, FASTEST_KMH = 0.1, 1000


class Calibration(NamedTuple):
    times: TrueTimes
    # By unit id. They are speeds and not a factor, so that applying them twice does no harm.
    speeds: dict[int, float]


def calibrate(ctx: OperationContext) -> Calibration:
    """From the latest finished jobs. This computes routes, so call it in a read."""
    done = ctx.select(Assignment, Assignment.status == Status.DONE)
    jobs = ctx.session.scalars(done.order_by(Assignment.id.desc()).limit(MOST_JOBS)).all()
    runs = runs_of(jobs, travel_for(open_terrain(ctx)))
    arrival = estimate_arrival(runs, ctx.operation.turnout_minutes)
    speeds = {}
    if arrival and arrival.offered:
        for unit in ctx.all(Unit, ~Unit.air):
            speed = round(unit.speed_kmh * arrival.speed_factor, 1)
            speeds[unit.id] = min(max(speed, SLOWEST_KMH), FASTEST_KMH)
    return Calibration(TrueTimes(arrival=arrival, durations=estimate_durations(ctx, jobs)), speeds)


def apply_calibration(ctx: OperationContext, calibration: Calibration) -> None:
    """Only the estimates that are offered."""
    arrival, operation = calibration.times.arrival, ctx.operation
    offered: dict[str, dict[str, float]] = {"work": {}, "service": {}, "handover": {}}
    for each in calibration.times.durations:
        if each.offered:
            offered[each.what][each.key] = each.minutes
    change = OperationChange.parse(
        turnout_minutes=(arrival if arrival and arrival.offered else operation).turnout_minutes,
        usual_work_minutes=operation.usual_work_minutes | offered["work"],
        usual_service_minutes=operation.usual_service_minutes | offered["service"],
    )
    update_operation(ctx, change)
    if offered["work"]:
        estimate_afresh(ctx)
    for hospital_id, minutes in offered["handover"].items():
        journal.change(ctx, ctx.get(Hospital, int(hospital_id)), {"handover_minutes": minutes})
    for unit in ctx.all(Unit):
        journal.change(ctx, unit, {"speed_kmh": calibration.speeds.get(unit.id, unit.speed_kmh)})
