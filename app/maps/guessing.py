"""A position for words that name no one place, such as "behind the sawmill near Triesen"."""

import re

from app.core.errors import Invalid
from app.geo.places import Places
from app.geo.point import Point, distance_km
from app.maps.locating import find_locations, middle_of
from app.maps.service import bundle_of
from app.operations.context import OperationContext

MOST_WORDS = 40
LONGEST_NAME_WORDS = 3
# Every writer waits meanwhile, so the map is searched only this often.
MOST_SEARCHES = 12
# A run of words that begins or ends with a shorter one, such as "by the", is seldom a name.
SHORTEST_WORD = 4


def best_guess(ctx: OperationContext, text: str) -> Point:
    """The best match; else a village or street that the text names; else the operation's middle."""
    if found := find_locations(ctx, text, 1).items:
        return Point(found[0].lat, found[0].lon)
    bundle, middle = bundle_of(ctx), middle_of(ctx)
    if middle is None:
        cause = "is needed, with lon: there is no map or other record to guess the place from"
        raise Invalid("lat", cause)
    return (_named_in(bundle.places, text, middle) if bundle else None) or middle


def _named_in(places: Places, text: str, near: Point) -> Point | None:
    """A village is the safer guess, since street names repeat."""
    runs = _runs_of_words(text)
    for run in runs:
        if centres := places.locality(" ".join(run)):
            return min(centres, key=lambda centre: distance_km(centre, near))
    likely = [run for run in runs if min(len(run[0]), len(run[-1])) >= SHORTEST_WORD]
    for run in likely[:MOST_SEARCHES]:
        for place in places.search(" ".join(run), near):
            if _words(place.name) == run:
                return place.point
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def _runs_of_words(text: str) -> list[list[str]]:
    """The longest first."""
    words = _words(text)[:MOST_WORDS]
    return [
        words[start : start + length]
        for length in range(LONGEST_NAME_WORDS, 0, -1)
        for start in range(len(words) - length + 1)
    ]
