"""The localities that a caller may name, and whether a place lies in one."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from math import cos, hypot, radians
from typing import NamedTuple

from rapidfuzz.distance import OSA

from app.geo.plane import METRES_PER_DEGREE
from app.geo.point import Point, wrap_longitude
from app.geo.search import vocabulary as known
from app.geo.search.entries import Place
from app.geo.search.fit import PERFECT, Doubt, Fit, misspelt
from app.geo.search.names import Words, name_of, parse_name, split_words, without_umlaut_spellings
from app.geo.search.spellings import Spellings

# A place this close to a locality's centre may be said to be in it, though it is not.
_NEXT_TO_KM = 2.5
_IN_WIDER_AREA = Fit(0.02)
_NEXT_TO, _ELSEWHERE = Fit.of(Doubt.NEXT_LOCALITY), Fit.of(Doubt.OTHER_LOCALITY)


class Locality(NamedTuple):
    """All localities that some typed words may mean: names repeat, and a beginning fits many."""

    names: frozenset[str]
    centres: tuple[tuple[str, Point], ...]

    def fit(self, place: Place) -> Fit:
        if place.locality in self.names or place.name in self.names:
            return PERFECT
        if place.town in self.names or not self.names.isdisjoint(place.areas):
            return _IN_WIDER_AREA
        is_close = any(rough_km(place.point, centre) <= _NEXT_TO_KM for _, centre in self.centres)
        return _NEXT_TO if is_close else _ELSEWHERE


class Localities:
    def __init__(self, centres: Iterable[tuple[str, str, Point]]) -> None:
        """Each is a name, the text that finds it, and its centre."""
        self._by_key = defaultdict[str, list[tuple[str, Point]]](list)
        for name, text, centre in centres:
            parsed = name_of(text)
            self._by_key[parsed.spelled].append((name, centre))
            if (short := _short(split_words(text))) != parsed.spelled:
                self._by_key[short].append((name, centre))
        self._keys = sorted(self._by_key)
        self._spellings = Spellings(self._keys)

    def find(self, words: Words) -> tuple[Locality, Fit] | None:
        key = parse_name(words).spelled
        for exact in (key, _short(words), parse_name(without_umlaut_spellings(words)).spelled):
            if exact in self._by_key:
                return self._locality([exact]), PERFECT
        if len(key) < 3 or words[-1] in known.STREET_TYPES or "&" in words:
            return None
        at = bisect_left(self._keys, key)
        if begun := [each for each in self._keys[at : at + 10] if each.startswith(key)]:
            return self._locality(begun), Fit.of(Doubt.PARTIAL)
        if parse_name(words).digits:
            return None
        allowed = 0 if len(key) < 4 else 1 if len(key) < 12 else 2
        edits = {each: OSA.distance(key, each) for each in self._spellings.close_to(key, allowed)}
        if not edits:
            return None
        least = min(edits.values())
        return self._locality(each for each in edits if edits[each] == least), misspelt(least)

    def _locality(self, keys: Iterable[str]) -> Locality:
        centres = tuple(centre for key in keys for centre in self._by_key[key])
        return Locality(frozenset(name for name, _ in centres), centres)


def rough_km(a: Point, b: Point) -> float:
    """Good within a region, and quick enough to call for thousands of candidates."""
    east = wrap_longitude(a.lon - b.lon) * cos(radians(a.lat))
    return hypot(a.lat - b.lat, east) * METRES_PER_DEGREE / 1000


def _short(words: Words) -> str:
    return parse_name(tuple(known.SHORT_FORMS.get(word, word) for word in words)).spelled
