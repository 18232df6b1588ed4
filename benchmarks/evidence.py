"""What planning gains over whole events: the tables of docs/evidence.md.

Run it as `.venv/bin/python benchmarks/evidence.py`. Each event is what `turnout simulate` plays.
"""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from multiprocessing import get_context
from operator import itemgetter
from pathlib import Path
from statistics import fmean
from typing import Any

from scipy.stats import sem, t

import solvers
from app.exercise.scenarios import SCENARIOS
from app.exercise.schemas import NewExercise
from app.exercise.simulation import simulator

KEYS = ("seed", "scenario", "estimate_error")
METHODS = ("auto", "greedy")
COLUMNS = {
    "severity_5_wait": "Severity 5, first unit",
    "severity_5_completion": "Severity 5, completed",
    "red_wait": "Red, handed over",
    "longest_wait": "Longest wait",
    "next_stop_changes": "Next stop changed",
}

Setting = dict[str, Any]
# A setting, and its outcome under each method.
Event = dict[str, Any]


def play(batch: Sequence[Setting]) -> list[Event]:
    with simulator() as machine:
        return [
            setting
            | {
                method: machine.run(NewExercise(**setting), method).model_dump()
                for method in METHODS
            }
            for setting in batch
        ]


def play_all(settings: Sequence[Setting], jobs: int) -> Iterator[Event]:
    # Events of one scenario and seed share their travel times, which are cached.
    alike = groupby(settings, itemgetter("scenario", "seed"))
    batches = [list(batch) for _, batch in alike]
    if batches:
        solvers.warm_up()
    with get_context("spawn").Pool(jobs) as pool:
        for done, events in enumerate(pool.imap_unordered(play, batches), 1):
            print(f"{done} of {len(batches)}", end="\r", file=sys.stderr)
            yield from events


def harm_cells(events: Sequence[Event]) -> list[str]:
    saved = [100 * (1 - each["auto"]["harm"] / each["greedy"]["harm"]) for each in events]
    margin = t.ppf(0.975, len(saved) - 1) * sem(saved) if len(saved) > 1 else float("nan")
    unavoidable = fmean(each["greedy"]["least_harm"] / each["greedy"]["harm"] for each in events)
    return [
        both(events, "harm", ",.0f"),
        f"{fmean(saved):.1f} ± {margin:.1f} %",
        f"{min(saved):.0f} to {max(saved):.0f} %",
        f"{100 * unavoidable:.0f} %",
    ]


def wait_cells(events: Sequence[Event]) -> list[str]:
    return [both(events, field, ".0f") for field in COLUMNS]


def both(events: Sequence[Event], field: str, style: str) -> str:
    """The mean for `auto`, and for `greedy`."""
    present = [each for each in events if each["auto"][field] is not None]
    means = (fmean(each[method][field] for each in present) for method in METHODS)
    return " / ".join(format(mean, style) for mean in means) if present else "-"


def print_tables(events: Sequence[Event]) -> None:
    groups: dict[tuple[str, float], list[Event]] = {}
    for event in events:
        groups.setdefault((event["scenario"], event["estimate_error"]), []).append(event)
    harm_columns = ["Harm", "Less harm", "Over the seeds", "Unavoidable"]
    for columns, cells in ((harm_columns, harm_cells), (list(COLUMNS.values()), wait_cells)):
        print("\n| Scenario | Estimates |", " | ".join(columns), "|")
        print("|---|---|" + "--:|" * len(columns))
        for (name, error), group in groups.items():
            estimates = f"{error * 100:.0f} % off" if error else "exact"
            print(f"| {SCENARIOS[name].name} | {estimates} |", " | ".join(cells(group)), "|")
    print(f"\n{len(events)} events, each played twice.")
    for field in ("unfinished", "deadlines_missed"):
        totals = (sum(each[method][field] for each in events) for method in METHODS)
        print(f"{field}:", " / ".join(map(str, totals)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", nargs="+", choices=SCENARIOS, default=list(SCENARIOS))
    parser.add_argument("--errors", nargs="+", type=float, default=[0, 0.3, 0.6])
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=20, help="how many")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--results", type=Path, help="JSON lines to add to, and to resume from")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    wanted = list(product(seeds, options.scenarios, options.errors))
    is_resumed = options.results and options.results.exists()
    saved = options.results.read_text().splitlines() if is_resumed else []
    events = {itemgetter(*KEYS)(event): event for event in map(json.loads, saved)}
    missing = [dict(zip(KEYS, key, strict=True)) for key in wanted if key not in events]
    for event in play_all(missing, options.jobs):
        events[itemgetter(*KEYS)(event)] = event
        if options.results:
            with options.results.open("a") as file:
                print(json.dumps(event), file=file)
    print_tables([events[key] for key in wanted])


if __name__ == "__main__":
    main()
