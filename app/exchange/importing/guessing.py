"""Which column holds which field."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import islice

from app.core.errors import Invalid
from app.exchange.importing import headers as usual
from app.exchange.importing.cells import is_blank
from app.exchange.importing.fields import FIELDS, PLACE_FIELDS, Field
from app.exchange.importing.schemas import ImportOptions, Kind
from app.exchange.importing.words import plain
from app.exchange.reading.notices import Undecided, choice, quoted
from app.exchange.reading.table import Recogniser, Table

LINKING_WORDS = frozenset({"of", "the", "de", "do", "da", "du", "del", "d", "l", "et", "und", "e"})
BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z]{3})(?=\d)")
# In the header of a column that the import has made out of several.
JOINED = " + "
RUN_ON_WORDS = ("beds", "betten", "name", "latitude", "longitude", "address", "easting", "northing")
SAMPLED_CELLS = 20


@dataclass
class Columns:
    # Headers by field.
    headers: dict[str, str] = field(default_factory=dict)
    # Fields whose column the user did not choose, and whose header is not the field's name.
    guessed: set[str] = field(default_factory=set)

    def guess(self, name: str, header: str) -> None:
        self.headers[name] = header
        if header_key(header) != header_key(name):
            self.guessed.add(name)


def header_words(header: str) -> list[str]:
    """Whatever their case or joining: numberOfBeds, NUMBER_OF_BEDS and "Number of beds"."""
    header = WORD_BREAK.sub(" ", header)
    words = plain(BRACKETS.sub(" ", header)).split() or plain(header).split()
    return [word for word in words if word not in LINKING_WORDS] or words


@lru_cache(4096)
def header_key(header: str) -> str:
    return "".join(header_words(header))


def recogniser(kind: Kind, options: ImportOptions) -> Recogniser:
    lists = [f"{each.name}, {each.headers}" for each in FIELDS[kind].values()]
    spellings = _spellings(", ".join([*lists, usual.X, usual.Y, usual.STREET, usual.TOWN]))
    whole = [key for key, is_anywhere in spellings if not is_anywhere]
    anywhere = [key for key, is_anywhere in spellings if is_anywhere]
    known = {*whole, *map(header_key, options.columns.values())} - {""}
    return lambda text: header_key(text) in known or bool({*header_words(text)} & {*anywhere})


def find_header(table: Table, wanted: str) -> str | None:
    """The header that the user means, whatever case and spacing they typed."""
    for spelled in (str, str.casefold, lambda text: plain(text).replace(" ", "")):
        for header in table.headers:
            if spelled(wanted) and spelled(wanted) in map(spelled, _names(table, header)):
                return header
    return None


def require_header(table: Table, wanted: str, field: str | None = None) -> str:
    if header := find_header(table, wanted):
        return header
    message = f"There is no column {quoted(wanted)}. The columns are: {', '.join(table.headers)}."
    raise Undecided(message, field=field)


def check_field_names(kind: Kind, options: ImportOptions) -> None:
    for name in (*options.columns, *options.defaults, *options.values):
        if name not in FIELDS[kind]:
            raise Invalid(name, f"is not a field of {kind}; they are {', '.join(FIELDS[kind])}")


def choose_columns(kind: Kind, table: Table, options: ImportOptions) -> Columns:
    """The user's choices, then columns named after a field, then the usual headers."""
    columns = Columns()
    for name, wanted in options.columns.items():
        if wanted:
            columns.headers[name] = require_header(table, wanted, name)
    open_fields = [each for each in FIELDS[kind].values() if each.name not in options.columns]
    for each in open_fields:
        if header := best_header(table, _unused(table, columns), each.name):
            _require_single(table, each, header)
            columns.guess(each.name, header)
    for each in open_fields:
        # A position column is known by its cells, so that is left to `places`.
        if each.name in columns.headers or each.name == "position":
            continue
        if header := _usual_header(table, _candidates(table, columns, each), each):
            _require_single(table, each, header)
            columns.guess(each.name, header)
    return columns


