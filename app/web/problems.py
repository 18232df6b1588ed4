"""Every error as an RFC 9457 problem document, or as a page for a browser that navigates."""

import json
from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel, ConfigDict
from pydantic_core import ErrorDetails
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.core.errors import Invalid, NotSignedIn, Refusal
from app.core.schemas import describe
from app.web.rendering import render

MEDIA_TYPE = "application/problem+json"
MOST_ERRORS = 20


class FieldError(BaseModel):
    model_config = ConfigDict(extra="allow")

    field: str
    message: str


class Problem(BaseModel):
    model_config = ConfigDict(extra="allow")

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    reason: str | None = None
    errors: list[FieldError] | None = None


def problem_response(refusal: Refusal, **extensions: Any) -> Response:
    members = refusal.extensions | extensions
    problem = Problem(title=refusal.title, status=refusal.status, detail=refusal.detail, **members)
    headers = {}
    if refusal.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    if refusal.status in (429, 503):
        headers["Retry-After"] = str(members.get("retry_after", 2))
    return ProblemResponse(problem.model_dump(exclude_none=True), refusal.status, headers)


class ProblemResponse(JSONResponse):
    media_type = MEDIA_TYPE

    def render(self, content: Any) -> bytes:
        # ASCII, because a message may quote input that is not valid Unicode.
        return json.dumps(content, separators=(",", ":")).encode()


def install(app: FastAPI) -> None:
    app.exception_handler(Refusal)(_on_refusal)
    app.exception_handler(RequestValidationError)(_on_invalid_request)
    app.exception_handler(HTTPException)(_on_http_error)
    app.exception_handler(ClientDisconnect)(_on_hang_up)
    app.exception_handler(Exception)(_on_crash)


async def _on_refusal(request: Request, refusal: Refusal) -> Response:
    is_navigation = "text/html" in request.headers.get("accept", "")
    if not is_navigation or request.url.path.startswith("/api/"):
        return problem_response(refusal)
    if isinstance(refusal, NotSignedIn) and request.method == "GET":
        here = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse(f"/sign-in?{urlencode({'next': here})}", 303)
    if refusal.extensions.get("reason") == "other_operation" and request.method == "GET":
        # A tablet that has moved to another operation still opens its old address.
        return RedirectResponse("/", 303)
    return render(request, "error.html", status_code=refusal.status, refusal=refusal)


async def _on_invalid_request(request: Request, error: RequestValidationError) -> Response:
    faults = [_fault(each) for each in error.errors()[:MOST_ERRORS]]
    refusal = Invalid(*faults[0])
    refusal.detail = "; ".join(f"{field}: {message}" for field, message in faults)
    refusal.extensions["errors"] = [{"field": field, "message": text} for field, text in faults]
    return await _on_refusal(request, refusal)


async def _on_http_error(request: Request, error: HTTPException) -> Response:
    response = await _on_refusal(request, _refusal(error.status_code, error.detail))
    response.headers.update(error.headers or {})
    return response


async def _on_hang_up(request: Request, error: ClientDisconnect) -> Response:
    """Tablets lose their network in mid-request all the time, which is no fault to log."""
    return problem_response(_refusal(400, "The request ended before all of it had arrived."))


async def _on_crash(request: Request, error: Exception) -> Response:
    detail = "Turnout hit a fault of its own. The server's log has the details."
    return await _on_refusal(request, _refusal(500, detail))


def _refusal(status: int, detail: str) -> Refusal:
    refusal = Refusal(detail)
    refusal.status, refusal.title = status, HTTPStatus(status).phrase
    return refusal


def _fault(error: ErrorDetails) -> tuple[str, str]:
    if error["type"] == "json_invalid":
        return "body", f"is not JSON: {error['ctx']['error']} at character {error['loc'][-1]}"
    if isinstance(error.get("input"), bytes):
        return "body", "must be sent with Content-Type: application/json"
    # The first part says only whether it was in the body, the query or the path.
    return describe({**error, "loc": error["loc"][1:]})
