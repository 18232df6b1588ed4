"""Puts the candidates of all readings in order, and says how sure each is."""

from collections import Counter
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from app.geo.point import Point
from app.geo.search.candidates import ROADS, Candidate, at_nearest_house, candidates
from app.geo.search.entries import Place, rank_of
from app.geo.search.fit import COSTS, Doubt, Fit, Sureness
from app.geo.search.index import Entry, Index
from app.geo.search.localities import rough_km
from app.geo.search.query import Query, Reading

_MOST_READINGS = 40
# By how much a reading, a rival or a listed place may cost more than the best candidate.
_READING_MARGIN, _RIVAL_MARGIN, _LISTED_MARGIN = 1.3, 1.3, 4.5
# Two answers this close together lead a crew to the same spot.
_SAME_SPOT_KM = 0.05
_SAME_SITE_KM = 0.3  # for things of one name, such as a hospital and its helipad
_MOST_NAMESAKES = 3

_REASONS = {
    Doubt.OTHER_LOCALITY: "This is not in {named}.",
    Doubt.ONLY_LOCALITY: "Only the locality was found.",
    Doubt.NO_JUNCTION: "The map has no such junction, so this is one of the streets.",
    Doubt.OTHER_NAME: "The name is not the one given.",
    Doubt.UNKNOWN_WORDS: "“{unknown}” was not found.",
    Doubt.NEXT_LOCALITY: "This is near {named}, not in it.",
    Doubt.OTHER_POSTCODE: "The postcode is not the one given.",
    Doubt.NO_HOUSE: "The map does not have that house number.",
    Doubt.BLOCK: "Only the block is known, not the house.",
    Doubt.NEARBY: "The place is only said to be near this.",
    Doubt.SPELLING: "The spelling differs.",
    Doubt.SEVERAL: "Another place fits too.",
    Doubt.BY_KIND: "Found by its kind, not by a name.",
    Doubt.PARTIAL: "Only part of the name was given.",
}


class Match(NamedTuple):
    place: Place
    sureness: Sureness
    doubts: tuple[Doubt, ...]  # the gravest first
    reason: str  # the gravest doubt in words
    found_as: str  # the road number or other name that found it
    detail: str  # typed words for the crew, such as "flat 3"


def best_matches(index: Index, query: Query, near: Point | None, limit: int) -> list[Match]:
    found = sorted(_gather(index, query, near), key=lambda each: _order(each, near))
    best_of_each = list({each.place: each for each in reversed(found)}.values())
    ranked = sorted(best_of_each, key=lambda each: _order(each, near))
    matches: dict[Place, Match] = {}
    for candidate in _varied(ranked):
        if len(matches) == limit or candidate.fit.cost > ranked[0].fit.cost + _LISTED_MARGIN:
            break
        fit = candidate.fit
        if any(_is_rival(other, candidate) for other in ranked):
            fit += Fit.of(Doubt.SEVERAL)
        if candidate.place.kind in ROADS and candidate.reading.number:
            candidate = at_nearest_house(index, candidate)
        matches.setdefault(candidate.place, _match(candidate, fit, query.detail))
    return list(matches.values())


def _gather(index: Index, query: Query, near: Point | None) -> Iterator[Candidate]:
    least = inf
    # The more parts a reading finds in the words, the likelier it is, so those go first.
    for reading in sorted(query.readings[:_MOST_READINGS], key=_promise):
        if reading.fit.cost > least + _READING_MARGIN:
            continue
        found = None
        if reading.fit.cost + COSTS[Doubt.PARTIAL] >= least:
            # No slip could win any more. Look for slips only as rivals of an exact winner.
            found = list(candidates(index, reading._replace(is_as_typed=False), near))
        if found is None or any(each.fit.cost < least for each in found):
            found = list(candidates(index, reading, near))
        least = min([least, *(each.fit.cost for each in found)])
        yield from found
    # Rather the middle of the locality that was named than a namesake in another.
    named = next((each for each in query.readings if each.localities), None)
    if named and least > COSTS[Doubt.ONLY_LOCALITY] and named.fit.cost < COSTS[Doubt.NEXT_LOCALITY]:
        for name, centre in named.localities[0].centres:
            entry = Entry(Place(name, "locality", centre), 0, None, None, None)
            yield Candidate(entry, Fit.of(Doubt.ONLY_LOCALITY) + named.fit, named)


def _promise(reading: Reading) -> float:
    parts = bool(reading.cross_street) + bool(reading.number) + len(reading.localities)
    return reading.fit.cost - 0.5 * parts


def _order(candidate: Candidate, near: Point | None) -> tuple[float, int, float]:
    place = candidate.place
    if Doubt.BY_KIND in candidate.fit.doubts and candidate.reading.localities:
        near = candidate.reading.localities[0].centres[0][1]
    km = rough_km(near, place.point) if near else 0
    return round(candidate.fit.cost, 2), rank_of(place.kind), km


def _varied(ranked: list[Candidate]) -> list[Candidate]:
    """A long street has an entry in each locality, and must not fill the list."""
    seen = Counter[tuple[str, str]]()

    def cost(candidate: Candidate) -> float:
        seen[key := (candidate.place.name, candidate.place.town)] += 1
        return round(candidate.fit.cost, 2) + (seen[key] >= _MOST_NAMESAKES)

    return sorted(ranked, key=cost)


def _is_rival(other: Candidate, candidate: Candidate) -> bool:
    """Whether the caller could as well have meant the other, which is somewhere else."""
    if other.fit.cost > candidate.fit.cost + _RIVAL_MARGIN:
        return False
    place, own = other.place, candidate.place
    added = other.fit.doubts - candidate.fit.doubts
    if other.fit.cost > candidate.fit.cost and added & {Doubt.PARTIAL, Doubt.BY_KIND}:
        return False  # a whole name is not in doubt because longer ones contain it
    if Doubt.OTHER_LOCALITY in added:
        return False
    if (km := rough_km(place.point, own.point)) <= _SAME_SPOT_KM:
        return False
    if Doubt.NO_HOUSE in added:
        # Maps lack many houses, so the same street in another town may have this number too.
        return place.town != own.town
    if place.name == own.name and place.kind != own.kind and km <= _SAME_SITE_KM:
        return False
    if own.kind == "street" and place.kind in ("bridge", "tunnel", "bus_stop", "pedestrian"):
        return place.town != own.town or place.name != own.name  # these take a street's name
    return True


def _match(candidate: Candidate, fit: Fit, detail: str) -> Match:
    reading, place = candidate.reading, candidate.place
    doubts = tuple(doubt for doubt in Doubt if doubt in fit.doubts)
    missed = [each for each in reading.localities if each.fit(place).doubts]
    named = missed[0].centres[0][0] if missed else ""
    reason = _REASONS[doubts[0]] if doubts else ""
    reason = reason.format(named=named, unknown=" ".join(reading.unknown))
    is_other_name = candidate.found_as and not place.name.startswith(candidate.found_as)
    found_as = candidate.found_as if is_other_name else ""
    return Match(place, fit.sureness, doubts, reason, found_as, detail)