def sample_of(table: Table, header: str) -> list[str]:
    """The first cells of a column that say something."""
    at = table.headers.index(header)
    filled = (cell for row in table.rows if (cell := row.cells[at]) and not is_blank(cell))
    return list(islice(filled, SAMPLED_CELLS))


def best_header(table: Table, candidates: Sequence[str], spellings: str) -> str | None:
    by_key = {
        header_key(name): header
        for header in reversed(candidates)
        for name in _names(table, header)
    }
    for key, is_anywhere in _spellings(spellings):
        if not is_anywhere and key in by_key:
            return by_key[key]
        if is_anywhere and len(having := _having(candidates, key)) == 1:
            return having[0]
    return None


def _having(candidates: Sequence[str], word: str) -> list[str]:
    """As a word of its own, or else as the end of one, as in NUMBEDS or HOSPNAME."""
    if having := [header for header in candidates if word in header_words(header)]:
        return having
    return [each for each in candidates if word in RUN_ON_WORDS and header_key(each).endswith(word)]


def _names(table: Table, header: str) -> Iterable[str]:
    return (header, table.tags[header]) if table.tags.get(header) else (header,)


def _usual_header(table: Table, candidates: list[str], wanted: Field) -> str | None:
    """By the usual headers, but passing over a column whose values cannot be meant."""
    if wanted.name == "address" and table.headers and JOINED in table.headers[-1]:
        whole = best_header(table, candidates, "full address, street address, Adresse, Anschrift")
        return whole or table.headers[-1]
    if wanted.name == "beds":
        candidates = _bed_columns(table, candidates)
    if wanted.name in ("easting", "northing"):  # the fullest, of an exact and a rounded one
        having = [each for each in candidates if best_header(table, [each], wanted.headers)]
        return max(
            having,
            key=lambda each: sum(not is_blank(cell) for cell in table.column(each)),
            default=None,
        )
    first = header = best_header(table, candidates, wanted.headers)
    while header and wanted.name in ("title", "name") and not holds_words(table, header):
        candidates = [each for each in candidates if each != header]
        header = best_header(table, candidates, wanted.headers)
    return header or first


def holds_words(table: Table, header: str) -> bool:
    return any(letter.isalpha() for cell in sample_of(table, header) for letter in cell)


def _bed_columns(table: Table, candidates: list[str]) -> list[str]:
    usable = [each for each in candidates if usual.OTHER_BED_WORDS.isdisjoint(header_words(each))]
    empty = [each for each in usable if usual.EMPTY_WORDS.intersection(header_words(each))]
    return empty if best_header(table, empty, usual.BEDS) else usable


def _unused(table: Table, columns: Columns) -> list[str]:
    return [header for header in table.headers if header not in columns.headers.values()]


def _candidates(table: Table, columns: Columns, wanted: Field) -> list[str]:
    """A call type that gives the severity and the needs can still be the title."""
    shared = {columns.headers.get(name) for name in ("severity", "requires", "description")}
    unused = _unused(table, columns)
    if wanted.required:
        unused += [header for header in table.headers if header in shared]
    if wanted.name in PLACE_FIELDS:
        return [header for header in unused if not {"lat", "lon"} <= _axes_named(header)]
    return unused


def _axes_named(header: str) -> set[str]:
    return {word[:3].replace("lng", "lon") for word in header_words(header)}


def _require_single(table: Table, wanted: Field, header: str) -> None:
    twin = f"{header} (2)"
    if twin in table.headers and table.column(twin) != table.column(header):
        raise Undecided(
            f"Two columns are called {quoted(header)}. Which is the {wanted.label.lower()}?",
            choice("The first", columns={wanted.name: header}),
            choice("The second", columns={wanted.name: twin}),
            field=wanted.name,
        )


@cache
def _spellings(text: str) -> list[tuple[str, bool]]:
    """Each as a key, and whether it is a word that may stand anywhere in a header."""
    entries = [entry.strip() for entry in text.split(",") if entry.strip()]
    return [
        (plain(each), True) if each[0] == "*" else (header_key(each), False) for each in entries
    ]
