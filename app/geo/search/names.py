"""Takes a name apart, and says how well typed words fit it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from app.geo.place_words import words_of
from app.geo.search import vocabulary as known
from app.geo.search.fit import PERFECT, Doubt, Fit, misspelt

Words = tuple[str, ...]

HALF = re.compile(r"(?<=\d) ?(?:1/2\b|½)")
_ELISION = re.compile(r"\b([ld])['’](?=\w)", re.IGNORECASE)
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th|er|re|ere|eme|e|o)")
_UMLAUT = re.compile(r"(?<=[aou])e|(?<=a)a")
_RUN_ON = Fit(0.25, frozenset([Doubt.SPELLING]))  # "Forest" need not be Fore St
_LONG_FORMS = [word for word in known.SHORT_FORMS if len(word) > 2]


class Name(NamedTuple):
    """Shown for "North Mill Brook Road". Joining words lets compounds be apart or together."""

    words: Words  # north, mill, brook, road
    spelled: str  # northmillbrookroad
    stem: str  # northmillbrook
    core: str  # millbrook
    street_type: str  # rd
    direction: str  # n
    articles: str
    digits: str
    written: Words  # as `words`, but a compound such as Mühlweg is one word

    @property
    def is_compound(self) -> bool:
        return self.written != self.words

    @property
    def keys(self) -> set[str]:
        return {self.spelled, self.stem, self.core, self.clipped, self.road_number} - {""}

    @property
    def clipped(self) -> str:
        """With the type's short form run on: millbrookrd."""
        is_german = self.street_type == "st" and "strasse" in self.words
        return self.core + ("str" if is_german else self.street_type)

    @property
    def road_number(self) -> str:
        """Of "US 40", the 40, in the form of a core."""
        return f"{self.words[1]}." if _is_road_number(self.words) else ""


def split_words(text: str) -> Words:
    return tuple(words_of(_ELISION.sub(r"\1 ", HALF.sub("half", text))))


@lru_cache(20_000)
def name_of(text: str) -> Name:
    return parse_name(split_words(text))


@lru_cache(20_000)
def parse_name(typed: Words) -> Name:
    written = tuple(_with_numbers_apart(typed))
    words = list(written)
    last = len(words) - 1
    while last > 1 and words[last] in known.DIRECTIONS:
        last -= 1
    ending = _type_ending(words[last]) if words else ""
    if ending:
        words[last : last + 1] = words[last].removesuffix(ending), ending
        last += 1
    rest, street_type = list(words), ""
    if last > 0 and rest[last] in known.STREET_TYPES:
        street_type = known.STREET_TYPES[rest.pop(last)]
    elif last > 0 and rest[0] in known.STREET_TYPES and rest[0] not in known.NEVER_LEADING:
        street_type = known.STREET_TYPES[rest.pop(0)]
    stem, direction = _joined(rest), ""
    is_road = not street_type and _is_road_number(rest)  # the N of N 7 is no direction
    for end in () if is_road else (0, -1):
        while len(rest) > 1 and rest[end] in known.DIRECTIONS:
            direction += known.DIRECTIONS[rest.pop(end)]
    core = [word for word in rest if is_road or word not in known.ARTICLES] or rest
    return Name(
        words=tuple(words),
        spelled=_joined(words),
        stem=stem,
        core=_joined([known.SHORT_FORMS.get(word, word) for word in core]),
        street_type=street_type,
        direction=direction,
        articles="".join(word for word in rest if word not in core),
        digits="-".join(word for word in words if word.isdigit()),
        written=written,
    )


def without_umlaut_spellings(words: Words) -> Words:
    """Muehle as Muhle, which is how Mühle is indexed."""
    return tuple(word if word in known.SHORT_FORMS else _UMLAUT.sub("", word) for word in words)


def word_forms(name: Name) -> set[str]:
    """The words by whose start a name is found."""
    short = (known.SHORT_FORMS.get(word, word) for word in name.words)
    return {name.spelled, *name.words, *name.written, *short}


def corrections(words: Words) -> Iterator[Words]:
    """The words with one of them taken for a mistyped common word: "stret" for "street"."""
    for at, word in enumerate(words):
        if len(word) > 2 and word not in known.SHORT_FORMS:
            close = process.extract(word, _LONG_FORMS, scorer=OSA.distance, score_cutoff=1, limit=3)
            yield from ((*words[:at], meant, *words[at + 1 :]) for meant, _, _ in close)


