from typing import Annotated, Any

from fastapi import Form, Path, Request, Response, UploadFile

from app.core.actor import ADMINS, EVERYONE
from app.core.context import Context
from app.exchange.archive.reading import read_archive
from app.exchange.archive.restoring import Naming, restore
from app.exchange.exports.files import EXPORTS, download_name, export
from app.operations.context import OperationContext
from app.operations.schemas import OperationOut
from app.operations.service import describe_operation
from app.web import transactions
from app.web.limits import MEGABYTE
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Export"])

FileName = Annotated[str, Path(json_schema_extra={"enum": list(EXPORTS)})]
Renamed = Annotated[str | None, Form(description="In place of the one in the file")]
ANY_FILE: dict[str, Any] = {"content": {each.media_type: {} for each in EXPORTS.values()}}


@router.get(f"{OPERATION}/exports/{{file}}", response_class=Response, responses={200: ANY_FILE})
@allow(EVERYONE)
def export_file(ctx: OperationContext, file: FileName) -> Response:
    """A list, the plan, the journal, the map, a solver problem, or the whole operation.

    Each holds only what the account may see.
    """
    content = export(ctx, file)
    headers = {"Content-Disposition": f'attachment; filename="{download_name(ctx, file)}"'}
    return Response(content, headers=headers, media_type=EXPORTS[file].media_type)


@router.post("/operation-imports", status_code=201, response_model=OperationOut)
@allow(ADMINS, max_body=64 * MEGABYTE)
def import_operation(
    request: Request, file: UploadFile, slug: Renamed = None, name: Renamed = None
) -> Response:
    """Add a whole operation from its `operation.turnout` export. Its records get new ids."""
    naming, settings = Naming.parse(slug=slug, name=name), runtime_of(request).database.settings
    archive = read_archive(file.file.read(), settings.max_operation_megabytes)

    def store(ctx: Context) -> OperationOut:
        return describe_operation(restore(ctx, archive, naming).operation, ctx)

    return transactions.write(request, store)
