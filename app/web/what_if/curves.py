"""The curves of “What to ask for” as charts."""

from app.planning.problem.ambulance import TRIAGE_ORDER
from app.planning.questions.curves import Curve
from app.web.charts import LineChart, Series

WORDS = {
    "ambulances": ("Fleet size", "Ambulances"),
    "hospitals": ("Number of hospitals", "Hospitals, with field hospitals beyond today's"),
    "beds": ("Hospital capacity", "Free beds"),
    "red_weight": ("Weight of red patients", "Red weight"),
}
# By the operation's ambulance objective: the time that it steers by.
MEASURES = {
    "total": ("mean_finish", "Mean minutes until done"),
    "latest": ("last_finish", "Minutes until the last is done"),
}


def chart_of(curve: Curve, objective: str) -> LineChart:
    (title, x_label), (measure, y_label) = WORDS[curve.variable], MEASURES[objective]
    series = [
        Series(
            triage.capitalize(),
            [
                (it.x, getattr(it.times[triage], measure))
                for it in curve.points
                if triage in it.times
            ],
            tone=triage,
        )
        for triage in TRIAGE_ORDER
    ]
    return LineChart(
        title,
        [each for each in series if each.points],
        x_label,
        y_label,
        marker=None if curve.now is None else (curve.now, "Now"),
        y_text=lambda minutes: f"{minutes:,.0f}",
    )
