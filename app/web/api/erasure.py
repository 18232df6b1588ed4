from collections.abc import Callable
from typing import cast

from fastapi import Request, Response
from pydantic import Field

from app.core.actor import ADMINS
from app.core.errors import Conflict, Forbidden
from app.core.schemas import Input, Line, Output
from app.erasure import deleting, erasing
from app.erasure.compaction import compact
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web import transactions
from app.web.identity import actor_of
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=OPERATION, tags=["Operations"])

COPIES = "Earlier backups, exports and printouts still hold the data."
NOT_COMPACTED = (
    "The database was busy or its disk is full, so its files may still hold old values. "
    "The next erasure or deletion removes them."
)


class Confirmation(Input):
    confirm: Line = Field(default="", description="The operation's slug. Without it, 409")


class Removal(Output):
    compacted: bool = Field(description="The old values are gone from the database's files too")
    notice: str


@router.post("/erasure", response_model=Removal)
@allow(ADMINS)
def erase_details(request: Request, slug: str, body: Confirmation | None = None) -> Response:
    """Erase an archived operation's personal details. Its counts and times stay."""
    deed = "erases the details of its patients and callers"
    if earlier := _check(request, slug, body, erasing.check_erasable, deed):
        return earlier
    erasing.erase(runtime_of(request).database, actor_of(request), slug)
    return _finish(request, slug)


@router.post("/deletion", response_model=Removal)
@allow(ADMINS)
def delete_operation(request: Request, slug: str, body: Confirmation | None = None) -> Response:
    """Delete an exercise or an archived operation, with the accounts that are limited to it."""
    deed = "deletes the whole operation"
    if earlier := _check(request, slug, body, _check_deletable, deed):
        return earlier
    with runtime_of(request).database.write(actor_of(request)) as ctx:
        deleting.delete_operation(enter(ctx, slug))
    return _finish(request, slug)


def _check_deletable(ctx: OperationContext) -> None:
    if not ctx.actor.is_installation_admin:
        raise Forbidden("Only an admin for all operations can delete one.")
    deleting.check_deletable(ctx)


def _check(
    request: Request,
    slug: str,
    body: Confirmation | None,
    check: Callable[[OperationContext], None],
    deed: str,
) -> Response | None:
    """Returns the earlier answer, if this request is a repeat."""
    with runtime_of(request).database.read(actor_of(request)) as ctx:
        if (attempt := request.state.attempt) and (earlier := attempt.earlier_answer(ctx)):
            return cast(Response, earlier)
        check(enter(ctx, slug))
    if body is None or body.confirm != slug:
        detail = f"This {deed}, and cannot be undone. {COPIES} To go on, confirm with “{slug}”."
        raise Conflict("not_confirmed", detail)
    return None


def _finish(request: Request, slug: str) -> Response:
    runtime = runtime_of(request)
    runtime.boards.pop(slug, None)
    is_compacted = compact(runtime.database)
    notice = COPIES if is_compacted else f"{COPIES} {NOT_COMPACTED}"
    return transactions.write(request, lambda _: Removal(compacted=is_compacted, notice=notice))