def edits_allowed(name: Name) -> int:
    letters = len(name.core) - len(name.digits)
    if letters < 3:
        return int(letters == 2 and len(name.spelled) > 3)
    return 1 if letters < 7 else 2


def compare(typed: Name, name: Name) -> Fit | None:
    """The best of the ways in which the typed words could mean the name, if there is any."""
    if typed.spelled == name.spelled:
        return PERFECT
    fits = [fit] if (fit := _as_beginning(typed, name)) else []
    if typed.core == name.road_number and typed.words[0] in known.ROAD_WORDS:
        fits.append(Fit(0.4))
    if typed.digits == name.digits:  # a wrong digit is another street, not a slip
        allowed = 0 if name.road_number else edits_allowed(name)
        if (edits := OSA.distance(typed.spelled, name.spelled)) <= allowed:
            fits.append(misspelt(edits))
        if (edits := OSA.distance(typed.stem, name.stem)) <= allowed:
            fits.append(misspelt(edits) + _type_fit(typed, name))
        if (edits := OSA.distance(typed.core, name.core)) <= allowed:
            fits.append(misspelt(edits) + _type_fit(typed, name) + _small_words_fit(typed, name))
        if typed.is_compound and typed.spelled == name.stem:  # Railroad, for Railroad Avenue
            fits.append(Fit(0.3))
        is_run_on = name.street_type and not typed.street_type
        if is_run_on and (edits := OSA.distance(typed.core, name.clipped)) <= allowed:
            fits.append(_RUN_ON + misspelt(edits) + _small_words_fit(typed, name))
        is_run_on = name.direction and not typed.direction
        if is_run_on and (edits := OSA.distance(typed.core, name.direction + name.core)) <= allowed:
            fits.append(_RUN_ON + misspelt(edits) + _type_fit(typed, name))
    return min(fits, key=lambda fit: fit.cost, default=None)


def _type_fit(typed: Name, name: Name) -> Fit:
    if typed.street_type == name.street_type:
        return PERFECT
    if typed.street_type:
        return Fit.of(Doubt.OTHER_NAME)
    return Fit.of(Doubt.PARTIAL) if name.is_compound else Fit(0.3)


def _small_words_fit(typed: Name, name: Name) -> Fit:
    fit = PERFECT
    if typed.direction != name.direction:
        fit = Fit.of(Doubt.OTHER_NAME) if typed.direction else Fit(0.4)
    if typed.articles != name.articles:
        fit += misspelt(1) if typed.articles else Fit(0.2)
    return fit


def _as_beginning(typed: Name, name: Name) -> Fit | None:
    """Each typed word starts a word of the name, as while it is still being typed."""
    forms = word_forms(name)
    if not all(_starts_any(word, forms) for word in typed.written):
        return None
    left_out = min(max(len(name.written) - len(typed.written), 0), 4)
    is_inside = not name.spelled.startswith(typed.spelled)
    return Fit.of(Doubt.PARTIAL) + Fit(0.05 * left_out + 0.35 * is_inside)


def _starts_any(word: str, forms: set[str]) -> bool:
    if known.SHORT_FORMS.get(word, word) in forms:
        return True
    return not word.isdigit() and any(form.startswith(word) for form in forms)


def _with_numbers_apart(words: Words) -> Iterator[str]:
    """B7 as b and 7; 2nd and second as 2; twenty first as 21."""
    tens = ""
    for word, following in zip(words, (*words[1:], ""), strict=False):
        if word in known.TENS and len(known.ORDINALS.get(following, "")) == 1:
            tens = known.TENS[word]
        elif word in known.ORDINALS:
            yield tens + known.ORDINALS[word]
            tens = ""
        elif word.isalpha():
            yield word
        elif ordinal := _ORDINAL.fullmatch(word):
            yield ordinal[1]
        else:
            yield from re.findall(r"\d+|\D+", word)


def _is_road_number(words: Sequence[str]) -> bool:
    return len(words) == 2 and len(words[0]) < 3 and words[1].isdigit()


def _type_ending(word: str) -> str:
    if word in known.SHORT_FORMS or not word.endswith(known.TYPE_ENDINGS):
        return ""
    ending = next(ending for ending in known.TYPE_ENDINGS if word.endswith(ending))
    return ending if len(word) - len(ending) > 1 else ""


def _joined(words: Sequence[str]) -> str:
    """Numbers stay apart, so that 12 2nd Street is not 122nd Street."""
    return "".join(f"{word}." if word.isdigit() else word for word in words)
