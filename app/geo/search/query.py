"""Parses typed text into street, house number, junction and locality, in each way that it allows.

"Mill Road 7 Ashby" may be house 7 of Mill Road in Ashby, or a place of that whole name. Only the
map can tell, so every reading is looked up, and each carries the cost of what it assumes.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from app.geo.place_words import MOST_WORDS
from app.geo.search import vocabulary as known
from app.geo.search.fit import PERFECT, Doubt, Fit
from app.geo.search.localities import Locality
from app.geo.search.names import HALF, Words, split_words

_MOST_PARTS, _LONGEST_LOCALITY, _MOST_UNKNOWN = 5, 4, 4
_LONGEST_TEXT = 200
_INDOORS = re.compile(
    r"\b\d+(?:st|nd|rd|th|\.)? (?:floor|stock|og|[eé]tage)\b|\([^)]*\)|(?<=\w) ?#\W*\w+"
    r"|\b(?:apt|apartment|flat|floor|room|suite|unit|whg|wohnung)\b\W*(?:\w*\d\w*|\w\b)",
    re.IGNORECASE,
)
_BLOCK = re.compile(r"(?<=\d)[ -]?(?:block|blk)\b(?: of\b)?", re.IGNORECASE)
_RANGE = re.compile(r"\b(\d+[a-z]?) ?[-–/] ?(\d+[a-z]?)\b", re.IGNORECASE)
_NUMBER_SIGN = re.compile(r"\bn[°º]|№", re.IGNORECASE)
_JOINING_SIGN = re.compile(r"[&/\\@+]")
_NUMBER = re.compile(r"\d{1,6}(?:[a-z]|half|bis|ter)?(?:to\d+[a-z]?)?")
_POSTCODE = re.compile(r"\d{4,6}(?:to\d+)?|[a-z]{1,2}\d[a-z\d]?|\d(?!st|nd|rd|th)[a-z][a-z\d]")
_COUNTRIES = ("usa", "us", "uk")
_NOT_STATES = known.STREET_TYPES.keys() - {"ct", "al", "wy", "ch", "pl"}

FindLocality = Callable[[Words], tuple[Locality, Fit] | None]


class Reading(NamedTuple):
    name: Words
    cross_street: Words = ()
    number: str = ""
    is_block: bool = False
    localities: tuple[Locality, ...] = ()
    postcode: str = ""
    unknown: Words = ()
    # False where the words were split on a chance: such a reading gets no allowance for slips.
    is_as_typed: bool = True
    fit: Fit = PERFECT

    def plus(self, fit: Fit) -> "Reading":
        return self._replace(fit=self.fit + fit)

    def within(self, found: tuple[Locality, Fit]) -> "Reading":
        return self._replace(localities=(*self.localities, found[0])).plus(found[1])

    def ignoring(self, words: Words) -> "Reading":
        cost = Fit.of(Doubt.UNKNOWN_WORDS) + Fit(0.3 * len(words))
        return self._replace(unknown=(*self.unknown, *words)).plus(cost)


class Query(NamedTuple):
    readings: list[Reading]  # the cheapest first
    detail: str  # what a crew needs on arrival and no map knows, such as "flat 3"


def parse_query(text: str, find_locality: FindLocality) -> Query:
    find_locality, text = cache(find_locality), text[:_LONGEST_TEXT]
    details = [found.strip(" ()") for found in _INDOORS.findall(text)]
    # A locality in brackets is no detail: "Mill Road (Ashby)".
    in_brackets = [detail for detail in details if find_locality(split_words(detail))]
    details = [detail for detail in details if detail not in in_brackets]
    text, blocks = _BLOCK.subn(" ", _INDOORS.sub(" ", text))
    parts: list[Words] = []
    for part in [*re.split(r"[,;\n]", text), *in_brackets]:
        words = _words(part)[:MOST_WORDS]
        follows_place = not all(_is_locality(each, find_locality) for each in parts)
        if follows_place and _is_detail(words) and not find_locality(words):
            details.append(part.strip())
        elif len(parts) == 1 and _is_lone_number(parts[0], words):
            parts[0] += words
        elif words:
            parts.append(words)
    parts = parts[:_MOST_PARTS]
    readings = []
    heads = [part for part in parts if not _is_locality(part, find_locality)] or parts
    for at, part in enumerate(parts):
        if part not in heads:
            continue
        start = Reading(part, is_block=bool(blocks), fit=Fit(0.05 * at))
        for other in parts[:at] + parts[at + 1 :]:
            start = _with_other_part(start, other, find_locality)
        for located in _with_localities(start, find_locality):
            for reading in _without_lead_in(located):
                readings += [*_shapes(reading), *_with_unknown_words(reading, find_locality)]
    if len(parts) > 1:  # a name may have a comma of its own
        readings.append(Reading(sum(parts, ())[:MOST_WORDS]))
    if len(heads) == len(parts) == 2:
        readings.append(Reading(parts[0], parts[1], is_as_typed=False, fit=Fit(1.5)))
    readings = [each for each in dict.fromkeys(readings) if each.name]
    return Query(sorted(readings, key=lambda each: each.fit.cost), ", ".join(details))


def number_key(text: str) -> str:
    """A house number in the form that readings have: "723-B" as 723b, "3-7" as 3to7."""
    return "".join(_words(text))


def _words(text: str) -> Words:
    text = _RANGE.sub(r"\1to\2", HALF.sub("half", _NUMBER_SIGN.sub(" ", text)))
    words: list[str] = []
    for piece in _JOINING_SIGN.split(text):
        words += ["&"] * bool(words) + [*split_words(piece)]
    return tuple(words[:-1] if words[-1:] == ["&"] else words)


def _is_detail(words: Words) -> bool:
    is_street = bool(words) and words[-1] in known.STREET_TYPES.keys() - known.DETAIL_WORDS
    return not is_street and not known.DETAIL_WORDS.isdisjoint(words)


def _is_lone_number(first: Words, second: Words) -> bool:
    """As in "12, rue Verte" and "Calle Mayor, 12"."""
    if len(first) == 1 and _NUMBER.fullmatch(first[0]):
        return True
    has_number = any(map(_NUMBER.fullmatch, first))
    return not has_number and len(second) == 1 and len(second[0]) < 5 and second[0][0].isdigit()


def _is_locality(words: Words, find_locality: FindLocality) -> bool:
    found = find_locality(tuple(word for word in words if not _is_postal(word)))
    return found is not None and not found[1].doubts


def _ends_in_locality(words: Words, find_locality: FindLocality) -> bool:
    endings = (find_locality(words[at:]) for at in range(len(words)))
    return any(found and Doubt.PARTIAL not in found[1].doubts for found in endings)


def _is_postal(word: str) -> bool:
    """A postcode, or the short form of a state or country."""
    is_state = len(word) == 2 and word.isalpha() and word not in _NOT_STATES
    return is_state or word in _COUNTRIES or bool(_POSTCODE.fullmatch(word))


def _with_postcode(reading: Reading, words: Words) -> Reading:
    return reading._replace(postcode=next(filter(str.isdigit, words), reading.postcode))


def _with_other_part(reading: Reading, part: Words, find_locality: FindLocality) -> Reading:
    reading = _with_postcode(reading, tuple(filter(_is_postal, part)))
    bare = tuple(word for word in part if not _is_postal(word))
    if not bare:
        return reading
    found = find_locality(part) or find_locality(bare)
    if not found and bare[0] in known.BEFORE_LOCALITY:
        found = find_locality(bare[1:])
    return reading.within(found) if found else reading.ignoring(bare)


def _with_localities(reading: Reading, find_locality: FindLocality) -> Iterator[Reading]:
    """With no comma to say so, a locality may still end the words, or begin them."""
    words = reading.name
    ends = [len(words)]
    while ends[-1] > 1 and _is_postal(words[ends[-1] - 1]):
        ends.append(ends[-1] - 1)
    for end in ends:
        coded = _with_postcode(reading, words[end:])
        if end == len(words) or (words[-1].isdigit() and any(map(_NUMBER.fullmatch, words[:end]))):
            yield coded._replace(name=words[:end]).plus(Fit(0.2 * (len(words) - end)))
        for size in range(1, min(end, _LONGEST_LOCALITY + 1)):
            if found := find_locality(words[end - size : end]):
                rest = words[: end - size]
                yield from _named(coded.within(found), rest)
                if rest[-1] in known.BEFORE_LOCALITY:
                    yield from _named(coded.within(found), rest[:-1])
                if rest[-1].isdigit() and _is_postal(rest[-1]):
                    yield from _named(_with_postcode(coded, rest[-1:]).within(found), rest[:-1])
    for size in range(1, min(len(words), _LONGEST_LOCALITY + 1)):
        if (found := find_locality(words[:size])) and Doubt.PARTIAL not in found[1].doubts:
            yield from _named(reading.within(found), words[size:])


def _named(reading: Reading, name: Words) -> Iterator[Reading]:
    """Unless the name is only a type of street: Ashby Road is not any road in Ashby."""
    if any(word not in known.STREET_TYPES and not word.isdigit() for word in name) or (
        len(name) > 1 and not name[-1].isdigit()
    ):
        yield reading._replace(name=name).plus(Fit(0.1))


def _without_lead_in(reading: Reading) -> Iterator[Reading]:
    yield reading
    first, *rest = reading.name
    if rest and rest[0] in ("of", "de", "to"):
        rest = rest[1:]
    if rest and (first in known.JUNCTION_WORDS or first == "at"):
        yield reading._replace(name=tuple(rest))
    elif rest and first in known.NEARBY_WORDS:
        yield reading._replace(name=tuple(rest)).plus(Fit.of(Doubt.NEARBY) + Fit(0.3))
    elif reading.name[-1] in known.JUNCTION_WORDS:
        yield reading._replace(name=reading.name[:-1]).plus(Fit(0.1))


def _shapes(reading: Reading) -> Iterator[Reading]:
    """A name alone, a house or a junction."""
    words, chance = reading.name, reading._replace(is_as_typed=False)
    yield from _houses(reading)
    for at in range(1, len(words)):
        if words[at] in known.JOINING_WORDS and words[at + 1 :]:
            yield reading._replace(name=words[:at], cross_street=words[at + 1 :])
        elif words[at] in known.BETWEEN_WORDS and (first := _until_joiner(words[at + 1 :])):
            yield reading._replace(name=words[:at], cross_street=first).plus(Fit.of(Doubt.NEARBY))
        elif not {"&", "and"}.intersection(words) and not any(map(_NUMBER.fullmatch, words)):
            yield chance._replace(name=words[:at], cross_street=words[at:]).plus(Fit(1.5))


def _until_joiner(words: Words) -> Words:
    return tuple(takewhile(lambda word: word not in known.JOINING_WORDS, words))


def _with_unknown_words(reading: Reading, find_locality: FindLocality) -> Iterator[Reading]:
    """Words at either end may be unknown to the map. A locality is never dropped as such."""
    words, chance = reading.name, reading._replace(is_as_typed=False)
    if "&" in words:  # a cross street that is not found is reported as that
        return
    for count in range(1, min(len(words), _MOST_UNKNOWN + 1)):
        for kept, dropped in ((words[:-count], words[-count:]), (words[count:], words[:count])):
            if not (_is_locality(kept, find_locality) or _ends_in_locality(dropped, find_locality)):
                yield from _houses(chance._replace(name=kept).ignoring(dropped))


def _houses(reading: Reading) -> Iterator[Reading]:
    words = reading.name
    yield reading._replace(name=tuple("and" if word == "&" else word for word in words))
    if any(word in known.NUMBER_WORDS for word in words) and any(map(str.isdigit, words)):
        words = tuple(word for word in words if word not in known.NUMBER_WORDS)
    if "&" in words or not words:
        return
    for size in (1, 2):  # "12a", or "12 a"
        for number, name in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            is_two_numbers = size == 2 and number[-1].isdigit()
            if name and not is_two_numbers and _NUMBER.fullmatch("".join(number)):
                yield reading._replace(name=name, number="".join(number))
    if joined := re.fullmatch(r"(\D{4,})(\d{1,4}[a-z]?)", words[-1]):
        yield reading._replace(name=(*words[:-1], joined[1]), number=joined[2])
    if joined := re.fullmatch(r"(\d{1,5})(\D{4,})", words[0]):
        yield reading._replace(name=(joined[2], *words[1:]), number=joined[1])
