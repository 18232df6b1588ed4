"""Quality against time: `auto` beside the papers' best methods, at several time limits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import NamedTuple

from solvers.bench.families import Recipe, rauchecker, schryen, talarico, wex
from solvers.bench.suite import CP_SAT, ROUTING, Options, Result, Table, Trial

FRACTIONS = (0.03, 0.1, 0.3, 1)
"""The time limits, as fractions of the longest."""


class Point(NamedTuple):
    """One method at one time limit, over all problems. Gaps are in percent."""

    time_limit: float
    seconds: float
    mean_gap: float
    worst_gap: float
    proven: int
    problems: int


@dataclass(frozen=True)
class Quality:
    name: str
    families: Mapping[str, Recipe]
    one_shot: Sequence[str]
    """Methods that end by themselves, and so run at the longest limit only."""
    searching: Sequence[str]
    peers: Sequence[str] = (CP_SAT,)
    """From OR-Tools, and so run only if asked for."""

    def trials(self, options: Options) -> Iterator[Trial]:
        searching = [*self.searching, *self.peers] if options.cpsat else self.searching
        runs = [(method, options.time_limit) for method in self.one_shot]
        runs += [(method, options.time_limit * part) for method in searching for part in FRACTIONS]
        for family, recipe in self.families.items():
            for instance in range(options.instances):
                yield from (Trial(family, instance, recipe, *run) for run in runs)

    def table(self, results: Sequence[Result]) -> Table:
        limits = sorted({result.time_limit for result in results})
        rows = []
        for method, points in curves(results).items():
            gaps, last = {point.time_limit: f"{point.mean_gap:.2f}" for point in points}, points[-1]
            closing = [f"{last.worst_gap:.2f}", f"{last.proven}/{last.problems}"]
            rows.append(
                [method, *(gaps.get(t, "") for t in limits), *closing, f"{last.seconds:.3f}"]
            )
        return Table(
            f"{self.name}: mean % above the best plan found, by time limit",
            ["Method", *(f"{limit:g} s" for limit in limits), "Worst", "Proven", "Seconds"],
            rows,
        )


def curves(results: Sequence[Result]) -> dict[str, list[Point]]:
    """Each method's points, against the best plan that any method found for each problem."""
    best: dict[tuple[str, int], float] = {}
    runs = defaultdict(list)
    for result in results:
        best[result[:2]] = min(result.objective, best.get(result[:2], result.objective))
        runs[result.method, result.time_limit].append(result)
    points = defaultdict(list)
    for (method, limit), own in runs.items():
        gaps = [100 * (result.objective / best[result[:2]] - 1) for result in own]
        seconds, proven = fmean(r.seconds for r in own), sum(r.optimal for r in own)
        points[method].append(Point(limit, seconds, fmean(gaps), max(gaps), proven, len(own)))
    return dict(points)


RESCUE = Quality(
    "Rescue",
    {
        "wex 40/10": partial(wex, incidents=40, units=10),
        "schryen collaborative 40/20": partial(
            schryen, incidents=40, units=20, distribution=1, collaborative=True
        ),
        "rauchecker specialised high 40/10": partial(
            rauchecker, incidents=40, units=10, offer_chance=0.2, travel_intensity=4.25
        ),
        "rauchecker versatile low 40/20": partial(
            rauchecker, incidents=40, units=20, offer_chance=0.4, travel_intensity=1
        ),
    },
    one_shot=["greedy", "sched", "sched7+3nmu"],
    searching=["grasp:sched7+3nmu", "exact", "auto"],
)
SINGLE = Quality(
    "One need an incident",
    {
        "wex 40/10": partial(wex, incidents=40, units=10),
        "schryen 40/20": partial(schryen, incidents=40, units=20, distribution=1),
        "wex 100/20": partial(wex, incidents=100, units=20),
    },
    one_shot=["sched"],
    searching=["auto"],
    peers=[CP_SAT, ROUTING],
)
AMBULANCE = Quality(
    "Ambulance",
    {
        f"talarico {patients}/{share:.0%}": partial(talarico, patients=patients, fleet_share=share)
        for patients, share in [(10, 0.25), (25, 0.25), (50, 0.05), (50, 0.25)]
    },
    one_shot=["greedy", "insertion", "constructive"],
    searching=["mip2", "lns", "auto"],
)
