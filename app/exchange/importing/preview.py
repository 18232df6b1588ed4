"""What an import would do, in enough detail to show it and correct it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, Field

from app.exchange.importing.draft import ImportDraft, Values
from app.exchange.importing.fields import FIELDS
from app.exchange.importing.records import Item
from app.exchange.importing.schemas import ImportOptions, ImportReport

SHOWN_ROWS = 50
SHOWN_PLACES = 5000
MOST_TEXTS = 150
MAPPABLE = ("severity", "requires", "capabilities", "kind", "triage", "status", "closed")
SYMBOL_FIELDS = ("lat", "lon", "title", "name", "tag", "severity", "triage", "kind", "beds")


class Text(BaseModel):
    text: str
    rows: int


class Column(BaseModel):
    header: str
    example: str
    texts: list[Text] | None = Field(description="Commonest first. Null if there are very many")


class FieldView(BaseModel):
    name: str
    label: str
    required: bool
    readings: dict[str, Any] | None = Field(
        description="For a field whose values can be mapped: what each text of its column gives"
    )


class RecordView(BaseModel):
    row: int
    outcome: Literal["new", "updated", "unchanged"]
    values: Values


class Preview(ImportReport):
    options: ImportOptions = Field(description="As given, with whatever was remembered")
    headers: list[Column]
    fields: list[FieldView]
    records: list[RecordView] = Field(description=f"The first {SHOWN_ROWS}")
    places: list[Values] = Field(description=f"For a map: at most {SHOWN_PLACES}, evenly spread")


def preview_of(draft: ImportDraft, report: ImportReport, items: Sequence[Item]) -> Preview:
    # Rows are shown even while a question or an error keeps them from becoming records.
    items = items or [Item(row, values) for row, values in draft.values.items()]
    placed = [item.values for item in items if "lat" in item.values]
    return Preview(
        **dict(report),
        options=draft.options,
        headers=[_column(draft, header) for header in draft.source.headers],
        fields=[
            FieldView(
                name=name, label=each.label, required=each.required, readings=_readings(draft, name)
            )
            for name, each in FIELDS[draft.kind].items()
        ],
        records=[_record(draft, item) for item in items[:SHOWN_ROWS]],
        places=[
            {name: values[name] for name in SYMBOL_FIELDS if name in values}
            for values in placed[:: len(placed) // SHOWN_PLACES + 1]
        ],
    )


def _column(draft: ImportDraft, header: str) -> Column:
    counts = Counter(draft.source.column(header))
    texts = None
    if len(counts) <= MOST_TEXTS and all(len(text) <= 200 for text in counts):
        texts = [Text(text=text, rows=rows) for text, rows in counts.most_common()]
    return Column(header=header, example=next(filter(None, counts), "")[:80], texts=texts)


def _readings(draft: ImportDraft, name: str) -> dict[str, Any] | None:
    readings = draft.readings.get(name, {})
    if name not in MAPPABLE or name not in draft.columns.headers or len(readings) > MOST_TEXTS:
        return None
    return readings


def _record(draft: ImportDraft, item: Item) -> RecordView:
    values = {name: value for name, value in item.values.items() if name in FIELDS[draft.kind]}
    if item.known is None:
        return RecordView(row=item.row, outcome="new", values=values)
    return RecordView(
        row=item.row, outcome="updated" if item.changes else "unchanged", values=values
    )
