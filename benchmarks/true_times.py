"""Checks the estimate of turnout time and speed against a real dispatch log.

    python benchmarks/true_times.py FILE [--fit-days 4]

FILE is a CSV of San Francisco's "Fire Department Calls for Service". Engines' runs on its first
days become the finished jobs of an operation, whose true times are then applied. Arrivals on the
remaining days are predicted as the planner would. The log has no starting points, so an engine's
station is the median of its calls on the first days, and only runs after 20 idle minutes count.
It exits with status 1 if the mean error is 1.5 minutes or more.
"""

import argparse
import csv
import re
import sys
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.after_action.times.service import apply_calibration, calibrate
from app.core.clock import minutes_between
from app.dispatch.orders import dispatch
from app.dispatch.progress import report_status
from app.dispatch.schemas import NewAssignment, StatusReport
from app.exercise.simulation import Simulator, simulator
from app.geo.point import Point
from app.geo.travel import Mover, StraightLines
from app.incidents.schemas import NewIncident
from app.incidents.service import create_incident
from app.operations.context import OperationContext
from app.operations.schemas import NewOperation
from app.operations.service import create_operation, enter
from app.units.models import Unit
from app.units.schemas import NewUnit
from app.units.service import create_unit, place_unit

TARGET_MINUTES = 1.5
IDLE = timedelta(minutes=20)
SLUG = "city"
TIME_FORMAT, ZONE = "%m/%d/%Y %I:%M:%S %p", ZoneInfo("America/Los_Angeles")
COLUMNS = ("Dispatch DtTm", "Response DtTm", "On Scene DtTm", "Available DtTm")


class Run(NamedTuple):
    engine: str
    place: Point
    ordered: datetime
    left: datetime | None
    arrived: datetime | None
    free: datetime | None


def read_runs(path: Path) -> list[Run]:
    def time(text: str) -> datetime | None:
        return datetime.strptime(text, TIME_FORMAT).replace(tzinfo=ZONE) if text else None

    runs = []
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            ordered, left, arrived, free = (time(row[name]) for name in COLUMNS)
            if row["Unit Type"] == "ENGINE" and ordered and row["Location"]:
                place = Point(*map(float, re.findall(r"-?[\d.]+", row["Location"])))
                runs.append(Run(row["Unit ID"], place, ordered, left, arrived, free))
    return sorted(runs, key=lambda run: run.ordered)


def from_station(runs: list[Run]) -> list[Run]:
    """Those that reached the scene, after the engine had been idle."""
    free: dict[str, datetime] = {}
    chosen = []
    for run in runs:
        was_idle = run.engine not in free or run.ordered - free[run.engine] >= IDLE
        if was_idle and run.arrived and run.arrived > run.ordered:
            chosen.append(run)
        free[run.engine] = run.free or run.arrived or run.ordered
    return chosen


def stations_of(runs: list[Run]) -> dict[str, Point]:
    places = defaultdict(list)
    for run in runs:
        places[run.engine].append(run.place)
    return {name: Point(*map(median, zip(*each, strict=True))) for name, each in places.items()}


def enter_run(machine: Simulator, unit: Unit, run: Run) -> None:
    """Runs follow one another on the operation's clock, each with its own true intervals."""
    with machine.database.write() as outer:
        ctx = enter(outer, SLUG)
        place_unit(ctx, unit, Point(unit.home_lat, unit.home_lon), ctx.now, "is at its station")
        call = NewIncident(title="Call", **run.place._asdict(), severity=3, requires={"fire": 1})
        job = dispatch(
            ctx, NewAssignment(unit_id=unit.id, incident_id=create_incident(ctx, call).id)
        )
    start = machine.clock.time
    for status, at in (("en_route", run.left), ("on_scene", run.arrived), ("done", run.free)):
        machine.clock.time = max(machine.clock.time, start + ((at or run.ordered) - run.ordered))
        if at or status == "done":
            with machine.database.write() as outer:
                report_status(enter(outer, SLUG), job, StatusReport.parse(status=status))


def mean_error(ctx: OperationContext, units: dict[str, Unit], runs: list[Run]) -> float:
    travel, errors = StraightLines(ctx.operation.detour_factor), []
    for run in runs:
        assert run.arrived
        unit = units[run.engine]
        route = travel.route(Point(unit.home_lat, unit.home_lon), run.place, Mover(unit.speed_kmh))
        predicted = ctx.operation.turnout_minutes + route.minutes
        errors.append(abs(predicted - minutes_between(run.ordered, run.arrived)))
    return fmean(errors)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--fit-days", type=int, default=4)
    options = parser.parse_args()
    runs = read_runs(options.file)
    split = runs[0].ordered.date() + timedelta(days=options.fit_days)
    stations = stations_of([run for run in runs if run.ordered.date() < split])
    usable = [run for run in from_station(runs) if run.engine in stations]
    early = [run for run in usable if run.ordered.date() < split]
    late = usable[len(early) :]

    with simulator(with_demo_map=False) as machine, machine.database.trial():
        with machine.database.write() as outer:
            ctx = create_operation(outer, NewOperation(slug=SLUG, name="City"))
            units = {
                name: create_unit(ctx, NewUnit(name=name, **at._asdict(), capabilities=["fire"]))
                for name, at in stations.items()
            }
        for run in early:
            enter_run(machine, units[run.engine], run)
        with machine.database.write() as outer:
            ctx = enter(outer, SLUG)
            before, calibration = mean_error(ctx, units, late), calibrate(ctx)
            apply_calibration(ctx, calibration)
            after = mean_error(ctx, units, late)

    found = calibration.times.arrival
    assert found
    print(f"Fitted on {found.jobs:,} of {len(early):,} runs by {len(stations)} engines:")
    print(
        f"  turnout {found.turnout_minutes} minutes, speed {found.speed_factor:.0%} of the default"
    )
    print(f"Mean error on the {len(late):,} later runs, in minutes:")
    print(f"  with the defaults {before:.2f}, with true times {after:.2f}")
    return int(after >= TARGET_MINUTES)


if __name__ == "__main__":
    sys.exit(main())
