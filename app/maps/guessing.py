"""A position for words that name no one place, such as "behind the sawmill near Triesen"."""

import re
from collections.abc import Iterator

from app.core.errors import Invalid
from app.geo.point import Point
from app.geo.search.entries import SETTLEMENTS
from app.maps.locating import find_locations, middle_of
from app.operations.context import OperationContext

MOST_WORDS = 16
LONGEST_NAME_WORDS = 3
MATCHES_TRIED = 8


def best_guess(ctx: OperationContext, text: str) -> Point:
    """The best match; else a place whose whole name is in the text; else the operation's middle."""
    if found := find_locations(ctx, text[:200], 1).items:
        return Point(found[0].lat, found[0].lon)
    named = [
        place
        for phrase in _phrases(text)
        for place in find_locations(ctx, phrase, MATCHES_TRIED).items
        if _words(place.name) == phrase.split()
    ]
    villages = {place.name for place in named if place.kind in SETTLEMENTS}
    # A street counts only if it lies in the village that the caller named.
    for place in sorted(named, key=lambda each: each.kind in SETTLEMENTS):
        if not villages or place.name in villages or place.locality in villages:
            return Point(place.lat, place.lon)
    if middle := middle_of(ctx):
        return middle
    cause = "is needed, with lon: there is no map or other record to guess the place from"
    raise Invalid("lat", cause)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def _phrases(text: str) -> Iterator[str]:
    """Runs of words, the longest first."""
    words = _words(text)[:MOST_WORDS]
    for length in range(LONGEST_NAME_WORDS, 0, -1):
        for start in range(len(words) - length + 1):
            yield " ".join(words[start : start + length])
