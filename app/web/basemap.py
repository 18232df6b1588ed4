"""For pages that show a map."""

from fastapi import Request

from app.maps.basemap import online_origin
from app.operations.context import OperationContext


def allow_online_tiles(request: Request, ctx: OperationContext) -> None:
    """Open the page's content security policy to the tile server, if an admin has set one."""
    if origin := online_origin(ctx):
        request.state.image_origins.append(origin)
