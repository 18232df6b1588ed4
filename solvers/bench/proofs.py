"""How much is proven, and how soon. These figures need no reference values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import fmean, median

from numpy.random import Generator

from solvers.bench.families import Document, Recipe, city, talarico
from solvers.bench.ratios import RAUCHECKER, SIZES
from solvers.bench.suite import Options, Result, Table, Trial


@dataclass(frozen=True)
class Proofs:
    title: str
    method: str
    groups: Mapping[str, Mapping[str, Recipe]]
    """The families of each row."""

    def trials(self, options: Options) -> Iterator[Trial]:
        for families, instance in product(self.groups.values(), range(options.instances)):
            for family, recipe in families.items():
                yield Trial(family, instance, recipe, self.method, options.time_limit)

    def table(self, results: Sequence[Result]) -> Table:
        rows = [
            _row(name, [result for result in results if result.family in families])
            for name, families in self.groups.items()
        ]
        header = ["Problems", "Proven", "Mean gap", "Worst gap", "Median time", "Longest time"]
        title = f"{self.title}: {self.method}, and the gap between its plan and its bound"
        return Table(title, header, [*rows, _row("All", results)])


def _row(name: str, results: Sequence[Result]) -> list[str]:
    gaps = [100 * (1 - (result.lower_bound or 0) / result.objective) for result in results]
    seconds = [result.seconds for result in results]
    proven = f"{sum(result.optimal for result in results)}/{len(results)}"
    times = f"{median(seconds):.2f} s", f"{max(seconds):.2f} s"
    return [name, proven, f"{fmean(gaps):.2f} %", f"{max(gaps):.2f} %", *times]


def _under_total(rng: Generator, patients: int, fleet_share: float) -> Document:
    return {**talarico(rng, patients, fleet_share), "objective": "total"}


SMALL = Proofs(
    "Rauchecker's problems, 10 to 40 incidents",
    "exact",
    {
        name: {f"{name} {n}/{m}": partial(scenario.recipe, incidents=n, units=m) for n, m in SIZES}
        for name, scenario in RAUCHECKER.scenarios.items()
    },
)
LARGE = Proofs(
    "Large rescue problems",
    "auto",
    {
        f"{n:,} incidents, {m} units": {f"city {n}/{m}": partial(city, incidents=n, units=m)}
        for n, m in [(100, 20), (400, 80), (1000, 200)]
    },
)
TOTAL = Proofs(
    "Talarico's problems under the objective total",
    "auto",
    {
        f"{n} patients": {
            f"total {n}/{share:.0%}": partial(_under_total, patients=n, fleet_share=share)
            for share in (0.05, 0.25, 0.5)
        }
        for n in (10, 25, 50)
    },
)
