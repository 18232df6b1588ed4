"""An import in two steps: `prepare` does the slow reading, and `commit` the brief writing."""

from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from app.call_types.service import offered_call_types
from app.capabilities.service import catalogue
from app.core.actor import Actor
from app.core.database import Database
from app.core.errors import Conflict
from app.exchange.importing import recipes, words
from app.exchange.importing.addresses import with_joined_address
from app.exchange.importing.axes import middle
from app.exchange.importing.call_types import by_spelling
from app.exchange.importing.cells import Dialect
from app.exchange.importing.draft import ImportDraft
from app.exchange.importing.drafting import fill
from app.exchange.importing.guessing import check_field_names, recogniser
from app.exchange.importing.matching import match
from app.exchange.importing.records import MODELS, Item, known_records
from app.exchange.importing.reports import NotImported, report_on
from app.exchange.importing.saving import require_room, save
from app.exchange.importing.schemas import ImportOptions, ImportReport, Kind
from app.exchange.reading.files import read_table
from app.exchange.reading.notices import Notice, Undecided, note
from app.exchange.reading.table import Table
from app.geo.point import Point
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.service import enter

if TYPE_CHECKING:
    from app.geo.places import Places


@dataclass(frozen=True)
class Upload:
    kind: Kind
    name: str
    data: bytes
    options: ImportOptions


def prepare(database: Database, actor: Actor, slug: str, upload: Upload) -> ImportDraft:
    """Read the file and convert its rows, with no transaction open meanwhile."""
    kind, options = upload.kind, upload.options
    check_field_names(kind, options)
    table, notices = _read(upload)
    with database.read(actor) as outer:
        ctx = enter(outer, slug)
        if options.remembered and (recalled := recipes.recall(ctx, kind, table.headers, options)):
            options = recalled
            notices.append(note("Set up as for the last file with these columns."))
        dialect, centre = _dialect(ctx, kind, options), _centre(ctx)
        call_types = by_spelling(offered_call_types(ctx) if kind == Kind.INCIDENTS else [])
    draft = ImportDraft(kind, options, dialect, centre, table, table, notices=notices)
    draft.call_types, draft.open_places = call_types, partial(_places, database, actor, slug)
    if not draft.has_questions:
        fill(draft)
    return draft


def rehearse(
    ctx: OperationContext, upload: Upload, draft: ImportDraft
) -> tuple[ImportReport, list[Item]]:
    """What `commit` would do. A draft is good for one rehearsal or one commit."""
    report, items = _matched(ctx, upload, draft)
    try:
        require_room(ctx, draft.kind, items)
    except Conflict as refusal:
        # As a notice, so that the page still offers its filters.
        report.notices.append(Notice(level="question", message=refusal.detail))
        report.ready = False
    return report, items


def commit(ctx: OperationContext, upload: Upload, draft: ImportDraft) -> ImportReport:
    """All or nothing, in the caller's one transaction, and so with one new plan."""
    report, items = _matched(ctx, upload, draft)
    if not report.ready:
        raise NotImported(report)
    save(ctx, draft.kind, items)
    recipes.remember(ctx, draft.kind, draft.source.headers, draft.options)
    summary = f"Imported {upload.name}: {report.summary}"
    journal.log(ctx, ctx.operation, "imported", summary, confidential=draft.kind == Kind.PATIENTS)
    return report


def _matched(
    ctx: OperationContext, upload: Upload, draft: ImportDraft
) -> tuple[ImportReport, list[Item]]:
    items = []
    if not draft.has_questions:
        digest = sha256(upload.data).hexdigest()[:16]
        items = match(draft, known_records(ctx, draft.kind), digest)
    return report_on(draft, items), items


def _read(upload: Upload) -> tuple[Table, list[Notice]]:
    options = upload.options
    try:
        table = read_table(
            upload.data,
            recogniser(upload.kind, options),
            subject=upload.kind,
            encoding=options.encoding,
            sheet=options.sheet,
            separator=options.separator,
        )
    except Undecided as undecided:
        return Table([], []), [undecided.question]
    return with_joined_address(table), list(table.notices)


def _places(database: Database, actor: Actor, slug: str) -> "Places | None":
    from app.maps.service import bundle_of

    with database.read(actor) as ctx:
        bundle = bundle_of(enter(ctx, slug))
    return bundle.places if bundle else None


def _dialect(ctx: OperationContext, kind: Kind, options: ImportOptions) -> Dialect:
    zone = ZoneInfo(options.time_zone) if options.time_zone else ctx.operation.zone
    incidents = _incident_ids(ctx) if kind == Kind.PATIENTS else {}
    return Dialect(ctx.now, zone, words.capability_spellings(catalogue(ctx)), incidents)


def _incident_ids(ctx: OperationContext) -> dict[str, int]:
    query = ctx.select(Incident).with_only_columns(
        Incident.id, Incident.number, Incident.external_ref
    )
    rows = ctx.session.execute(query).all()
    by_number = {name: row.id for row in rows for name in (str(row.id), f"#{row.number}")}
    return by_number | {row.external_ref: row.id for row in rows if row.external_ref}


def _centre(ctx: OperationContext) -> Point | None:
    places = [
        (lat, lon)
        for model in MODELS.values()
        for lat, lon in ctx.session.execute(
            ctx.select(model).with_only_columns(model.lat, model.lon).limit(500)
        )
    ]
    return middle(places) if places else None
