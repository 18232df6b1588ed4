"""Search, filter, order and cap the board's lists."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Generic, Literal, NamedTuple, TypeVar

from app.web.board.items import Case, UnitRoute
from app.web.board.state import BoardState

T = TypeVar("T")

ACCENTS = re.compile("[\u0300-\u036f]")
# On a keyboard without umlauts, Mühlweg is typed as muhlweg or as muehlweg.
UMLAUT_E = re.compile("(?<=[aou])e")

PAGE = 40
# However long the queue, so many of the latest arrivals are in view for a while.
JUST_IN = 3
NEW_FOR = timedelta(minutes=10)

Show = Literal[
    "all", "waiting", "in_hand", "attention", "overdue", "late", "newest", "closed",
    "free", "busy", "rescue", "ambulance", "out_of_service",
]  # fmt: skip

CASE_FILTERS: dict[Show, Callable[[Case], bool]] = {
    "waiting": lambda case: not case.is_in_hand,
    "in_hand": lambda case: case.is_in_hand,
    "attention": lambda case: case.needs_attention,
    "overdue": lambda case: case.is_overdue,
    "late": lambda case: case.will_be_late,
}
CREW_FILTERS: dict[Show, Callable[[UnitRoute], bool]] = {
    "free": lambda crew: crew.status == "free",
    "busy": lambda crew: crew.current is not None,
    "rescue": lambda crew: crew.unit.kind == "rescue",
    "ambulance": lambda crew: crew.unit.kind == "ambulance",
    "out_of_service": lambda crew: not crew.unit.is_usable,
}


class Query(NamedTuple):
    text: str = ""
    show: Show = "all"
    limit: int = PAGE

    @property
    def is_narrowed(self) -> bool:
        return bool(self.text) or self.show not in ("all", "newest")

    def matches(self, *texts: object) -> bool:
        """Each word must be somewhere, whatever its case and accents. #1 does not find #12."""
        haystack = _folded(" ".join(map(str, texts)) + " ")
        return all(one in haystack or other in haystack for one, other in _search_words(self.text))


EVERYTHING = Query()
# By record id, texts that are not on the board.
Words = Mapping[int, Sequence[str]]
NO_WORDS: Words = {}


class Group(NamedTuple, Generic[T]):
    title: str
    total: int
    items: Sequence[T]


@dataclass(frozen=True)
class Listing(Generic[T]):
    query: Query
    groups: list[Group[T]]
    total: int

    @property
    def items(self) -> list[T]:
        return [item for group in self.groups for item in group.items]

    @property
    def left_out(self) -> int:
        return self.total - len(self.items)


def by_urgency(cases: Iterable[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: (-case.urgency, case.reported_at))


def list_cases(
    board: BoardState, kind: str, query: Query = EVERYTHING, words: Words = NO_WORDS
) -> Listing[Case]:
    cases = list(filter(CASE_FILTERS.get(query.show), board.cases(kind).values()))
    if query.text:
        cases = [
            case
            for case in cases
            if query.matches(*_words_for(board, case), *words.get(case.id, ()))
        ]
    if query.show == "newest":
        return ungrouped(query, cases[::-1])
    urgent = by_urgency(cases)
    waiting = [case for case in urgent if not case.is_in_hand]
    in_hand = [case for case in urgent if case.is_in_hand]
    groups = [
        Group("Waiting", len(waiting), waiting[: query.limit]),
        Group("In hand", len(in_hand), in_hand[: max(0, query.limit - len(waiting))]),
    ]
    shown = {case for group in groups for case in group.items}
    new = [case for case in cases[-JUST_IN:] if board.facts.now - case.created_at < NEW_FOR]
    just_in = [case for case in reversed(new) if case not in shown]
    groups.insert(0, Group("Latest", len(just_in), just_in))
    return Listing(query, [group for group in groups if group.items], len(cases))


def list_crews(
    board: BoardState, query: Query = EVERYTHING, words: Words = NO_WORDS
) -> Listing[UnitRoute]:
    """By name, so that a unit and its button stay where the dispatcher last saw them."""
    crews = list(filter(CREW_FILTERS.get(query.show), board.crews.values()))
    if query.text:
        crews = [
            each
            for each in crews
            if query.matches(each.unit.name, *each.unit.capabilities, *words.get(each.unit.id, ()))
        ]
    rescue = [crew for crew in crews if crew.unit.kind == "rescue"]
    ambulances = crews[len(rescue) :]
    # Each kind has at least half of the places, if it needs them.
    places = max(query.limit - len(ambulances), query.limit // 2)
    groups = [
        Group("Rescue", len(rescue), rescue[:places]),
        Group("Ambulances", len(ambulances), ambulances[: query.limit - len(rescue[:places])]),
    ]
    return Listing(query, [group for group in groups if group.items], len(crews))


def ungrouped(query: Query, items: Sequence[T], total: int | None = None) -> Listing[T]:
    total = len(items) if total is None else total
    return Listing(query, [Group("", total, items[: query.limit])] if items else [], total)


def _words_for(board: BoardState, case: Case) -> Iterable[object]:
    needs = (board.facts.capability_names.get(key, key) for key in case.requires)
    units = (visit.unit.name for visit in case.visits)
    triage = case.level if case.kind == "patient" else ""
    return (
        f"#{case.number or case.id}",
        case.label,
        case.remark,
        case.site.name if case.site else "",
        triage,
        *needs,
        *units,
    )


def _folded(text: str) -> str:
    plain = text.casefold()
    return plain if plain.isascii() else ACCENTS.sub("", unicodedata.normalize("NFKD", plain))


@lru_cache(maxsize=16)
def _search_words(text: str) -> list[tuple[str, str]]:
    """Each as typed, and with ae, oe and ue read as umlauts."""
    words = [word + " " * bool(re.fullmatch(r"#\d+", word)) for word in _folded(text).split()]
    return [(word, UMLAUT_E.sub("", word)) for word in words]
