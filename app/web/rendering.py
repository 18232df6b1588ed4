"""Jinja2 templates and static files."""

from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.core.paths import resource_folder
from app.web.identity import SESSION_COOKIE, csrf_token

templates = Environment(
    loader=FileSystemLoader(resource_folder("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(request: Request, template: str, *, status_code: int = 200, **values: Any) -> Response:
    common = {
        "request": request,
        "actor": getattr(request.state, "actor", None),
        "nonce": request.state.nonce,
        "csrf_token": csrf_token(request.cookies.get(SESSION_COOKIE, "")),
    }
    return HTMLResponse(templates.get_template(template).render(common | values), status_code)


class RevalidatedFiles(StaticFiles):
    """Browsers keep these, but ask each time, so an upgrade never runs with old scripts."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response
