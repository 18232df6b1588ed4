from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, tzinfo

from fastapi import Request, Response

from app.after_action.report import report_on
from app.after_action.schemas import Decisions, HospitalLoad, Report, Waits, Workload
from app.core.actor import EVERYONE
from app.core.clock import minutes_between
from app.core.wording import duration
from app.operations.context import OperationContext
from app.units.models import UnitKind
from app.web.basemap import allow_online_tiles
from app.web.charts import Bar, BarChart, LineChart, Series
from app.web.formatting import words
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router()

TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
MOST_TICKS = 7


@router.get(f"{OPERATION}/after-action")
@allow(EVERYONE)
def after_action_page(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    report = report_on(ctx)
    span = minutes_between(report.start, report.end)
    charts = {
        "severity": _waits("Wait for the first unit, by severity", report.by_severity),
        "triage": _waits("Wait for an ambulance, by triage", report.by_triage),
        "backlog": _backlog(report, ctx.operation.zone),
        "rescue": _workload("Rescue units", report.units, UnitKind.RESCUE, span),
        "ambulances": _workload("Ambulances", report.units, UnitKind.AMBULANCE, span),
        "hospitals": _hospitals(report.hospitals),
        "decisions": _decisions(report.decisions),
        "outcomes": _outcomes(report.outcomes),
    }
    return render_in(ctx, request, "after_action/page.html", report=report, span=span, **charts)


def _waits(title: str, groups: Mapping[str, Waits]) -> BarChart:
    bars = []
    for group, waits in groups.items():
        if waits.to_arrival:
            mean, longest = waits.to_arrival.mean, waits.to_arrival.longest
            done = duration(waits.to_completion.mean) if waits.to_completion else "–"
            times = duration(mean), duration(longest), done
            tone = f"severity-{group}" if group.isdigit() else group
            cells = [f"{waits.calls:,}", *times, f"{waits.overdue:,}"]
            bars.append(Bar(tone.replace("-", " ").capitalize(), mean, cells, tone, longest))
    columns = ["Calls", "Mean", "Longest", "Done after", "Overdue"]
    return BarChart(title, bars, columns, legend=["Mean", "Longest"])


def _workload(title: str, units: Sequence[Workload], kind: UnitKind, span: float) -> BarChart:
    bars = []
    for unit in (unit for unit in units if unit.kind == kind):
        busy = unit.work_minutes + unit.travel_minutes
        share = f"{100 * min(1, busy / span) if span else 0:.0f} %"
        cells = [
            f"{unit.jobs:,}",
            duration(unit.work_minutes),
            duration(unit.travel_minutes),
            share,
        ]
        bars.append(Bar(unit.name, unit.work_minutes, cells, reach=busy))
    bars.sort(key=lambda bar: -bar.reach)
    return BarChart(title, bars, ["Jobs done", "Work", "Travel", "Busy"], legend=["Work", "Travel"])


def _hospitals(loads: Sequence[HospitalLoad]) -> BarChart:
    bars = []
    for load in sorted(loads, key=lambda load: -load.patients):
        cells = [f"{count:,}" for count in (load.patients, load.busiest_hour, load.over_capacity)]
        if load.patients:
            bars.append(Bar(load.name, load.patients, cells))
    return BarChart("Patients brought to hospital", bars, ["Patients", "Busiest hour", "No bed"])


def _decisions(decisions: Decisions) -> BarChart:
    rows = [
        ("Followed the plan", decisions.followed, "good"),
        ("Overruled it", decisions.overruled, "warn"),
        ("Had no plan", decisions.without_plan, "muted"),
    ]
    total = sum(count for _, count, _ in rows)
    bars = [
        Bar(label, count, [f"{count:,}", f"{100 * count / total:.0f} %"], tone)
        for label, count, tone in rows
        if total
    ]
    return BarChart("Dispatch decisions", bars, ["Dispatches", "Share"])


def _outcomes(counts: Mapping[str, int]) -> BarChart:
    total = sum(counts.values())
    bars = [
        Bar(words(outcome), count, [f"{count:,}", f"{100 * count / total:.0f} %"])
        for outcome, count in counts.items()
    ]
    return BarChart("How incidents ended", bars, ["Incidents", "Share"])


def _backlog(report: Report, zone: tzinfo) -> LineChart:
    """Its horizontal axis is in minutes from the midnight before the start."""
    midnight = report.start.astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0)
    origin = datetime.fromtimestamp(midnight.timestamp(), report.start.tzinfo)
    minutes = [minutes_between(origin, each.at) for each in report.backlog]
    span = minutes[-1] - minutes[0]
    step = next((each for each in TICK_MINUTES if span <= each * MOST_TICKS), None)
    step = step or 1440 * (int(span / MOST_TICKS) // 1440 + 1)
    pattern = "%H:%M" if span < 1440 else "%a %H:%M" if step < 1440 else "%d %b"
    incidents = [each.incidents for each in report.backlog]
    patients = [each.patients for each in report.backlog]
    return LineChart(
        "Still to be dealt with",
        [
            Series("Incidents", list(zip(minutes, incidents, strict=True))),
            Series("Patients", list(zip(minutes, patients, strict=True))),
        ],
        x_label="Time",
        y_label="Open",
        x_ticks=range(0, int(minutes[-1]) + 1, step),
        x_text=lambda x: f"{(origin + timedelta(minutes=x)).astimezone(zone):{pattern}}",
    )
