"""Turnout time and speed, from how long finished jobs took from the order to the scene."""

from collections.abc import Iterable
from datetime import datetime
from statistics import median
from typing import NamedTuple

import numpy as np

from app.after_action.times.schemas import ArrivalEstimate
from app.core.clock import minutes_between
from app.dispatch.models import Assignment, Status
from app.geo.point import Floats, Point
from app.geo.travel import Mover, Travel
from app.operations.schemas import MOST_DELAY_MINUTES

LEAST_RUNS = 10
# The multiples of the planned drive that are tried. 1 is among them.
DRIVE_FACTORS = np.geomspace(1 / 8, 8, 601)
# A fit whose error is within this share of the least is about as good.
ERROR_TOLERANCE = 0.02
# Unless planned drives differ by this many minutes, speed cannot be told from turnout time.
LEAST_SPREAD = 0.25
# A crew that reports a step within seconds of the last is catching up on its taps.
LEAST_MINUTES = 0.1
# An estimate is offered if it predicts arrivals better by this many minutes on average.
LEAST_GAIN = 0.1


class Run(NamedTuple):
    """Minutes. All but `planned_drive` count from the order."""

    planned_drive: float
    to_scene: float
    to_en_route: float | None = None


def runs_of(jobs: Iterable[Assignment], travel: Travel) -> list[Run]:
    """Those by road, from a known place, whose arrival was reported as it happened."""
    runs = []
    for job in jobs:
        ordered, left, arrived = map(
            job.time_of, (Status.DISPATCHED, Status.EN_ROUTE, Status.ON_SCENE)
        )
        if not (ordered and arrived) or job.unit.air or job.replaced_assignment_id:
            continue
        origin = origin_of(job, ordered)
        route = origin and travel.route(origin, job.target.place, Mover(job.unit.speed_kmh))
        if route and minutes_between(ordered, arrived) >= LEAST_MINUTES:
            to_en_route = minutes_between(ordered, left) if left else None
            runs.append(Run(route.minutes, minutes_between(ordered, arrived), to_en_route))
    return runs


def origin_of(job: Assignment, ordered: datetime) -> Point | None:
    """Older jobs did not record it, but their arrival has the unit's last position before it."""
    for step in job.steps:
        if origin := step.get("origin"):
            return Point(*origin)
        if (was := step.get("unit_was")) and datetime.fromisoformat(was[2]) <= ordered:
            return Point(*was[:2]) if step["status"] == Status.ON_SCENE else None
    return None


def estimate_arrival(runs: list[Run], turnout: float) -> ArrivalEstimate | None:
    """`turnout` is the present setting."""
    if not runs:
        return None
    drives, totals = np.array([run[:2] for run in runs]).T
    delays = [run.to_en_route for run in runs if run.to_en_route is not None]
    reported = median(delays) if delays else None
    fixed, factor = _fit(drives, totals, reported)
    fixed, speed = round(fixed, 1), round(1 / factor, 2)
    error = float(np.abs(fixed + drives / speed - totals).mean())
    current_error = float(np.abs(turnout + drives - totals).mean())
    return ArrivalEstimate(
        jobs=len(runs),
        turnout_minutes=fixed,
        current_turnout_minutes=turnout,
        speed_factor=speed,
        minutes_to_en_route=None if reported is None else round(reported, 1),
        error_minutes=round(error, 2),
        current_error_minutes=round(current_error, 2),
        offered=len(runs) >= LEAST_RUNS and current_error - error >= LEAST_GAIN,
    )


def _fit(drives: Floats, totals: Floats, reported: float | None) -> tuple[float, float]:
    """The fixed time and the drive's factor with the least absolute error.

    Unlike least squares, that is not thrown by the odd crew that reports an hour late. Short
    drives say little about speed, so among fits that are about as good, speeds change least.
    """
    can_tell = drives.std() >= LEAST_SPREAD
    has_drives = drives.mean() >= LEAST_SPREAD
    factors = DRIVE_FACTORS if can_tell or (reported is not None and has_drives) else np.ones(1)
    rests = totals - np.outer(factors, drives)
    fixed = np.median(rests, axis=1)
    if not can_tell and len(factors) > 1:
        fixed[:] = reported
    fixed = fixed.clip(0, MOST_DELAY_MINUTES)
    errors = np.abs(rests - fixed[:, None]).mean(axis=1)
    as_good = np.flatnonzero(errors <= errors.min() * (1 + ERROR_TOLERANCE))
    best = as_good[np.abs(np.log(factors[as_good])).argmin()]
    return float(fixed[best]), float(factors[best])
