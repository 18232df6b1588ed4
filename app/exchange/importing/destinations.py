"""Keeps the pharmacies, dentists and clinics of a health list from becoming destinations."""

from collections import Counter
from dataclasses import replace

from app.core.wording import counted
from app.exchange.importing import headers as usual
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.guessing import best_header, find_header, header_words
from app.exchange.importing.words import YES_OR_NO, plain
from app.exchange.reading.notices import Undecided, choice, quoted, warning
from app.exchange.reading.table import Table
from app.hospitals.kinds import is_hospital_kind, is_no_place_for_patients, is_other_kind

_MOST_KINDS, _MOST_NAMED = 60, 6
_ALL = choice("Import them all the same", all_facilities=True)


def leave_out_other_facilities(draft: ImportDraft) -> None:
    if draft.options.all_facilities:
        return
    table = draft.table
    reasons = _reasons(draft, _kind_columns(draft))
    if left_out := Counter(filter(None, reasons)):
        kinds = ", ".join(f"{why} ({count:,})" for why, count in left_out.most_common(_MOST_NAMED))
        kinds += " and others" * (len(left_out) > _MOST_NAMED)
        if all(reasons):
            raise Undecided(f"None of these takes emergencies, going by: {kinds}.", _ALL)
        message = f"Left out as taking no emergencies: {counted(left_out.total(), 'row')}. {kinds}."
        draft.notices.append(warning(message, _ALL))
        rows = [row for row, reason in zip(table.rows, reasons, strict=True) if not reason]
        draft.table = replace(table, rows=rows)


def _kind_columns(draft: ImportDraft) -> list[str]:
    """By their headers, or by having few values, which tell hospitals from other places."""
    table = draft.table
    used = set(draft.columns.headers.values())
    # Whoever keeps only some kinds has chosen them.
    used |= {
        find_header(table, rule.column) or "" for rule in draft.options.filters if not rule.exclude
    }
    return [each for each in table.headers if each not in used and _is_about_the_kind(table, each)]


def _is_about_the_kind(table: Table, header: str) -> bool:
    words = set(header_words(header))
    if words & usual.NOT_THE_FACILITY:
        return False
    if words & usual.KIND_WORDS:
        return True
    kinds = set(table.column(header))
    is_few = len(kinds) <= _MOST_KINDS and all(len(kind.split()) <= 3 for kind in kinds)
    return is_few and any(map(is_other_kind, kinds)) and any(map(is_hospital_kind, kinds))


def _reasons(draft: ImportDraft, kind_columns: list[str]) -> list[str]:
    """For each row, the text that rules it out; empty for a destination."""
    table = draft.table
    stated = best_header(
        table, [each for each in table.headers if _is_yes_or_no(table, each)], usual.EMERGENCY
    )
    answers = table.column(stated) if stated else [""] * len(table.rows)
    verdicts = [
        {kind: _rules_out(header, kind) for kind in set(table.column(header))}
        for header in kind_columns
    ]
    reasons = []
    columns = map(table.column, kind_columns)
    for name, answer, *kinds in zip(draft.cells("name"), answers, *columns, strict=True):
        others = [kind for kind, verdict in zip(kinds, verdicts, strict=True) if verdict[kind]]
        takes_emergencies = YES_OR_NO.get(plain(answer))
        # A pharmacy's "emergency" is its night duty.
        if others and (not takes_emergencies or is_no_place_for_patients(others[0])):
            reasons.append(quoted(others[0]))
        elif takes_emergencies is False:
            reasons.append(f"{quoted(answer)} under {quoted(stated or '')}")
        elif takes_emergencies is None and is_no_place_for_patients(name):
            reasons.append("a name such as pharmacy, dentist or vet")
        else:
            reasons.append("")
    return reasons


def _rules_out(header: str, kind: str) -> bool:
    # OpenStreetMap's keys have many values, of which only one is a hospital.
    if kind and not {"amenity", "healthcare"}.isdisjoint(header_words(header)[-1:]):
        return plain(kind) != "yes" and not is_hospital_kind(kind)
    return is_other_kind(kind)


def _is_yes_or_no(table: Table, header: str) -> bool:
    return any(plain(cell) in YES_OR_NO for cell in set(table.column(header)))
