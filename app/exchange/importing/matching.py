"""Which rows are one record, and which records the operation has already."""

from collections.abc import Sequence

from app.core.wording import counted
from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.guessing import best_header
from app.exchange.importing.headers import BARE_ID
from app.exchange.importing.records import Item, Known
from app.exchange.importing.schemas import Kind
from app.exchange.importing.similarity import (
    COMPARED_BY,
    ORIGIN,
    SAME_PLACE_KM,
    km_between,
    match_by_similarity,
)
from app.exchange.reading.notices import choice, note, quoted, warning


def match(draft: ImportDraft, known: Sequence[Known], file_digest: str) -> list[Item]:
    by_reference = {each.current["external_ref"]: each for each in known}
    by_reference.pop(None, None)
    _check_guessed_reference(draft, by_reference)
    items = _one_item_a_reference(draft)
    for item in items:
        item.known = by_reference.get(item.values.get("external_ref"))
        if draft.kind == Kind.PATIENTS and not item.values.keys() & {"tag", "external_ref"}:
            item.values[ORIGIN] = f"{file_digest}:{item.row}"
    identified = sum(item.known is not None for item in items)
    match_by_similarity(draft.kind, items, known)
    if alike := sum(item.known is not None for item in items) - identified:
        message = (
            f"Recognised {counted(alike, draft.noun)} already here by {COMPARED_BY[draft.kind]}."
        )
        draft.notices.append(note(message))
    if draft.kind == Kind.PATIENTS:
        items = _with_free_tags(draft, items, known)
        _warn_of_closed_patients(draft, items)
    for item in items:
        if item.known and not item.known.is_merged:
            item.changes = _changes(item.values, item.known)
        elif not item.known and draft.kind == Kind.UNITS:
            # Kept, so that the unit is still recognised after a dispatcher has changed its kind.
            item.values.setdefault("kind", "rescue")
    return items


def _check_guessed_reference(draft: ImportDraft, by_reference: dict[str, Known]) -> None:
    """A column called just "ID" may number something else, or start from 1 in every file."""
    header = best_header(draft.table, [draft.columns.headers.get("external_ref", "")], BARE_ID)
    if not header or "external_ref" not in draft.columns.guessed:
        return
    seen = {reference: each.baseline for reference, each in by_reference.items()}
    pairs = []
    for values in draft.sound_rows().values():
        reference = values.get("external_ref")
        if reference and seen.setdefault(reference, values) is not values:
            pairs.append((seen[reference], values))
    strangers = [later for earlier, later in pairs if _are_strangers(earlier, later)]
    if 2 * len(strangers) > len(pairs):
        message = (
            f"{quoted(header)} is not used as the reference, because "
            f"{quoted(strangers[0]['external_ref'])} stands for different {draft.kind}."
        )
        insist = choice("Use it, and treat them as one", columns={"external_ref": header})
        draft.notices.append(warning(message, insist, field="external_ref"))
        draft.leave_out("external_ref")


def _are_strangers(one: Values, other: Values) -> bool:
    """A record may be renamed or moved, but one that differs in both is likely another."""
    if {one.get("kind"), other.get("kind")} >= {"rescue", "ambulance"}:
        return True
    label = next((name for name in ("title", "name", "tag") if name in other), None)
    is_renamed = label is None or one.get(label) != other[label]
    return is_renamed and km_between(one, other) > SAME_PLACE_KM


def _one_item_a_reference(draft: ImportDraft) -> list[Item]:
    items: dict[str | int, Item] = {}
    disputes = []
    for row, values in draft.sound_rows().items():
        item = items.setdefault(values.get("external_ref", row), Item(row, dict(values)))
        differing = [name for name in values if item.values.get(name, values[name]) != values[name]]
        if differing:
            disputes.append(f"rows {item.row} and {row} in {', '.join(differing)}")
        if item.row != row:
            item.values = _combined(item.values, values)
    if disputes:
        message = (
            f"Rows with one reference differ, in {counted(len(disputes), 'case')}: {disputes[0]}. "
            "The later row counts, but all needs, the highest severity and the first time are kept."
        )
        draft.notices.append(warning(message, field="external_ref"))
    return list(items.values())


def _combined(earlier: Values, later: Values) -> Values:
    values = earlier | later
    for name in earlier.keys() & later.keys():
        one, other = earlier[name], later[name]
        if name == "severity":
            values[name] = max(one, other)
        elif name == "reported_at":
            values[name] = min(one, other)
        elif isinstance(one, dict):
            values[name] = {key: max(one.get(key, 0), other.get(key, 0)) for key in one | other}
        elif isinstance(one, list):
            values[name] = list(dict.fromkeys(one + other))
    return values


def _with_free_tags(draft: ImportDraft, items: list[Item], known: Sequence[Known]) -> list[Item]:
    holders = {each.current["tag"]: each for each in known if not each.is_closed}
    rows: dict[str, int] = {}
    kept = []
    for item in items:
        tag = item.values.get("tag", "")
        if tag and rows.setdefault(tag, item.row) != item.row:
            draft.reject(item.row, "tag", f"{quoted(tag)} is also the tag in row {rows[tag]}")
        elif tag in holders and not (item.known and item.known.current["tag"] == tag):
            draft.reject(item.row, "tag", f"another patient already has {quoted(tag)}")
        else:
            kept.append(item)
    return kept


def _warn_of_closed_patients(draft: ImportDraft, items: Sequence[Item]) -> None:
    """Such a row gets no ambulance, and may be somebody new with the same tag."""
    rows = [
        item.row
        for item in items
        if item.known
        and item.known.is_closed
        and "tag" in item.values
        and not item.values.keys() & {"status", "external_ref"}
    ]
    if rows:
        message = (
            f"Closed patients stay closed: {counted(len(rows), 'row')}, the first row {rows[0]}. "
            "If that is somebody new, give the row another tag."
        )
        draft.notices.append(warning(message, field="tag"))


def _changes(values: Values, known: Known) -> Values:
    """What the file says anew. What it said before may since have been overtaken by events."""
    baseline = known.baseline
    news = {name for name in values.keys() - {ORIGIN} if values[name] != baseline.get(name)}
    if news & {"lat", "lon"}:
        news |= {"lat", "lon"}
    # A new count of beds is a report, even if it happens to be the number that we have.
    return {
        name: values[name]
        for name in news
        if name == "beds" or values[name] != known.current.get(name)
    }
