"""Account for every row."""

from collections.abc import Sequence

from app.core.errors import Refusal
from app.core.wording import counted
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.fields import FIELDS
from app.exchange.importing.records import Item
from app.exchange.importing.schemas import Counts, ImportReport
from app.exchange.reading.notices import quoted

LISTED_ERRORS = 200


class NotImported(Refusal):
    """A question or a bad row stopped the import. The problem document carries the report."""

    status = 422
    title = "Nothing was imported"

    def __init__(self, report: ImportReport) -> None:
        questions = [each.message for each in report.notices if each.level == "question"]
        causes = questions or [f"{report.errors[0]}.", report.summary]
        remedy = "See `notices` for the options that answer this." if questions else ""
        lists = report.model_dump(mode="json", include={"notices", "errors", "columns", "matches"})
        super().__init__(" ".join([*causes, remedy]).strip(), **lists)
        self.report = report


def report_on(draft: ImportDraft, items: Sequence[Item]) -> ImportReport:
    counts = _counts(draft, items)
    may_skip = draft.options.skip_bad_rows and bool(items)
    headers = draft.columns.headers
    return ImportReport(
        **counts.model_dump(),
        kind=draft.kind,
        ready=not draft.has_questions and (may_skip or not counts.bad),
        summary=_summary(draft, counts),
        columns={name: headers[name] for name in FIELDS[draft.kind] if name in headers},
        notices=draft.notices,
        errors=sorted(draft.errors, key=lambda error: error.row)[:LISTED_ERRORS],
        matches=sorted(draft.matches, key=lambda each: not each.reason)[:LISTED_ERRORS],
    )


def _counts(draft: ImportDraft, items: Sequence[Item]) -> Counts:
    counts = Counts(rows=len(draft.source.rows), bad=len({error.row for error in draft.errors}))
    if draft.has_questions:
        return counts
    sound = len(draft.sound_rows())
    counts.created = sum(item.known is None for item in items)
    counts.updated = sum(bool(item.changes) for item in items)
    counts.unchanged = len(items) - counts.created - counts.updated
    counts.repeated = sound - len(items)
    counts.filtered = counts.rows - counts.bad - sound
    return counts


def _summary(draft: ImportDraft, counts: Counts) -> str:
    rows = counted(counts.rows, "row")
    if draft.has_questions:
        return f"{rows}, waiting for an answer."
    outcomes = {"new": counts.created, "updated": counts.updated, "unchanged": counts.unchanged}
    detail = ", ".join(f"{count:,} {word}" for word, count in outcomes.items() if count)
    records = counted(sum(outcomes.values()), draft.noun)
    sentences = [f"{rows} make{'s' * (counts.rows == 1)} {records}{f' ({detail})' * bool(detail)}."]
    reference = quoted(draft.columns.headers.get("external_ref", "reference"))
    reasons = {
        f"Same {reference} as an earlier row": counts.repeated,
        "Filtered out": counts.filtered,
        "Skipped for errors" if draft.options.skip_bad_rows else "With errors": counts.bad,
    }
    sentences += [f"{why}: {counted(count, 'row')}." for why, count in reasons.items() if count]
    return " ".join(sentences)
