"""Jinja2 templates."""

from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.core.paths import resource_folder
from app.core.zones import offsets_as_json
from app.journal.queries import latest_id
from app.operations.context import OperationContext
from app.web.formatting import FILTERS
from app.web.identity import SESSION_COOKIE, cookie_of, csrf_token
from app.web.map_shell import map_shell
from app.web.markup import attributes, icon, preloaded
from app.web.runtime import runtime_of

templates = Environment(
    loader=FileSystemLoader(resource_folder("templates")),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.filters.update(FILTERS, offsets=offsets_as_json)
templates.globals.update(
    zip=zip, attributes=attributes, icon=icon, map_shell=map_shell, preloaded=preloaded
)


def render(request: Request, template: str, *, status_code: int = 200, **values: Any) -> Response:
    common = {
        "request": request,
        "actor": getattr(request.state, "actor", None),
        "operation": None,
        "now": runtime_of(request).database.clock.now(),
        "nonce": request.state.nonce,
        "csrf_token": csrf_token(cookie_of(request, SESSION_COOKIE)),
    }
    return HTMLResponse(templates.get_template(template).render(common | values), status_code)


def render_in(ctx: OperationContext, request: Request, template: str, **values: Any) -> Response:
    """A page or a fragment of an operation: it has the clock, and stays live from this moment."""
    moment: dict[str, Any] = {
        "operation": ctx.operation,
        "now": ctx.now,
        "position": latest_id(ctx),
    }
    return render(request, template, **moment | values)
