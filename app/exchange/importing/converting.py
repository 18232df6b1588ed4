"""Read one field from its column, through its value map and its default."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from app.core.errors import Invalid
from app.core.schemas import describe
from app.core.wording import counted
from app.exchange.importing import cells, times
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.fields import Field, validator
from app.exchange.reading.notices import Undecided, choice, note, quoted, warning

ABSENT = object()
TEXT_READERS = (cells.text, cells.prose, cells.line)
TIME_READERS = (cells.moment, cells.past_moment)
DATE_ORDERS = (choice("Day first", day_first=True), choice("Month first", day_first=False))


def fold(text: str) -> str:
    """How texts are compared in filters and value maps."""
    return " ".join(text.casefold().split())


def read_field(draft: ImportDraft, field: Field) -> None:
    texts = _texts(draft, field)
    dialect = draft.dialect
    if field.read in TIME_READERS:
        dialect = replace(dialect, day_first=_date_order(draft, field, texts))
        texts = _texts(draft, field)
    read = _reader(draft, field, dialect)
    default = _given(read, draft.options.defaults.get(field.name, ""), f"default {field.name}")
    readings = _readings(draft, field, texts, read, default)
    if _forgive(draft, field, texts, readings, default):
        texts = _texts(draft, field)
    has_source = default is not ABSENT or field.name in draft.columns.headers
    # A row's call type may have given the value already.
    if (
        field.required
        and not has_source
        and not any(field.name in v for v in draft.values.values())
    ):
        raise _missing(draft, field)
    given = draft.readings[field.name] = dict.fromkeys(texts)
    for (row, values), text in zip(draft.values.items(), texts, strict=True):
        value = readings.get(text, ABSENT)
        if isinstance(value, ValueError):
            draft.reject(row, field.name, str(value))
        elif value is ABSENT and field.name in values:
            continue
        elif (value := default if value is ABSENT else value) is not ABSENT:
            values[field.name] = given[text] = value
        elif field.required:
            draft.reject(row, field.name, "is empty" if has_source else "no call type gives it")


def _texts(draft: ImportDraft, field: Field) -> list[str]:
    texts = draft.cells(field.name)
    if field.name == "reported_at" and "reported_time" in draft.columns.headers:
        default, zone = draft.options.defaults.get(field.name, ""), draft.dialect.zone
        pairs = zip(texts, draft.cells("reported_time"), strict=True)
        return [
            times.with_time_of_day(day or default, "" if cells.is_blank(clock) else clock, zone)
            for day, clock in pairs
        ]
    return texts


def _reader(draft: ImportDraft, field: Field, dialect: cells.Dialect) -> Callable[[str], Any]:
    rule = validator(draft.kind, field.name)
    # "None" or "-" can be a name, but never a number or a reference.
    is_free_text = field.read in TEXT_READERS and field.name not in ("external_ref", "tag")

    def read(text: str) -> Any:
        if not text or (not is_free_text and cells.is_blank(text)):
            return None if text and field.read is cells.beds else ABSENT
        try:
            value = rule.validate_python(field.read(text, dialect))
        except ValidationError as error:
            cause = describe(error.errors()[0])[1].removeprefix("String ")
            raise ValueError(f"{quoted(text)} {cause}") from None
        except ValueError as error:
            raise ValueError(f"{quoted(text)} {error}") from None
        return rule.dump_python(value, mode="json")

    return read


def _given(read: Callable[[str], Any], text: str, source: str) -> Any:
    try:
        return read(text)
    except ValueError as error:
        raise Invalid(source, str(error)) from None


def _readings(
    draft: ImportDraft, field: Field, texts: list[str], read: Callable[[str], Any], default: Any
) -> dict[str, Any]:
    """The value of each distinct text, or its error. Under a value map, the default fills in."""
    mapped = {
        fold(text): _given(read, meaning, f"{field.name} for {quoted(text)}")
        for text, meaning in draft.options.values.get(field.name, {}).items()
    }
    if mapped and field.name not in draft.columns.headers:
        raise Undecided(
            f"Values are mapped to {field.name}, but no column is chosen for it.",
            choice("Name its column", columns={field.name: "HEADER"}),
            field=field.name,
        )
    readings: dict[str, Any] = {}
    unmapped = []
    for text in dict.fromkeys(texts):
        try:
            readings[text] = mapped[fold(text)] if fold(text) in mapped else read(text)
        except ValueError as error:
            if mapped and default is not ABSENT:
                unmapped.append(quoted(text))
            else:
                readings[text] = error
    if unmapped:
        listed = ", ".join(unmapped[:5]) + (" and others" if len(unmapped) > 5 else "")
        message = f"The default {field.name} is used for what is not mapped: {listed}."
        draft.notices.append(note(message, field=field.name))
    return readings


def _forgive(
    draft: ImportDraft, field: Field, texts: list[str], readings: dict[str, Any], default: Any
) -> bool:
    """Do without what cannot be read in a column that was only a guess, where that is safe."""
    if not any(isinstance(each, ValueError) for each in readings.values()):
        return False
    bad = [
        (row, readings[text])
        for row, text in zip(draft.values, texts, strict=True)
        if isinstance(readings.get(text), ValueError)
    ]
    # Files from elsewhere use these headers for other things, and ids differ between operations.
    is_guess = field.name in draft.columns.guessed or (
        field.name in ("status", "incident_id") and field.name not in draft.options.columns
    )
    if not is_guess or (field.required and default is ABSENT):
        return False
    header = quoted(draft.columns.headers[field.name])
    example = f"row {bad[0][0]}: {bad[0][1]}"
    filled = sum(map(bool, texts))
    if len(bad) == filled or (not field.dispensable and 2 * len(bad) > filled):
        message = f"Left out the column {header}, which does not give {field.name} ({example})."
        draft.leave_out(field.name)
    elif field.dispensable:
        message = f"Left out {counted(len(bad), 'cell')} of {header} ({example})."
        readings.update({text: ABSENT for text in texts if isinstance(readings[text], ValueError)})
    else:
        return False
    draft.notices.append(warning(message, field=field.name))
    return True


def _date_order(draft: ImportDraft, field: Field, texts: list[str]) -> bool | None:
    """Whether days come first: by the options, this column, or the file's other dates."""
    if draft.options.day_first is not None:
        return draft.options.day_first
    header = draft.columns.headers.get(field.name)
    doubtful = times.ambiguous_date([*texts, draft.options.defaults.get(field.name, "")])
    if doubtful is None:
        return None
    evidence = times.order_evidence(draft.source.column(header) if header else [])
    everywhere = (cell for row in draft.source.rows for cell in row.cells)
    evidence = evidence or times.order_evidence(everywhere)
    if not evidence and "." in doubtful:
        evidence = {True: "their dots"}
    where = quoted(header) if header else f"the default {field.name}"
    if len(evidence) == 1:
        [(day_first, proof)] = evidence.items()
        message = f"Dates in {where} have the {'day' if day_first else 'month'} first, going by"
        draft.notices.append(note(f"{message} {proof}.", field=field.name))
        return day_first
    message = f"The date {doubtful} in {where} is ambiguous: is the day or the month first?"
    if evidence:
        message += f" The file has both {evidence[True]} and {evidence[False]}."
    if field.name not in draft.columns.guessed:
        raise Undecided(message, *DATE_ORDERS, field=field.name)
    message += " Until that is answered, the column is left out."
    draft.notices.append(warning(message, *DATE_ORDERS, field=field.name))
    draft.leave_out(field.name)
    return None


def _missing(draft: ImportDraft, field: Field) -> Undecided:
    choices = [
        choice("Take it from a column", columns={field.name: "HEADER"}),
        choice("Give all rows the same", defaults={field.name: field.example or "VALUE"}),
    ]
    titles = draft.cells("title")
    if "title" in draft.columns.headers and 2 * len(set(titles)) <= len(titles):
        header = draft.columns.headers["title"]
        choices.insert(0, choice(f"Map it from {quoted(header)}", columns={field.name: header}))
    what = (
        field.name if field.name == field.label.lower() else f"{field.label.lower()} ({field.name})"
    )
    message = f"No column gives the {what}, which every {draft.noun} must have."
    return Undecided(message, *choices, field=field.name)
