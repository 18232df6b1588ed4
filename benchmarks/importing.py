"""Time `turnout import` on generated files: python benchmarks/importing.py [--rows N]

Each figure is the whole command, start-up included, on a new SQLite database. The exit status is 1
if any case takes longer than a millisecond a row, or ten seconds, whichever is more.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from openpyxl import Workbook

from app.exchange.reading.limits import MAX_ROWS

Rows = list[dict[str, Any]]

TURNOUT = Path(sys.executable).with_name("turnout")
NEEDS = ("fire", "fire:2 medical", "search, debris", "police", "utilities")
START = datetime(2024, 1, 1, tzinfo=UTC)


def calls(count: int, seed: int, status: str = "open") -> Rows:
    """The same references for every seed, and otherwise different values."""
    draw = random.Random(seed)
    return [
        {
            "Call number": f"C{number:06}",
            "Type": draw.choice(("Fire", "Collapse", "Gas leak")),
            "Latitude": round(draw.uniform(47.5, 47.7), 6),
            "Longitude": round(draw.uniform(-122.4, -122.2), 6),
            "Severity": draw.randint(1, 5),
            "Needs": draw.choice(NEEDS),
            "Received": f"{START + timedelta(minutes=draw.randrange(10**5)):%m/%d/%Y %I:%M %p}",
            "Address": f"{draw.randint(1, 999)} Mill Street",
            "Status": status,
        }
        for number in range(count)
    ]


def write_csv(path: Path, rows: Rows) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def write_xlsx(path: Path, rows: Rows) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for cells in (rows[0], *(row.values() for row in rows)):
        sheet.append(list(cells))
    book.save(path)


def write_geojson(path: Path, rows: Rows) -> None:
    features = [
        {
            "type": "Feature",
            "properties": row,
            "geometry": {"type": "Point", "coordinates": [row["Longitude"], row["Latitude"]]},
        }
        for row in rows
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def write_kml(path: Path, rows: Rows) -> None:
    placemarks = (
        "<Placemark><ExtendedData>"
        + "".join(f'<Data name="{key}"><value>{value}</value></Data>' for key, value in row.items())
        + f"</ExtendedData><Point><coordinates>{row['Longitude']},{row['Latitude']}</coordinates>"
        "</Point></Placemark>"
        for row in rows
    )
    path.write_text(f"<kml><Document>{''.join(placemarks)}</Document></kml>")


def run(file: Path, slug: str) -> tuple[float, float, str]:
    """Wall seconds, processor seconds, and the command's last line."""
    command = [TURNOUT, "import", "incidents", file, "--operation", slug, "--create"]
    environment = os.environ | {"TURNOUT_DATA_DIR": str(file.parent), "TURNOUT_DATABASE_URL": ""}
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    wall, processor = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
    return wall, processor, (done.stderr if done.returncode else done.stdout).splitlines()[-1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000)
    count = parser.parse_args().rows
    first = calls(count, seed=1)
    cases: list[tuple[str, str, Callable[[Path, Rows], None], Rows]] = [
        ("CSV", "csv", write_csv, first),
        ("CSV again, unchanged", "csv", write_csv, first),
        ("CSV again, every row changed", "csv", write_csv, calls(count, seed=2)),
        ("CSV, every call closed", "closed", write_csv, calls(count, seed=1, status="closed")),
        ("xlsx", "xlsx", write_xlsx, first),
        ("GeoJSON", "geojson", write_geojson, first),
        ("KML", "kml", write_kml, first),
        ("CSV over the row limit", "refused", write_csv, first[:1] * (4 * MAX_ROWS)),
    ]
    slowest = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, slug, write, rows in cases:
            write(file := Path(folder) / slug, rows)
            wall, processor, outcome = run(file, slug)
            slowest = max(slowest, wall)
            outcome = outcome.replace(f"{file}: ", "")
            print(f"{name:<30}{wall:6.1f} s ({processor:4.1f} s CPU)  {outcome}", flush=True)
    return int(slowest > max(10, count / 1000))


if __name__ == "__main__":
    sys.exit(main())
