"""Recognises the operation's records in rows that no reference identifies."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence

from app.exchange.importing.draft import Values
from app.exchange.importing.records import Item, Known
from app.exchange.importing.schemas import Kind
from app.geo.point import Point, distance_km

# Kept with a patient who has neither tag nor reference: the file and the row that they came from.
ORIGIN = "origin"
SAME_PLACE_KM = 0.2
SAME_NAME_KM = 25
COMPARED_BY = {
    Kind.INCIDENTS: "title, position and time",
    Kind.UNITS: "name and kind",
    Kind.HOSPITALS: "name",
    Kind.PATIENTS: "tag, or as rows of this very file",
}


def match_by_similarity(kind: Kind, items: Sequence[Item], known: Sequence[Known]) -> None:
    """Pair rows with the records that they resemble. A record is paired with one row at most."""
    if kind == Kind.PATIENTS:
        _pair(items, known, lambda values: values.get(ORIGIN))
        _pair_by_tag(items, known[::-1])
    elif kind == Kind.INCIDENTS:
        _pair(items, known, lambda v: (v["title"], _spot(v), _minute(v)))
        untimed = [item for item in items if "reported_at" not in item.values]
        _pair(items, known, lambda values: (values["title"], _spot(values)), among=untimed)
        # Imported earlier without its time, perhaps while the order of the dates was open.
        timeless = [each for each in known if "reported_at" not in (each.imported or each.current)]
        _pair(items, timeless, lambda values: (values["title"], _spot(values)))
    else:
        _pair(items, known, lambda values: (_name(values), _spot(values)))
        _pair(items, known, _name, within_km=SAME_NAME_KM)


def _pair_by_tag(items: Sequence[Item], newest_first: Sequence[Known]) -> None:
    """Pair patients by tag. A closed patient's tag can be used again, so it is no proof alone."""
    tagged = [item for item in items if "tag" in item.values]
    untimed = [item for item in tagged if "reported_at" not in item.values]
    closed = [item for item in tagged if item.values.get("status") == "closed"]
    holders = [each for each in newest_first if not each.is_closed]
    _pair(items, newest_first, lambda v: (v["tag"], _spot(v), _minute(v)), among=tagged)
    _pair(items, newest_first, lambda values: (values["tag"], _spot(values)), among=untimed)
    _pair(items, holders, lambda values: values["tag"], among=tagged)
    _pair(items, newest_first, lambda values: values["tag"], among=closed)


def _minute(values: Values) -> str:
    return str(values.get("reported_at", ""))[:16]


def _name(values: Values) -> tuple[str, str]:
    """The name with the kind, because a station's engine and its ambulance may share a name."""
    return values["name"].casefold(), values.get("kind", "rescue")


def _spot(values: Values) -> tuple[float, float]:
    return round(values["lat"], 5), round(values["lon"], 5)


def _pair(
    items: Sequence[Item],
    known: Sequence[Known],
    key: Callable[[Values], Hashable],
    *,
    among: Sequence[Item] | None = None,
    within_km: float | None = None,
) -> None:
    claimed = {item.known for item in items}
    waiting = [item for item in (items if among is None else among) if item.known is None]
    candidates: defaultdict[Hashable, deque[Known]] = defaultdict(deque)
    for each in known if waiting else ():
        if each not in claimed and (likeness := key(each.baseline)):
            candidates[likeness].append(each)
    for item in waiting:
        alike = candidates.get(key(item.values))
        if not alike or (item.values.get("external_ref") and alike[0].current["external_ref"]):
            continue
        if within_km is None or km_between(item.values, alike[0].baseline) <= within_km:
            item.known = alike.popleft()


def km_between(one: Values, other: Values) -> float:
    here, there = (Point(each["lat"], each["lon"]) for each in (one, other))
    return 0 if here == there else distance_km(here, there)
