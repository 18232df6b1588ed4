"""Draws quality against time as SVG, a panel for each kind of problem."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from solvers.bench.quality import Point

Curves = Mapping[str, Sequence[Point]]

WIDTH, HEIGHT = 560, 380
LEFT, RIGHT, TOP, BOTTOM = 64, 400, 44, 324
LINEAR_BELOW = 0.1
"""Gaps are on a logarithmic scale that turns linear below this, so that 0 has a place."""
OURS = "#0072b2"
COLOURS = ("#555555", "#8c6d31", "#cc79a7", "#e69f00", "#009e73", "#d55e00", "#56b4e9")


def draw(panels: Mapping[str, Curves]) -> str:
    width = WIDTH * len(panels)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {HEIGHT}" width="{width}" '
        'font-family="sans-serif" font-size="12" fill="#222">',
        "<title>Plan quality against time</title>",
        f'<rect width="{width}" height="{HEIGHT}" fill="#fff"/>',
    ]
    for number, (title, curves) in enumerate(panels.items()):
        parts += [f'<g transform="translate({number * WIDTH})">', *_panel(title, curves), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


@dataclass(frozen=True)
class _Axes:
    """Seconds between two powers of ten, and gaps from 0 to a third."""

    fastest: int
    slowest: int
    worst: int

    def x(self, seconds: float) -> float:
        share = (math.log10(seconds) - self.fastest) / (self.slowest - self.fastest)
        return round(LEFT + (RIGHT - LEFT) * share, 1)

    def y(self, gap: float) -> float:
        share = math.log1p(gap / LINEAR_BELOW) / math.log1p(10**self.worst / LINEAR_BELOW)
        return round(BOTTOM - 8 - (BOTTOM - 8 - TOP) * share, 1)


def _panel(title: str, curves: Curves) -> Iterator[str]:
    points = [point for curve in curves.values() for point in curve]
    decades = [math.log10(point.seconds) for point in points]
    worst = math.ceil(math.log10(max(1, *(point.mean_gap for point in points))))
    axes = _Axes(math.floor(min(decades)), math.floor(max(decades)) + 1, worst)
    yield _text(LEFT, TOP - 18, title, 'font-size="15" font-weight="bold"')
    yield from _grid(axes)
    for number, (method, curve) in enumerate(curves.items()):
        colour = OURS if method == "auto" else COLOURS[number % len(COLOURS)]
        places = [(axes.x(point.seconds), axes.y(point.mean_gap)) for point in curve]
        path = " ".join(f"{x},{y}" for x, y in places)
        yield f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>'
        key_y = TOP + 6 + 20 * number
        for x, y in [*places, (RIGHT + 20, key_y)]:
            yield _marker(x, y, sides=3 + number % 3, colour=colour)
        yield _text(RIGHT + 32, key_y + 4, method, 'font-weight="bold"' * (method == "auto"))


def _grid(axes: _Axes) -> Iterator[str]:
    for power in range(axes.fastest, axes.slowest + 1):
        x = axes.x(10**power)
        yield f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#e3e3e3"/>'
        yield _text(x, BOTTOM + 16, f"{10**power:g}", 'text-anchor="middle"')
    for gap in [0, *(10**power for power in range(-1, axes.worst + 1))]:
        yield f'<path d="M{LEFT} {axes.y(gap)}H{RIGHT}" stroke="#e3e3e3"/>'
        yield _text(LEFT - 6, axes.y(gap) + 4, f"{gap:g}", 'text-anchor="end"')
    yield _text((LEFT + RIGHT) / 2, BOTTOM + 38, "Mean seconds used", 'text-anchor="middle"')
    upright = 'text-anchor="middle" transform="rotate(-90)"'
    yield _text(-(TOP + BOTTOM) / 2, 22, "Mean % above the best plan found", upright)


def _marker(x: float, y: float, sides: int, colour: str) -> str:
    angles = [math.tau * corner / sides for corner in range(sides)]
    corners = " ".join(f"{x + 5.5 * math.sin(a):.1f},{y - 5.5 * math.cos(a):.1f}" for a in angles)
    return f'<polygon points="{corners}" fill="{colour}"/>'


def _text(x: float, y: float, words: str, style: str) -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(words)}</text>'
