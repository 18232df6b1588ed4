"""Finds the places that one reading of the typed text could mean."""

import re
from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

from app.geo.point import Point
from app.geo.search import vocabulary as known
from app.geo.search.entries import Place
from app.geo.search.fit import PERFECT, Doubt, Fit
from app.geo.search.index import Entry, Index, NameFit
from app.geo.search.localities import rough_km
from app.geo.search.names import Words
from app.geo.search.query import Reading

# How far a house may be from the number asked for, and from its street's entry, to stand in.
NEIGHBOUR_NUMBERS, NEIGHBOUR_KM = 50, 3
_BLOCK_NUMBERS = 100
# Names that fit this much worse than the best are not looked up.
_NAME_MARGIN = 2.7
_ENOUGH_ENTRIES = 250
ROADS = ("street", "bridge", "tunnel")


class Candidate(NamedTuple):
    entry: Entry
    fit: Fit
    reading: Reading
    found_as: str = ""  # the name that fitted, which may be another than the entry's own

    @property
    def place(self) -> Place:
        return self.entry.place


def candidates(index: Index, reading: Reading, near: Point | None) -> Iterator[Candidate]:
    if reading.localities:
        centres = [centre for _, centre in reading.localities[0].centres]
        near = min(centres, key=lambda centre: rough_km(centre, near or centre))
    loosely = reading.is_as_typed
    if reading.number and len("".join(reading.name)) < 3:  # B 8 is no house in any Boulevard
        loosely = False
    if reading.cross_street:
        found = _junctions(index, reading, near)
    elif reading.number:
        found = _houses(index, reading, near, loosely)
    else:
        found = _named(index, reading, near, loosely)
    for entry, fit, found_as in found:
        yield Candidate(entry, fit + reading.fit + _locality_fit(reading, entry), reading, found_as)


def at_nearest_house(index: Index, street: Candidate) -> Candidate:
    """The map lacks the house. One with nearly its number is closer than mid-street."""
    reading, entry = street.reading, street.entry
    number = _leading_number(reading.number)
    low, high = number - NEIGHBOUR_NUMBERS, number + NEIGHBOUR_NUMBERS
    if reading.is_block:
        low, high, number = number, number + _BLOCK_NUMBERS - 1, number + _BLOCK_NUMBERS // 2
    houses = [
        house
        for house in index.houses_between(entry.name_id, low, high, entry.place.point)
        if rough_km(house.place.point, entry.place.point) <= NEIGHBOUR_KM
        and house.place.town == entry.place.town
        and _locality_fit(reading, house).doubts <= _locality_fit(reading, entry).doubts
    ]
    if not houses:
        return street
    house = min(houses, key=lambda each: abs((each.number or 0) - number))
    if reading.is_block:
        house = entry._replace(place=house.place._replace(name=entry.place.name, kind="street"))
    return street._replace(entry=house)


_Found = Iterator[tuple[Entry, Fit, str]]


def _locality_fit(reading: Reading, entry: Entry) -> Fit:
    fit = PERFECT
    for locality in reading.localities:
        fit += locality.fit(entry.place)
    if reading.postcode:
        own = [area for area in entry.place.areas if area.isdigit()]
        if own and reading.postcode not in own:
            fit += Fit.of(Doubt.OTHER_POSTCODE)
    return fit


def _best_names(index: Index, words: Words, loosely: bool) -> dict[int, NameFit]:
    names = index.names(words, loosely)
    least = min((name.fit.cost for name in names.values()), default=0)
    return {key: name for key, name in names.items() if name.fit.cost <= least + _NAME_MARGIN}


def _called(index: Index, words: Words, near: Point | None, loosely: bool) -> _Found:
    count = 0
    for name_id, (text, fit) in _best_names(index, words, loosely).items():
        for entry in index.called(name_id, near):
            count += 1
            # A bus stop is often called "Ashby, Mill Road", and the street is meant.
            second_best = 0.05 * (text != entry.place.name) + 0.2 * (entry.place.kind == "bus_stop")
            yield entry, fit + Fit(second_best), text
        if count > _ENOUGH_ENTRIES:
            return


