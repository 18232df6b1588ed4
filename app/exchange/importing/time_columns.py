"""Finds the columns that say when something was reported, by their values as well as headers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC

from app.exchange.importing import times
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.guessing import header_words, sample_of
from app.exchange.importing.schemas import Kind
from app.exchange.reading.notices import Choice, choice, note, quoted, warning

# Each is searched for in a header's plain words.
_REPORTING = re.compile(
    r"report|receiv|call|creat|open|alarm|incident|event|occur|\bpub|start|meld|eingang|einsatz"
    r"|appel|signal|llamada|registro|ocorr"
)
_SOMETHING_ELSE = re.compile(
    r"clos|\bend|clear|updat|modif|edit|dispatch|arriv|scene|respon|transport|avail|expir|\bdue"
    r"|deadline|until|birth|\bdob|\bgeb|naiss|nacim|source|valid|export|load|durat|dauer|elapsed"
)
_OF_TIME = re.compile(r"date|time|datum|zeit|heure|fecha|hora|dttm|\bdt\b|\bat\b|\bwhen")
_MOST_OFFERED = 4


def find_time_columns(draft: ImportDraft) -> None:
    if draft.kind not in (Kind.INCIDENTS, Kind.PATIENTS):
        return
    chosen, headers = draft.options.columns, draft.columns.headers
    if "reported_at" not in chosen and "reported_at" not in draft.options.defaults:
        _find_date(draft)
    if "reported_time" not in chosen:
        headers.pop("reported_time", None)
        _find_time_of_day(draft)


def _find_date(draft: ImportDraft) -> None:
    columns, table = draft.columns, draft.table
    named = columns.headers.get("reported_at")
    if named and "reported_at" not in columns.guessed:
        return
    dated = [header for header in _unused(draft) if _holds_dates(header, sample_of(table, header))]
    fitting = [header for header in dated if not _says(_SOMETHING_ELSE, header)]
    reporting = [header for header in fitting if _says(_REPORTING, header)]
    if named and _holds_dates("date", sample_of(table, named)):
        # A column of bare dates gives way to one that has the same calls' times as well.
        fuller = [header for header in reporting if _has_times(draft, header)]
        if _has_times(draft, named) or len(fuller) != 1 or _clock_columns(draft):
            return
        reporting = fuller
    likely = reporting or (fitting if draft.kind == Kind.INCIDENTS else [])
    likely = [header for header in likely if _has_times(draft, header)] or likely
    if len(likely) == 1:
        columns.guess("reported_at", likely[0])
        message = f"{quoted(likely[0])} is taken as the time of the report, going by its values."
        unwanted = choice("It is something else", columns={"reported_at": ""})
        draft.notices.append(note(message, unwanted, field="reported_at"))
    elif dated and not named:
        offered = (likely or fitting or dated)[:_MOST_OFFERED]
        message = f"Every row counts as reported now, though there are times in {_listed(offered)}."
        draft.notices.append(warning(message, *_uses("reported_at", offered), field="reported_at"))


def _find_time_of_day(draft: ImportDraft) -> None:
    day = draft.columns.headers.get("reported_at")
    clocks = _clock_columns(draft)
    if day is None:
        if clocks and "reported_at" not in draft.options.columns:
            message = f"{_listed(clocks)} has times of day, but no column gives their date."
            options = {
                "defaults": {"reported_at": "VALUE"},
                "columns": {"reported_time": clocks[0]},
            }
            dated = Choice(label="Give all rows one date", options=options)
            draft.notices.append(warning(message, dated, field="reported_at"))
        return
    if _has_times(draft, day):
        return
    # "Time of call" goes with "Date of call".
    shared = {word for word in header_words(day) if not _OF_TIME.search(word)}
    fitting = [header for header in clocks if not _says(_SOMETHING_ELSE, header)]
    likely = (
        [header for header in fitting if shared & set(header_words(header))]
        or [header for header in fitting if _says(_REPORTING, header)]
        or fitting
    )
    if len(likely) == 1:
        draft.columns.guess("reported_time", likely[0])
    elif clocks:
        offered = (likely or clocks)[:_MOST_OFFERED]
        message = f"{quoted(day)} has no times of day. They may be in {_listed(offered)}."
        draft.notices.append(
            warning(message, *_uses("reported_time", offered), field="reported_at")
        )


def _unused(draft: ImportDraft) -> list[str]:
    used = {header for name, header in draft.columns.headers.items() if name != "reported_time"}
    return [header for header in draft.table.headers if header not in used]


def _clock_columns(draft: ImportDraft) -> list[str]:
    def is_clock(header: str, cell: str) -> bool:
        # 1407 is a time only under a header that says so.
        is_marked = not cell.replace(".", "").replace(",", "").isdigit() or _says(_OF_TIME, header)
        return is_marked and times.time_of_day(cell) is not None

    return [
        header
        for header in _unused(draft)
        if _mostly([is_clock(header, cell) for cell in sample_of(draft.table, header)])
    ]


def _holds_dates(header: str, cells: Sequence[str]) -> bool:
    def is_date(cell: str) -> bool:
        # A bare number is a Unix or an Excel time only under a header that says so.
        if cell.replace(".", "", 1).replace(",", "", 1).isdigit() and not _says(_OF_TIME, header):
            return False
        with suppress(ValueError):
            return times.parse_time(cell, UTC, None).year > 1970
        return False

    return _mostly(list(map(is_date, cells)))


def _has_times(draft: ImportDraft, header: str) -> bool:
    """Not if the clocks are all midnight, in whatever zone and season that was written down."""
    clocks = set()
    for cell in sample_of(draft.table, header):
        with suppress(ValueError):
            clocks.add(times.parse_time(cell, UTC, None).time())
    return len(clocks) > 2 or any(clock.minute % 30 or clock.second for clock in clocks)


def _mostly(answers: Sequence[bool]) -> bool:
    return 3 * sum(answers) > 2 * len(answers)


def _says(pattern: re.Pattern[str], header: str) -> bool:
    return bool(pattern.search(" ".join(header_words(header))))


def _listed(headers: Sequence[str]) -> str:
    return " or ".join(map(quoted, headers))


def _uses(name: str, headers: Sequence[str]) -> list[Choice]:
    return [choice(f"Use {quoted(header)}", columns={name: header}) for header in headers]
