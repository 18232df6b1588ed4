"""What imports without an error, yet may not be what the user expects."""

from collections.abc import Callable
from datetime import timedelta

from app.core.wording import counted
from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.guessing import best_header
from app.exchange.importing.schemas import Kind
from app.exchange.reading.notices import choice, note, quoted, warning

NOT_ACUTE = ("psychiat", "psiquiat", "rehab", "long term", "nursing", "hospice", "chronic")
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
    _about_facility_types(draft)


def _about_facility_types(draft: ImportDraft) -> None:
    header = best_header(draft.table, draft.table.headers, "type, facility type, Typ, tipo")
    kinds = sorted(set(draft.table.column(header))) if header else []
    if unfit := [kind for kind in kinds if any(word in kind.lower() for word in NOT_ACUTE)]:
        rule = {"column": header, "values": unfit[:20], "exclude": True}
        message = f"Some of these may take no emergencies: {', '.join(unfit[:20])}."
        draft.notices.append(warning(message, choice("Leave them out", filters=[rule])))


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
