"""From a table to the values of each row, with everything that is wrong or unclear."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from app.core.wording import counted
from app.exchange.importing.addresses import mark_unsure
from app.exchange.importing.call_types import apply_call_types, spell_out_titles
from app.exchange.importing.cautions import add_cautions
from app.exchange.importing.converting import fold, read_field
from app.exchange.importing.destinations import leave_out_other_facilities
from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.fields import FIELDS, PLACE_FIELDS, SCHEMAS
from app.exchange.importing.guessing import choose_columns, require_header
from app.exchange.importing.places import read_places
from app.exchange.importing.schemas import Kind, RowError
from app.exchange.importing.time_columns import find_time_columns
from app.exchange.reading.notices import Undecided, note, quoted, warning
from app.exchange.reading.table import Table


def fill(draft: ImportDraft) -> None:
    """Goes on past a question where it can, so that the user hears of all of them at once."""
    with _asking(draft):
        draft.table = _filtered(draft)
        draft.columns = choose_columns(draft.kind, draft.table, draft.options)
        _require_rows(draft)
        if draft.kind == Kind.HOSPITALS:
            leave_out_other_facilities(draft)
        find_time_columns(draft)
    if draft.has_questions:
        return
    rows = draft.table.rows
    draft.errors += [RowError(row=row.number, message=row.fault) for row in rows if row.fault]
    draft.table = replace(draft.table, rows=[row for row in rows if not row.fault])
    draft.values = {row.number: {} for row in draft.table.rows}
    with _asking(draft):
        read_places(draft)
    draft.dialect = replace(draft.dialect, decimal_mark=_decimal_mark(draft))
    apply_call_types(draft)
    keeps_address = "address" in SCHEMAS[draft.kind].model_fields
    for field in FIELDS[draft.kind].values():
        if field.name not in (*PLACE_FIELDS, "reported_time") and (
            keeps_address or field.name != "address"
        ):
            with _asking(draft):
                read_field(draft, field)
    spell_out_titles(draft)
    mark_unsure(draft)
    if not keeps_address and not draft.matches and "address" not in draft.options.columns:
        draft.leave_out("address")
    if "reported_at" not in (*draft.columns.headers, *draft.options.defaults):
        draft.leave_out("reported_time")
    for values in draft.values.values():
        _apply_status(draft.kind, values)
    _free_unlinked_patients(draft)
    add_cautions(draft)


@contextmanager
def _asking(draft: ImportDraft) -> Iterator[None]:
    try:
        yield
    except Undecided as undecided:
        draft.notices.append(undecided.question)


def _filtered(draft: ImportDraft) -> Table:
    table, skipped = draft.source, set(draft.options.skip_rows)
    rows = [row for row in table.rows if row.number not in skipped]
    for rule in draft.options.filters:
        index = table.headers.index(require_header(table, rule.column))
        listed = set(map(fold, rule.values))
        rows = [row for row in rows if (fold(row.cells[index]) in listed) != rule.exclude]
    return _own_layer(draft, replace(table, rows=rows))


def _own_layer(draft: ImportDraft, table: Table) -> Table:
    """An exported map holds records of every kind."""
    layers = table.column("layer") if "layer" in table.headers else []
    if draft.noun not in layers or len(set(layers)) == 1:
        return table
    draft.notices.append(note(f"Read only the layer {quoted(draft.noun)}."))
    rows = [row for row, layer in zip(table.rows, layers, strict=True) if layer == draft.noun]
    return replace(table, rows=rows)


def _require_rows(draft: ImportDraft) -> None:
    if not draft.source.rows:
        raise Undecided(
            f"There are no rows below the header {quoted(', '.join(draft.source.headers))}."
        )
    if not draft.table.rows:
        raise Undecided(f"The filters leave none of the {counted(len(draft.source.rows), 'row')}.")


def _decimal_mark(draft: ImportDraft) -> str:
    """The coordinates have decimals, so they show whether 1,250 is more than a thousand."""
    has_commas = any("," in cell for cell in draft.cells("lat")) or any(
        cell.count(",") > 1 and "." not in cell for cell in draft.cells("position")
    )
    return "," if has_commas else "."


def _apply_status(kind: Kind, values: Values) -> None:
    """Each kind has its own way to be out of use."""
    if "status" not in values:
        return
    is_closed = values.pop("status") == "closed"
    if kind == Kind.HOSPITALS:
        values["closed"] = is_closed or values.get("closed", False)
    elif kind == Kind.UNITS:
        values["in_service"] = not is_closed and values.get("in_service", True)
    else:
        values["status"] = "closed" if is_closed else "open"


def _free_unlinked_patients(draft: ImportDraft) -> None:
    unlinked = [
        row
        for row, values in draft.values.items()
        if values.get("trapped") and "incident_id" not in values
    ]
    for row in unlinked:
        del draft.values[row]["trapped"]
    if unlinked:
        message = (
            f"No incident is given for {counted(len(unlinked), 'trapped patient')} (first in row "
            f"{unlinked[0]}). They are planned as ready to collect until you link them to one."
        )
        draft.notices.append(warning(message, field="trapped"))
