"""How often place search puts the right place first, and how long a suggestion takes.

python benchmarks/places.py region.osm.pbf ...   # 500 mangled places of each extract
python benchmarks/places.py --large              # a generated map of 250,000 junctions
"""

import argparse
import re
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

from place_typing import typed

from app.geo.bundle import PLACES
from app.geo.importer import build_bundle
from app.geo.places import Place, Places, write_places
from app.geo.point import Point, distance_km

KINDS = ("address", "street", "junction")
SAME_SPOT_KM = 0.05
GRID, VILLAGE_GRID = 500, 10


def is_right(found: Place, meant: Place) -> bool:
    """A street has no one point, and two streets may meet twice, so the town decides for those."""
    if meant.kind != "street" and distance_km(found.point, meant.point) <= SAME_SPOT_KM:
        # Where a street changes its name, one junction has several.
        return found.name == meant.name or found.kind == meant.kind == "junction"
    if meant.kind == "address":
        return False
    return (found.name, found.town) == (meant.name, meant.town)


def questions(places: Places, count: int, random: Random) -> list[tuple[str, Place]]:
    """The caller names the town if the street is in several, and otherwise half of the time."""
    by_kind = [places.of_kind(kind) for kind in KINDS]
    towns = defaultdict(set)
    for place in places.of_kind("street"):
        towns[place.name].add(place.town)
    asked = []
    for turn in range(count):
        place = random.choice(by_kind[turn % len(KINDS)] or by_kind[1])
        streets, number = place.name.split(" & "), ""
        if house := place.kind == "address" and re.fullmatch(r"(.+?) (\d.*)", place.name):
            streets, number = [house[1]], house[2]
        is_named = all(len(towns[street]) > 1 for street in streets) or random.random() < 0.5
        asked.append((typed(streets, number, place.town if is_named else "", random), place))
    return asked


def measure(label: str, places: Places, options: argparse.Namespace) -> None:
    asked = questions(places, options.count, Random(options.seed))
    started = time.process_time()
    places.find("a")
    loading = time.process_time() - started
    tally, times = Counter[str](), []
    for text, meant in asked:
        for end in (len(text) // 4, len(text) // 2, len(text)):  # suggestions come while typing
            started = time.process_time()
            found = places.find(text[:end], near=asked[0][1].point)
            times.append(1000 * (time.process_time() - started))
        right = bool(found) and is_right(found[0].place, meant)
        sure = bool(found) and found[0].sureness == "sure"
        tally.update(right=right, sure=sure, wrong_and_sure=sure and not right)
        if options.misses and not right:
            first = [(each.place.name, each.place.town, each.sureness.value) for each in found[:1]]
            print(f"  {text!r} meant {meant.name}, {meant.town}; found {first}")
    print(
        f"{label}: right first {tally['right'] / len(asked):.1%} of {len(asked)}, "
        f"sure {tally['sure'] / len(asked):.0%}, wrong and sure {tally['wrong_and_sure']}. "
        f"Processor time: median {statistics.median(times):.1f} ms, "
        f"99th percentile {statistics.quantiles(times, n=100)[-1]:.0f} ms, "
        f"slowest {max(times):.0f} ms, first search {loading:.2f} s"
    )


def large_map(random: Random) -> list[Place]:
    """2,500 villages of 100 junctions and 80 houses. A fifth of their street names are common."""

    def word() -> str:
        syllables = (random.choice("bdfghklmnprstw") + random.choice("aeiou") for _ in range(3))
        return ("".join(syllables) + random.choice("lnrst")).title()

    def street() -> str:
        return word() + random.choice(["strasse", "weg", " Road", " Street", " Avenue"])

    common, places = [street() for _ in range(40)], []
    for village in range((GRID // VILLAGE_GRID) ** 2):
        row, column = (VILLAGE_GRID * each for each in divmod(village, GRID // VILLAGE_GRID))
        town, names = word(), random.sample(common, 4) + [street() for _ in range(16)]
        random.shuffle(names)
        entries = [(town, "village", 5, 5), (f"{word()} Church", "place_of_worship", 4, 4)]
        for at in range(VILLAGE_GRID):
            across = names[VILLAGE_GRID:]
            entries += [(names[at], "street", at, 5), (across[at], "street", 5, at)]
            entries += [
                (f"{names[at]} & {each}", "junction", at, x) for x, each in enumerate(across)
            ]
            entries += [(f"{names[at]} {number}", "address", at, number) for number in range(1, 9)]
        for name, kind, y, x in entries:
            point = Point(47 + (row + y) * 0.002, 9 + (column + x) * 0.003)
            places.append(Place(name, kind, point, town, town=town))
    return places


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extracts", nargs="*", type=Path)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", action="store_true", help="list what was not found first")
    options = parser.parse_args()
    for extract in options.extracts:
        with tempfile.TemporaryDirectory() as folder:
            build_bundle(extract, Path(folder))
            measure(extract.name, Places(Path(folder, PLACES)), options)
    if options.large:
        with tempfile.TemporaryDirectory() as folder:
            write_places(Path(folder, PLACES), large_map(Random(options.seed)))
            measure("250,000 junctions", Places(Path(folder, PLACES)), options)


if __name__ == "__main__":
    main()
