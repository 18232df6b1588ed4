from fastapi import Request, Response

from app.core.actor import ADMINS, EVERYONE
from app.exchange.exports.files import EXPORTS
from app.exchange.exports.tables import TABLES
from app.operations.context import OperationContext
from app.web.rendering import render, render_in
from app.web.routing import OPERATION, Router, allow

router = Router()


@router.get(f"{OPERATION}/export")
@allow(EVERYONE)
def export_page(ctx: OperationContext, request: Request) -> Response:
    allowed = [name for name, each in EXPORTS.items() if ctx.actor.role in each.roles]
    return render_in(ctx, request, "exports/page.html", lists=list(TABLES), allowed=allowed)


@router.get("/admin/import-operation")
@allow(ADMINS)
def import_operation_page(request: Request) -> Response:
    return render(request, "exports/import_operation.html")
