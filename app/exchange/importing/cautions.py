"""What imports without an error, yet may not be what the user expects."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta

from app.core.wording import counted
from app.exchange.importing import cells
from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.fields import FIELDS, PLACE_FIELDS
from app.exchange.importing.guessing import best_header, header_key, holds_words, sample_of
from app.exchange.importing.schemas import Kind
from app.exchange.reading.notices import choice, note, quoted, warning

ABOUT_BEDS = re.compile(r"bed|bett|lits|cama|leito|capac|kapaz")
FEWEST_ALIKE = 3
OFFERED_BY_VALUES = {
    Kind.INCIDENTS: ("severity", "requires"),
    Kind.UNITS: ("kind", "capabilities"),
    Kind.HOSPITALS: (),
    Kind.PATIENTS: ("triage",),
}
LONG_AGO = timedelta(days=7)
PRIORITY = "priority, final priority, Priorität, priorité, prioridad, prioridade"


def add_cautions(draft: ImportDraft) -> None:
    if draft.kind == Kind.HOSPITALS:
        _about_hospitals(draft)
    elif draft.kind == Kind.UNITS:
        _about_units(draft)
    else:
        if closed := _count(draft, lambda values: values.get("status") == "closed"):
            draft.notices.append(note(f"Marked as closed, and so not planned: {closed}."))
        _about_urgency(draft)
        _about_age(draft)
        _about_equal_times(draft)
    for name in OFFERED_BY_VALUES[draft.kind]:
        _offer_by_values(draft, name)
    _about_bad_columns(draft)


def _count(draft: ImportDraft, applies: Callable[[Values], object]) -> str | None:
    number = sum(bool(applies(values)) for values in draft.values.values())
    return counted(number, "row") if number else None


def _about_hospitals(draft: ImportDraft) -> None:
    if closed := _count(draft, lambda values: values.get("closed")):
        draft.notices.append(note(f"Marked as closed, and so never a destination: {closed}."))
    if unknown := _count(draft, lambda values: values.get("beds") is None):
        draft.notices.append(note(f"Beds are unknown, and planned as available, in {unknown}."))
    if "beds" in draft.columns.headers and "beds" not in draft.options.columns:
        beds = quoted(draft.columns.headers["beds"])
        draft.notices.append(note(f"{beds} is taken as empty beds, not as the total."))
    bands = [cell for cell in draft.cells("beds") if cells.is_band(cell)]
    if bands:
        message = (
            f"Beds such as {quoted(bands[0])} are a hospital's size, not its empty beds, "
            f"and so are taken as unknown: {counted(len(bands), 'row')}."
        )
        draft.notices.append(note(message, field="beds"))
    _offer_bed_columns(draft)


def _offer_bed_columns(draft: ImportDraft) -> None:
    if _has_source(draft, "beds"):
        return
    about_beds = [each for each in draft.table.headers if ABOUT_BEDS.search(header_key(each))]
    _offer(draft, "beds", [each for each in about_beds if _reads_as(draft, "beds", each)])


def _offer_by_values(draft: ImportDraft, name: str) -> None:
    """A column under any header whose words are those of the field. Numbers could be anything."""
    if not _has_source(draft, name):
        used = draft.columns.headers.values()
        worded = [
            each
            for each in draft.table.headers
            if each not in used and holds_words(draft.table, each)
        ]
        _offer(draft, name, [each for each in worded if _reads_as(draft, name, each)])


def _has_source(draft: ImportDraft, name: str) -> bool:
    return name in {*draft.columns.headers, *draft.options.columns}


def _reads_as(draft: ImportDraft, name: str, header: str) -> bool:
    sample, readable = sample_of(draft.table, header), 0
    for cell in sample:
        with suppress(ValueError):
            FIELDS[draft.kind][name].read(cell, draft.dialect)
            readable += 1
    return bool(sample) and readable == len(sample)


def _offer(draft: ImportDraft, name: str, headers: list[str]) -> None:
    if headers := headers[:4]:
        label = FIELDS[draft.kind][name].label.lower()
        message = f"{' or '.join(map(quoted, headers))} may give the {label}, but is not used."
        uses = [choice(f"Use {quoted(header)}", columns={name: header}) for header in headers]
        draft.notices.append(warning(message, *uses, field=name))


def _about_equal_times(draft: ImportDraft) -> None:
    header = draft.columns.headers.get("reported_at")
    stated = [values["reported_at"] for values in draft.values.values() if "reported_at" in values]
    if not header or len(stated) < FEWEST_ALIKE:
        return
    zone = draft.dialect.zone
    clocks = (datetime.fromisoformat(each).astimezone(zone).time() for each in stated)
    first = next(clocks)
    if all(clock == first for clock in clocks):
        what = "time" if len(set(stated)) == 1 else "time of day"
        message = (
            f"Every row has the same {what}, {first:%H:%M}. Is {quoted(header)} the right column?"
        )
        other = choice("Name a column with the time of day", columns={"reported_time": "HEADER"})
        draft.notices.append(warning(message, other, field="reported_at"))


def _about_bad_columns(draft: ImportDraft) -> None:
    """Skipping the rows would lose records that are sound but for a value that they can lack."""
    fields = FIELDS[draft.kind]
    for name, count in Counter(error.field for error in draft.errors).items():
        is_optional = (
            name in fields and not fields[name].required and name not in (*PLACE_FIELDS, "address")
        )
        if is_optional and name in draft.columns.headers and 2 * count >= len(draft.values):
            header = quoted(draft.columns.headers[name])
            without = choice("Import the rows without it", columns={name: ""})
            message = f"{header} cannot be read in {counted(count, 'row')}."
            draft.notices.append(warning(message, without, field=name))


def _about_units(draft: ImportDraft) -> None:
    if resting := _count(draft, lambda values: values.get("in_service") is False):
        draft.notices.append(note(f"Marked as out of service, and so not planned: {resting}."))
    idle = _count(
        draft, lambda unit: unit.get("kind") != "ambulance" and not unit.get("capabilities")
    )
    if idle:
        draft.notices.append(
            warning(
                f"Rescue units without capabilities are never sent anywhere: {idle}.",
                choice("They fight fires", defaults={"capabilities": "fire"}),
                choice("They are ambulances", defaults={"kind": "ambulance"}),
                field="capabilities",
            )
        )


def _about_age(draft: ImportDraft) -> None:
    cutoff = (draft.dialect.now - LONG_AGO).isoformat()
    old = _count(
        draft, lambda row: row.get("reported_at", cutoff) < cutoff and row.get("status") != "closed"
    )
    if old:
        message = f"Reported over a week ago, and so flagged as overdue at once: {old}."
        afresh = choice("Count their waits from now", columns={"reported_at": ""})
        draft.notices.append(warning(message, afresh, field="reported_at"))


def _about_urgency(draft: ImportDraft) -> None:
    if draft.kind == Kind.PATIENTS:
        if untriaged := _count(draft, lambda values: "triage" not in values):
            message = f"Patients without a triage are planned as red: {untriaged}."
            draft.notices.append(warning(message, field="triage"))
        return
    header = best_header(draft.table, draft.table.headers, PRIORITY)
    if header and not {"severity"} & {*draft.columns.headers, *draft.options.defaults}:
        columns = {"severity": header}
        reversed_scale = {"severity": {str(level): str(6 - level) for level in range(1, 6)}}
        draft.notices.append(
            warning(
                f"{quoted(header)} could give the severity, but agencies count it both ways.",
                choice("5 is the most urgent", columns=columns),
                choice("1 is the most urgent", columns=columns, values=reversed_scale),
                field="severity",
            )
        )
