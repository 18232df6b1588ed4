"""The papers' comparisons of one heuristic with another, measured again and set beside theirs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import fmean

from numpy.random import Generator

from solvers.bench.families import Document, Recipe, talarico, wex, wex_collaborative
from solvers.bench.suite import Options, Result, Table, Trial


@dataclass(frozen=True)
class Comparison:
    title: str
    families: Mapping[str, Recipe]
    baseline: str
    published: Mapping[str, Sequence[float]]
    """Each method's figure for each family, or none. Only its ratio to the baseline's counts."""
    too_large: Sequence[tuple[str, str]] = ()
    """Methods, each with a family that it would refuse."""

    def trials(self, options: Options) -> Iterator[Trial]:
        for family, instance, method in product(
            self.families, range(options.instances), self.published
        ):
            if (method, family) not in self.too_large:
                yield Trial(family, instance, self.families[family], method, options.time_limit)

    def table(self, results: Sequence[Result]) -> Table:
        base = {r[:2]: r.objective for r in results if r.method == self.baseline}

        def cell(method: str, column: int, family: str) -> str:
            own = [r for r in results if (r.family, r.method) == (family, method)]
            ours = f"{fmean(r.objective / base[r[:2]] for r in own):.2f}" if own else "-"
            if not (theirs := self.published[method]):
                return ours
            return f"{ours} ({theirs[column] / self.published[self.baseline][column]:.2f})"

        rows = [
            [method, *(cell(method, *each) for each in enumerate(self.families))]
            for method in self.published
            if method != self.baseline
        ]
        title = f"{self.title}: mean ratio to {self.baseline}, ours (theirs)"
        return Table(title, ["Method", *self.families], rows)


def _equal_weights(rng: Generator, patients: int) -> Document:
    document = talarico(rng, patients, fleet_share=rng.choice([0.05, 0.25, 0.5]))
    return {**document, "weights": {"red": 1, "green": 1}}


WEX_2014 = Comparison(
    "Wex et al. 2014, Table 3",
    {
        f"{n}/{m}": partial(wex, incidents=n, units=m)
        for n, m in [(10, 10), (20, 10), (40, 10), (40, 40)]
    },
    "sched7",
    {
        "sched7": (1.119, 1.185, 1.387, 1.229),
        "greedy": (2.631, 2.125, 2.926, 4.515),
        "greedy+2nsu": (2.629, 2.042, 2.662, 4.513),
        "greedy+3nsu": (2.631, 2.080, 2.623, 4.515),
        "greedy+2nmu": (2.629, 2.038, 2.619, 4.513),
        "greedy+3nmu": (1.439, 1.268, 1.479, 1.465),
        "greedy+loadbal": (2.255, 2.072, 2.916, 3.137),
        "sched1": (1.176, 1.276, 1.591, 1.320),
        "sched1+2nsu": (1.134, 1.223, 1.499, 1.279),
        "sched1+3nmu": (1.124, 1.161, 1.362, 1.251),
        "sched2": (1.326, 1.434, 1.733, 1.397),
        "sched2+2nsu": (1.251, 1.356, 1.639, 1.327),
        "sched2+3nmu": (1.232, 1.302, 1.516, 1.313),
        "sched2+loadbal": (1.285, 1.359, 1.686, 1.331),
        "sched3": (1.284, 1.432, 1.760, 1.406),
        "sched4": (1.172, 1.266, 1.623, 1.269),
        "sched5": (1.272, 1.474, 1.825, 1.435),
        "sched6": (1.327, 1.504, 1.816, 1.398),
        "sched7+2nsu": (1.119, 1.184, 1.371, 1.229),
        "sched7+3nmu": (1.109, 1.143, 1.339, 1.228),
        "grasp:sched7+3nmu": (),  # in an online appendix
        "monte-carlo": (1.118, 1.410, 1.920, 3.453),
        "auto": (),
    },
)
WEX_2013 = Comparison(
    "Wex et al. 2013, Figures 2 and 3",
    {
        f"{setting} {n}/{m}": partial(wex_collaborative, incidents=n, units=m, mean_work=work)
        for setting, work in [("A", 20), ("B", 10)]
        for n, m in [(10, 10), (20, 10), (20, 20), (200, 50)]
    },
    "greedy",
    {"greedy": (), "monte-carlo": (), "auto": ()},  # the paper has box plots, and no table
)
TALARICO = Comparison(
    "Talarico et al. 2015, Tables 4 and 5",
    {f"{n} patients": partial(_equal_weights, patients=n) for n in (10, 25, 50)},
    "lns",
    {
        "lns": (881, 1026, 1085),
        "insertion": (),
        "constructive": (),
        "mip3": (881, 1399, 2205),
        "mip2": (881, 1069, 1363),
        "auto": (),
    },
    too_large=[("mip3", "50 patients")],
)