def _named(index: Index, reading: Reading, near: Point | None, loosely: bool) -> _Found:
    words = tuple(dropwhile(known.BEFORE_KIND.__contains__, reading.name)) or reading.name
    kinds = _kinds(words)
    for entry in index.of_kind(kinds, near) if kinds else ():
        yield entry, Fit.of(Doubt.BY_KIND), ""
    for entry, fit, text in _called(index, reading.name, near, loosely):
        if entry.place.kind not in kinds:  # those are listed by distance, whatever their names
            yield entry, fit, text
    # A kind and a name, as in "church St Gallus" or "Adler hotel".
    for kind, name in ((words[0], words[1:]), (words[-1], words[:-1])):
        if name and kind in known.KINDS:
            for entry, fit, text in _called(index, name, near, loosely):
                if entry.place.kind in known.KINDS[kind]:
                    yield entry, fit + Fit(0.2), text


def _is_only_a_type(words: Words) -> bool:
    """Such as "Road", which would otherwise count as part of the name of every road."""
    return all(word in known.STREET_TYPES for word in words)


def _kinds(words: Words) -> tuple[str, ...]:
    word = "".join(words)
    singulars = (word, word.removesuffix("s"), word.removesuffix("es"), word.removesuffix("n"))
    return next((known.KINDS[each] for each in singulars if each in known.KINDS), ())


def _street_names(index: Index, words: Words, loosely: bool) -> dict[int, NameFit]:
    """With the roads' own names for road numbers, since houses and junctions go by those."""
    names = _best_names(index, words, loosely and not _is_only_a_type(words))
    own = {own_id: names[name_id] for name_id, own_id in index.own_names(names)}
    for name_id, name in own.items():
        if name_id not in names or name.fit.cost + 0.05 < names[name_id].fit.cost:
            names[name_id] = NameFit(name.text, name.fit + Fit(0.05))
    return names


def _houses(index: Index, reading: Reading, near: Point | None, loosely: bool) -> _Found:
    if not reading.is_block:
        number = _leading_number(reading.number)
        for name_id, (_, fit) in _street_names(index, reading.name, loosely).items():
            for house in index.houses(name_id, number, near):
                # 12a is next door to 12, and so a better stand-in than the street.
                next_door = Fit(0.8, frozenset([Doubt.NO_HOUSE]))
                yield house, fit if house.house == reading.number else fit + next_door, ""
    missing = Fit.of(Doubt.BLOCK if reading.is_block else Doubt.NO_HOUSE)
    for entry, fit, text in _called(index, reading.name, near, loosely):
        yield entry, fit + missing + Fit(0 if entry.place.kind == "street" else 0.5), text


def _junctions(index: Index, reading: Reading, near: Point | None) -> _Found:
    streets = _street_names(index, reading.name, reading.is_as_typed)
    others = _street_names(index, reading.cross_street, reading.is_as_typed)
    met = index.junctions(streets, others)
    for entry in met:
        ids = entry.name_id, entry.cross_id or 0
        pairs = [(a, b) for a, b in (ids, ids[::-1]) if a in streets and b in others]
        fits = (streets[a].fit + others[b].fit for a, b in pairs)
        yield entry, min(fits, key=lambda fit: fit.cost), ""
    if reading.is_as_typed and not met:
        for later, words in enumerate((reading.name, reading.cross_street)):
            for entry, fit, text in _called(index, words, near, not _is_only_a_type(words)):
                if entry.place.kind in ROADS:
                    yield entry, fit + Fit.of(Doubt.NO_JUNCTION) + Fit(0.05 * later), text


def _leading_number(house: str) -> int:
    return int(re.split(r"\D", house)[0])
