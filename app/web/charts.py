"""The numbers behind the charts of templates/charts/. Positions are percentages of the plot."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


def plain(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


class Bar(NamedTuple):
    """`tone` is a class of charts.css, such as severity-5 or red. `reach` extends it, paler."""

    label: str
    value: float
    # What the chart's `columns` say about it.
    cells: Sequence[str] = ()
    tone: str = ""
    reach: float = 0


@dataclass(frozen=True)
class BarChart:
    title: str
    bars: Sequence[Bar]
    columns: Sequence[str] = ()
    # What the solid and the pale part stand for.
    legend: Sequence[str] = ()

    def width(self, value: float) -> str:
        return f"{max(0, value) / self._longest:.1%}"

    @cached_property
    def _longest(self) -> float:
        return max([0, *(max(bar.value, bar.reach) for bar in self.bars)]) or 1


class Series(NamedTuple):
    name: str
    points: Sequence[tuple[float, float]]
    tone: str = ""


class Axis(NamedTuple):
    low: float
    high: float
    ticks: Sequence[float]

    def percent(self, value: float) -> float:
        span = self.high - self.low
        return round(100 * (value - self.low) / span, 2) if span else 50


@dataclass(frozen=True)
class LineChart:
    """The vertical axis includes zero, so that a small effect looks small."""

    title: str
    series: Sequence[Series]
    x_label: str
    y_label: str
    # Marks today's value, with a line and this word.
    marker: tuple[float, str] | None = None
    x_ticks: Sequence[float] = ()
    x_text: Callable[[float], str] = plain
    y_text: Callable[[float], str] = plain

    @cached_property
    def xs(self) -> list[float]:
        return sorted({x for series in self.series for x, _ in series.points})

    @cached_property
    def x(self) -> Axis:
        low, high = min(self.xs, default=0), max(self.xs, default=0)
        ticks = self.x_ticks or round_ticks(low, high, 7, whole=all(x % 1 == 0 for x in self.xs))
        return Axis(low, high, [tick for tick in ticks if low <= tick <= high])

    @cached_property
    def y(self) -> Axis:
        ys = [0, *(y for series in self.series for _, y in series.points)]
        ticks = round_ticks(min(ys), max(ys) or 1, 5, whole=all(y % 1 == 0 for y in ys))
        return Axis(ticks[0], ticks[-1], ticks)

    def plotted(self, series: Series) -> list[tuple[float, float]]:
        return [(self.x.percent(x), round(100 - self.y.percent(y), 2)) for x, y in series.points]

    @property
    def rows(self) -> list[list[str]]:
        """The same numbers as a table: x, and then each series."""
        columns = [dict(series.points) for series in self.series]
        return [
            [self.x_text(x), *(self.y_text(ys[x]) if x in ys else "" for ys in columns)]
            for x in self.xs
        ]


def round_ticks(low: float, high: float, most_steps: int, *, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, from at most `low` to at least `high`."""
    if high <= low:
        return [low]
    least = max((high - low) / most_steps, 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [round(n * step, 10) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
