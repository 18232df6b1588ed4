"""The text of a cell as a value. Each reader raises a ValueError that continues "<text> ..."."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

from app.exchange.importing import words
from app.exchange.importing.times import parse_time
from app.exchange.importing.words import narrow, plain
from app.exchange.reading.kml import without_html
from app.operations.context import CLOCK_TOLERANCE

NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?")
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[., '’])\d{3}((?P=mark)\d{3})*([.,]\d+)?")
LIST_SEPARATOR = re.compile(r"[,;|/+&\n]")
NEED = re.compile(r"(?:(\d{1,4}) ?[x×]? ?)?(.+?)(?:(?: ?[:=×*(] ?| x ?| )(\d{1,4})\)?)?")
HTML = re.compile(r"<br ?/?>|</(?:p|div|li|tr|a)>", re.IGNORECASE)
BAND = re.compile(
    r"(?:(?:[<>≤≥]=?|(?:more|less|fewer) than|over|under|up to|über|unter|bis|(?:plus|moins) de)"
    r" ?\d+|\d+ ?(?:\+|(?:or|and) (?:more|over|fewer|less)|(?:[-–—]|to|bis|à|a) ?\d+))(?: \w+)?",
    re.IGNORECASE,
)
# What statistics packages and registers write for "not known".
SENTINELS = (-1, -9, -99, -999, -9999, -99999)


@dataclass(frozen=True)
class Dialect:
    """What it takes to understand this file's cells, in this operation."""

    now: datetime
    zone: tzinfo
    # Keys by each plain spelling.
    capabilities: Mapping[str, str]
    # Ids by external reference, and by themselves.
    incidents: Mapping[str, int]
    decimal_mark: str = "."
    day_first: bool | None = None


Reader = Callable[[str, Dialect], Any]


def is_blank(cell: str) -> bool:
    return not cell.strip("-–—?.") or plain(cell) in words.UNKNOWN


def text(cell: str, dialect: Dialect) -> str:
    return cell


def prose(cell: str, dialect: Dialect) -> str:
    """Feeds write descriptions as HTML. A text that merely has angle brackets stays as it is."""
    if "<" not in cell or not HTML.search(cell):
        return cell
    return "\n".join(each.strip() for each in without_html(cell).split("\n"))


def line(cell: str, dialect: Dialect) -> str:
    return " ".join(cell.split())


def number(cell: str, dialect: Dialect) -> float:
    digits = narrow(cell).replace("−", "-")
    grouped = GROUPED.fullmatch(digits)
    if grouped and (grouped["mark"] != dialect.decimal_mark or grouped[2] or grouped[3]):
        digits = digits.replace(grouped["mark"], "")
    digits = digits.replace(",", ".")
    if not NUMBER.fullmatch(digits):
        raise ValueError("is not a number")
    return float(digits)


def whole_number(cell: str, dialect: Dialect) -> int:
    value = number(cell, dialect)
    if not value.is_integer():
        raise ValueError("is not a whole number")
    return int(value)


def minutes(cell: str, dialect: Dialect) -> float:
    return number(re.sub(r" ?min(ute)?s?\.?$", "", cell), dialect)


def beds(cell: str, dialect: Dialect) -> int | None:
    if is_band(cell):
        return None
    count = whole_number(cell, dialect)
    return None if count in SENTINELS else count


def is_band(cell: str) -> bool:
    """Such as 100-199 or <50: how lists give a hospital's size."""
    return bool(BAND.fullmatch(cell))


def severity(cell: str, dialect: Dialect) -> int:
    try:
        return words.SEVERITIES.get(plain(cell)) or whole_number(cell, dialect)
    except ValueError:
        raise ValueError("is not a severity from 1 (low) to 5 (severe)") from None


def one_of(glossary: Mapping[str, Any], expected: str) -> Reader:
    def read(cell: str, dialect: Dialect) -> Any:
        if plain(cell) not in glossary:
            raise ValueError(f"is not {expected}")
        return glossary[plain(cell)]

    return read


flag = one_of(words.YES_OR_NO, "yes or no")
triage = one_of(words.TRIAGES, "red, yellow, green, black or untriaged")
unit_kind = one_of(words.UNIT_KINDS, "rescue or ambulance")
case_status = one_of(words.CASE_STATUSES, "open or closed")


def facility_status(cell: str, dialect: Dialect) -> str:
    """Also for a column such as "Open", where yes means open."""
    phrase = plain(cell)
    if phrase in words.YES_OR_NO:
        return "open" if words.YES_OR_NO[phrase] else "closed"
    if phrase in words.FACILITY_STATUSES:
        return words.FACILITY_STATUSES[phrase]
    if "closed" in map(words.FACILITY_STATUSES.get, phrase.split()) and "not" not in phrase.split():
        return "closed"
    raise ValueError("is not open or closed")


def closed(cell: str, dialect: Dialect) -> bool:
    answer = words.YES_OR_NO.get(plain(cell))
    return facility_status(cell, dialect) == "closed" if answer is None else answer


def moment(cell: str, dialect: Dialect) -> datetime:
    return parse_time(cell, dialect.zone, dialect.day_first)


def past_moment(cell: str, dialect: Dialect) -> datetime:
    value = moment(cell, dialect)
    if value > dialect.now + CLOCK_TOLERANCE:
        raise ValueError(f"is in the future, if read as a time in {dialect.zone}")
    return value


def needs(cell: str, dialect: Dialect) -> dict[str, int]:
    """Such as "fire:2 medical", "Fire; Medical" or "2 x fire, search"."""
    if plain(cell) in dialect.capabilities:
        return {dialect.capabilities[plain(cell)]: 1}
    counts: dict[str, int] = {}
    for part in _items(cell):
        found = _need(part, dialect)
        for need in [found] if found else [_need(word, dialect) for word in part.split()]:
            if need is None:
                known = ", ".join(dict.fromkeys(dialect.capabilities.values()))
                raise ValueError(f"names an unknown capability; known are {known}")
            counts[need[0]] = counts.get(need[0], 0) + need[1]
    return counts


def capabilities(cell: str, dialect: Dialect) -> list[str]:
    return list(needs(cell, dialect))


def specialities(cell: str, dialect: Dialect) -> list[str]:
    return _items(cell)


def incident(cell: str, dialect: Dialect) -> int:
    if cell not in dialect.incidents:
        raise ValueError(
            "is not the reference, the id or the #number of an incident in this operation"
        )
    return dialect.incidents[cell]


def _items(cell: str) -> list[str]:
    items = (" ".join(item.strip("[]{}\"' ").split()) for item in LIST_SEPARATOR.split(cell))
    return [item for item in items if item]


def _need(part: str, dialect: Dialect) -> tuple[str, int] | None:
    if key := dialect.capabilities.get(plain(part)):
        return key, 1
    found = NEED.fullmatch(part) if len(part) < 250 else None
    if found and (key := dialect.capabilities.get(plain(found[2]))):
        return key, int(found[1] or found[3] or 1)
    return None
