"""The suites by name, and the files that a run leaves."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

from solvers.bench import comparisons, plot, proofs, quality, ratios
from solvers.bench.suite import Result, Suite

SUITES: dict[str, Suite] = {
    "rescue": quality.RESCUE,
    "ambulance": quality.AMBULANCE,
    "schryen": ratios.SCHRYEN,
    "rauchecker": ratios.RAUCHECKER,
    "single": quality.SINGLE,
    "wex2014": comparisons.WEX_2014,
    "wex2013": comparisons.WEX_2013,
    "talarico": comparisons.TALARICO,
    "proofs": proofs.SMALL,
    "large": proofs.LARGE,
    "total": proofs.TOTAL,
}


def write(folder: Path, results: Mapping[str, Sequence[Result]]) -> list[Path]:
    """Write every result, the tables and, for suites that have one, the plot."""
    rows, tables, picture = folder / "results.csv", folder / "tables.md", folder / "quality.svg"
    with rows.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["suite", *Result._fields])
        writer.writerows([name, *result] for name, own in results.items() for result in own)
    sections = [SUITES[name].table(own).markdown() for name, own in results.items()]
    tables.write_text("\n".join(sections), encoding="utf-8")
    panels = {
        suite.name: quality.curves(own)
        for name, own in results.items()
        if isinstance(suite := SUITES[name], quality.Quality)
    }
    if not panels:
        return [rows, tables]
    picture.write_text(plot.draw(panels), encoding="utf-8")
    return [rows, tables, picture]
