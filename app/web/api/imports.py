from typing import Annotated

from fastapi import Form, Request, Response, UploadFile
from pydantic import ValidationError

from app.core.actor import DISPATCHERS
from app.core.errors import Invalid
from app.core.schemas import describe
from app.exchange.importing import service
from app.exchange.importing.preview import Preview, preview_of
from app.exchange.importing.schemas import ImportOptions, ImportReport, Kind
from app.exchange.reading.limits import MAX_BYTES
from app.operations.service import enter
from app.web import transactions
from app.web.identity import actor_of
from app.web.limits import MEGABYTE, require_shallow
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of
from app.web.uploads import name_of

router = Router(prefix=f"{OPERATION}/imports", tags=["Imports"])

LARGEST_REQUEST = MAX_BYTES + MEGABYTE

KindField = Annotated[Kind, Form()]
OptionsField = Annotated[str, Form(description="JSON, as in the `options` of a preview")]


@router.post("", status_code=201, response_model=ImportReport)
@allow(DISPATCHERS, max_body=LARGEST_REQUEST)
def import_file(
    request: Request, slug: str, kind: KindField, file: UploadFile, options: OptionsField = "{}"
) -> Response:
    """Import a CSV, xlsx, JSON, KML, GPX or zipped shapefile: all of it, or nothing and a 422."""
    upload = _upload(kind, file, options)
    draft = service.prepare(runtime_of(request).database, actor_of(request), slug, upload)
    return transactions.write(request, lambda ctx: service.commit(enter(ctx, slug), upload, draft))


@router.post("/preview")
@allow(DISPATCHERS, max_body=LARGEST_REQUEST)
def preview_import(
    request: Request, slug: str, kind: KindField, file: UploadFile, options: OptionsField = "{}"
) -> Preview:
    """A dry run. Questions and bad rows are part of the answer, and make `ready` false."""
    database, actor = runtime_of(request).database, actor_of(request)
    upload = _upload(kind, file, options)
    draft = service.prepare(database, actor, slug, upload)
    with database.read(actor) as ctx:
        report, items = service.rehearse(enter(ctx, slug), upload, draft)
    return preview_of(draft, report, items)


def _upload(kind: Kind, file: UploadFile, options: str) -> service.Upload:
    encoded = options.encode(errors="replace")
    require_shallow(encoded)
    try:
        parsed = ImportOptions.model_validate_json(encoded)
    except ValidationError as error:
        field, cause = describe(error.errors()[0])
        raise Invalid(f"options.{field}".removesuffix(".body"), cause) from None
    return service.Upload(kind, name_of(file) or "a file", file.file.read(), parsed)
