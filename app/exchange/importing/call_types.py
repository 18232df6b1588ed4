"""A row that names a call type takes from it what the file does not say."""

from collections.abc import Iterable, Mapping

from app.call_types.models import CallType
from app.call_types.service import incident_fields
from app.core.wording import counted
from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.guessing import find_header
from app.exchange.importing.words import plain
from app.exchange.reading.notices import note, quoted


def by_spelling(call_types: Iterable[CallType]) -> Mapping[str, Values]:
    """Each type's fields, under its plain name and its plain key."""
    return {
        plain(text): incident_fields(each) for each in call_types for text in (each.name, each.key)
    }


def apply_call_types(draft: ImportDraft) -> None:
    """Call it before the fields are read: cells then replace what it sets, and defaults do not."""
    header = find_header(draft.table, "call_type") or draft.columns.headers.get("title")
    if not header or not draft.call_types:
        return
    # A file that says how grave each call is and what it needs gets no estimates from its titles.
    is_complete = {"severity", "requires"} <= {*draft.columns.headers, *draft.options.defaults}
    is_title = header == draft.columns.headers.get("title")
    typed = 0
    for values, text in zip(draft.values.values(), draft.table.column(header), strict=True):
        if (fields := draft.call_types.get(plain(text))) and not (is_complete and is_title):
            values |= {"call_type": fields["call_type"]} if is_complete else fields
            typed += 1
    if typed and not is_complete:
        rows = counted(typed, "row")
        draft.notices.append(note(f"In {rows}, the call type in {quoted(header)} gives the rest."))


def spell_out_titles(draft: ImportDraft) -> None:
    """A title that is only a call type's key becomes its name."""
    for values in draft.values.values():
        if "call_type" in values and plain(values.get("title", "")) == plain(values["call_type"]):
            values["title"] = draft.call_types[plain(values["call_type"])]["title"]
