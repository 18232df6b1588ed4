"""The board, and the updates that keep it live."""

import gzip
from typing import Annotated, Literal

from fastapi import Query, Request, Response

from app.capabilities.service import catalogue
from app.core.actor import EVERYONE
from app.core.errors import Forbidden
from app.core.schemas import Line
from app.operations.context import OperationContext
from app.web.basemap import allow_online_tiles
from app.web.board import lists
from app.web.board.archive import list_closed
from app.web.board.cache import CurrentPicture, CurrentSituation, shared_board
from app.web.board.picture import Rights, board_values, render_part, unit_parts
from app.web.board.searching import stored_words
from app.web.identity import actor_of
from app.web.paging import parse_cursor
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=OPERATION)
# Every open page calls this twice a second, so the application tries it before all other routes.
updates = Router(prefix=OPERATION, include_in_schema=False)


@router.get("")
@allow(EVERYONE)
def open_board(ctx: OperationContext, request: Request, picture: CurrentPicture) -> Response:
    allow_online_tiles(request, ctx)
    return render_in(
        ctx,
        request,
        "board/page.html",
        picture=picture,
        dispatches=ctx.actor.is_dispatcher,
        capability_names={key: each.name for key, each in catalogue(ctx).items()},
    )


def board_page(
    ctx: OperationContext, request: Request, board: CurrentSituation, picture: CurrentPicture
) -> Response:
    """`open_board` with its released arguments. The route does without the costly `board`."""
    page: Response = open_board(ctx, request, picture)
    return page


@router.get("/board/units")
@allow(EVERYONE)
def unit_table(ctx: OperationContext, request: Request, board: CurrentSituation) -> Response:
    """For a second screen."""
    values = board_values(board, Rights.of(ctx.actor))
    return render_in(ctx, request, "board/unit_table.html", **values)


@updates.get("/board/picture")
@allow(EVERYONE, polled=True)
async def poll_picture(request: Request) -> Response:
    # Declared parameters would make up a third of this route's time.
    asked = request.query_params
    after = parse_cursor(asked.get("after"), "after")
    return await picture_update(request, request.path_params["slug"], after, asked.get("have", ""))


async def picture_update(
    request: Request, slug: str, after: int | None = None, have: str = ""
) -> Response:
    """The parts whose digests are not among those in `have`, as of the entry `after` or later."""
    board, position = await shared_board(request, slug, after)
    packed = await board.update(Rights.of(actor_of(request)), position, set(have.split(".")))
    await runtime_of(request).write_gate.give_way()
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(packed, media_type="application/json", headers={"Content-Encoding": "gzip"})
    return Response(gzip.decompress(packed), media_type="application/json")


@router.get("/board/list/{kind}")
@allow(EVERYONE)
def search_list(
    ctx: OperationContext,
    board: CurrentSituation,
    kind: Literal["incident", "patient", "unit"],
    text: Line = "",
    show: lists.Show = "all",
    limit: Annotated[int, Query(ge=1, le=10_000)] = lists.PAGE,
) -> dict[str, str]:
    """The parts of a page that searches, filters, or has asked for more."""
    if kind == "patient" and not ctx.actor.sees_patients:
        raise Forbidden(f"The role {ctx.actor.role} may not see patient details.")
    query, rights = lists.Query(text, show, limit), Rights.of(ctx.actor)
    if show == "closed":
        closed = list_closed(ctx, kind, query)
        return {f"{kind}s": render_part("closed", board, rights, kind=kind, listing=closed)}
    words = stored_words(ctx, kind) if text else {}
    if kind == "unit":
        return dict(unit_parts(board, rights, lists.list_crews(board, query, words)))
    listing = lists.list_cases(board, kind, query, words)
    return {f"{kind}s": render_part("cases", board, rights, kind=kind, listing=listing)}
