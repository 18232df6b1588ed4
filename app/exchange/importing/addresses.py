"""Addresses that a file spreads over several columns, and looking addresses up in the map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from app.core.wording import counted
from app.exchange.importing import headers as usual
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.guessing import JOINED, best_header, sample_of
from app.exchange.importing.schemas import AddressMatch, Kind
from app.exchange.reading.notices import Undecided, note, quoted, warning
from app.exchange.reading.table import Table
from app.geo.point import distance_km
from app.geo.search.entries import SETTLEMENTS
from app.geo.search.fit import Doubt, Sureness

if TYPE_CHECKING:
    from app.geo.places import Places
    from app.geo.search.ranking import Match

MOST_LOOKUPS = 5000
# An address that fits two places this far apart is put at neither.
_APART_KM = 2


def with_joined_address(table: Table) -> Table:
    """Where the number, the street and its type have a column each, add one with all of them."""
    street = best_header(table, table.headers, usual.STREET)
    if street is None:
        return table
    at = table.headers.index(street)
    beside = table.headers[max(at - 2, 0) : at + 4]
    # A column headed just "Number" or "Type" is part of the address only next to the street.
    parts = {street, best_header(table, table.headers, usual.HOUSE_NUMBER)}
    parts |= {best_header(table, table.headers, each) for each in usual.STREET_PARTS}
    if not any(map(_starts_with_house, sample_of(table, street))):
        number = best_header(table, beside[:4], usual.BARE_NUMBER)
        # The first column of a list numbers its rows.
        parts.add(number if number != table.headers[0] else None)
    columns = [at for at, header in enumerate(table.headers) if header in parts]
    if len(columns) == 1:
        return table
    header = JOINED.join(table.headers[at] for at in columns)
    rows = [
        row._replace(cells=[*row.cells, " ".join(filter(None, (row.cells[at] for at in columns)))])
        for row in table.rows
    ]
    return replace(table, headers=[*table.headers, header], rows=rows)


def look_up(draft: ImportDraft, places: "Places", rows: Sequence[int]) -> None:
    """Place these rows by their addresses. What is only a guess becomes an error of its row."""
    texts = dict(zip(draft.values, _full_addresses(draft), strict=True))
    if len({texts[row] for row in rows}) > MOST_LOOKUPS:
        raise Undecided(
            f"At most {MOST_LOOKUPS:,} addresses are looked up at once. Split the file."
        )
    for row in rows:
        found = _find(places, texts[row])
        if cause := _why_not(found):
            draft.reject(row, "address", f"{quoted(texts[row])} {cause}")
            continue
        place, sureness, reason = found[0].place, found[0].sureness, found[0].reason
        if place.kind in SETTLEMENTS:
            sureness, reason = Sureness.LIKELY, "This is the middle of the locality."
        draft.values[row].update(place.point._asdict())
        draft.matches.append(
            AddressMatch(
                row=row, address=texts[row], found=_name(found[0]), sureness=sureness, reason=reason
            )
        )
    if draft.matches:
        unsure = sum(each.sureness != Sureness.SURE for each in draft.matches)
        message = f"Placed {counted(len(draft.matches), 'row')} by the address."
        doubt = f"{message} Check the {unsure:,} that the map is not sure of."
        draft.notices.append(warning(doubt, field="address") if unsure else note(message))


def mark_unsure(draft: ImportDraft) -> None:
    """For the crew: on an incident as its mark, and for a patient in the notes."""
    for match in draft.matches:
        values, is_sure = draft.values[match.row], match.sureness == Sureness.SURE
        if draft.kind == Kind.INCIDENTS:
            values["unverified"] = values.get("unverified", False) or not is_sure
        elif draft.kind == Kind.PATIENTS:
            where = f"Location{'' if is_sure else ', unverified'}: {match.address[:200]}"
            values["notes"] = f"{where}\n{values.get('notes', '')}".strip()[:5000]


def _starts_with_house(cell: str) -> bool:
    first, _, rest = cell.partition(" ")
    return first.isdigit() and len(rest) > 4


def _full_addresses(draft: ImportDraft) -> list[str]:
    table = draft.table
    others = [header for header in table.headers if header != draft.columns.headers["address"]]
    wider = filter(
        None, (best_header(table, others, each) for each in (usual.POSTCODE, usual.TOWN))
    )
    return [
        ", ".join([street, " ".join(where).strip()]).rstrip(", ")
        for street, *where in zip(draft.cells("address"), *map(table.column, wider), strict=True)
    ]


@lru_cache(2 * MOST_LOOKUPS)  # the page previews the same file after every edit
def _find(places: "Places", text: str) -> list["Match"]:
    return places.find(text, limit=4)


def _why_not(found: list["Match"]) -> str | None:
    if not found:
        return "is not in the map"
    first = found[0]
    if first.sureness == Sureness.GUESS or Doubt.BY_KIND in first.doubts:
        return f"is not in the map. The closest is {_name(first)}. {first.reason.rstrip('.')}"
    rivals = [
        each
        for each in found[1:]
        if each.sureness != Sureness.GUESS
        and (each.place.town != first.place.town or each.doubts == first.doubts)
        and distance_km(each.place.point, first.place.point) > _APART_KM
    ]
    if Doubt.SEVERAL in first.doubts and rivals:
        return f"could be {_name(first)} or {_name(rivals[0])}: add its locality"
    return None


def _name(match: "Match") -> str:
    return ", ".join(filter(None, [match.place.name, match.place.locality]))
