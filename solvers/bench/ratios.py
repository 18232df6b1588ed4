"""The papers' tables of heuristics over optima, measured again and set beside theirs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import fmean

from solvers.bench.families import Document, rauchecker, schryen
from solvers.bench.suite import Options, Result, Table, Trial

SIZES = [
    (incidents, units) for incidents in (10, 20, 30, 40) for units in range(10, incidents + 1, 10)
]


@dataclass(frozen=True)
class Scenario:
    recipe: Callable[..., Document]
    published: Mapping[str, Sequence[float]]
    """The paper's mean ratio for each method, at each of the sizes."""


@dataclass(frozen=True)
class Ratios:
    title: str
    scenarios: Mapping[str, Scenario]

    def trials(self, options: Options) -> Iterator[Trial]:
        for name, scenario in self.scenarios.items():
            for (incidents, units), instance in product(SIZES, range(options.instances)):
                recipe = partial(scenario.recipe, incidents=incidents, units=units)
                for method in ("auto", *scenario.published):
                    family = f"{name} {incidents}/{units}"
                    yield Trial(family, instance, recipe, method, options.time_limit)

    def table(self, results: Sequence[Result]) -> Table:
        columns = [(name, m) for name, s in self.scenarios.items() for m in s.published]
        best = {result[:2]: result for result in results if result.method == "auto"}
        rows = []
        for row, (incidents, units) in enumerate(SIZES):
            size = f"{incidents}/{units}"
            cells = []
            for name, method in columns:
                own = [r for r in results if (r.family, r.method) == (f"{name} {size}", method)]
                ratio = fmean(result.objective / best[result[:2]].objective for result in own)
                cells.append(f"{ratio:.2f} ({self.scenarios[name].published[method][row]:.2f})")
            proofs = [result.optimal for result in best.values() if result.family.endswith(size)]
            rows.append([size, *cells, f"{sum(proofs)}/{len(proofs)}"])
        header = ["Size", *(f"{method} {name}" for name, method in columns), "Proven"]
        return Table(f"{self.title}: mean ratio to the optimum, ours (theirs)", header, rows)


SCHRYEN = Ratios(
    "Schryen et al. 2015, Table 2",
    {
        "set 1": Scenario(
            partial(schryen, distribution=1),
            {
                "greedy": (1.33, 1.29, 1.65, 1.29, 1.76, 2.17, 2.07, 1.73, 1.96, 2.37),
                "sched": (1.02, 1.04, 1.06, 1.03, 1.03, 1.02, 1.48, 1.03, 1.04, 1.03),
            },
        ),
        "set 2": Scenario(
            partial(schryen, distribution=2),
            {
                "greedy": (1.09, 1.15, 1.32, 1.15, 1.30, 1.43, 1.76, 1.37, 1.45, 1.55),
                "sched": (1.03, 1.04, 1.04, 1.03, 1.07, 1.05, 1.55, 1.03, 1.04, 1.04),
            },
        ),
    },
)
RAUCHECKER = Ratios(
    "Rauchecker and Schryen 2019, Tables F.13 to F.16",
    {
        "specialised low travel": Scenario(
            partial(rauchecker, offer_chance=0.2, travel_intensity=1),
            {"sched": (1.176, 1.221, 1.203, 1.259, 1.241, 1.272, 1.253, 1.249, 1.229, 1.229)},
        ),
        "specialised high travel": Scenario(
            partial(rauchecker, offer_chance=0.2, travel_intensity=4.25),
            {"sched": (1.167, 1.228, 1.232, 1.315, 1.294, 1.309, 1.283, 1.284, 1.308, 1.260)},
        ),
        "versatile low travel": Scenario(
            partial(rauchecker, offer_chance=0.4, travel_intensity=1),
            {"sched": (1.299, 1.468, 1.306, 1.498, 1.469, 1.345, 1.545, 1.421, 1.409, 1.302)},
        ),
        "versatile high travel": Scenario(
            partial(rauchecker, offer_chance=0.4, travel_intensity=4.25),
            {"sched": (1.361, 1.463, 1.364, 1.504, 1.483, 1.440, 1.556, 1.462, 1.460, 1.391)},
        ),
    },
)
