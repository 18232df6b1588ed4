"""The OpenAPI document, and its reference page. Neither needs the internet."""

from functools import cache
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.openapi.utils import get_openapi
from fastapi.responses import JSONResponse
from fastapi.routing import iter_route_contexts

from app.web import idempotency, problems
from app.web.rendering import render
from app.web.routing import PUBLIC, Router, allow, rule_of

router = Router(include_in_schema=False)

DESCRIPTION = """
Send `Authorization: Bearer TOKEN`; `turnout token create` makes a token.

Times are ISO 8601 with an offset, durations are minutes, and positions are `lat` and `lon`.
A PATCH changes only the fields that it names. Errors are RFC 9457 problem documents.
"""
SCHEMAS = "#/components/schemas/"
PROBLEM = {
    "description": "Refused. `detail` says why.",
    "content": {problems.MEDIA_TYPE: {"schema": {"$ref": f"{SCHEMAS}Problem"}}},
}
IDEMPOTENCY_KEY = {
    "name": idempotency.HEADER,
    "in": "header",
    "description": "A repeat with the same key gets the first answer, and changes nothing.",
    "schema": {"type": "string", "maxLength": idempotency.MAX_KEY_LENGTH},
}


@router.get("/openapi.json")
@allow(PUBLIC)
def openapi_document(request: Request) -> Response:
    return JSONResponse(describe_api(request.app))


@router.get("/docs")
@allow(PUBLIC)
def api_reference(request: Request) -> Response:
    return render(request, "api_reference.html")


@cache
def describe_api(app: FastAPI) -> dict[str, Any]:
    """FastAPI's document, with what our routing adds: tokens, roles, idempotency and problems."""
    document = get_openapi(
        title=app.title, version=app.version, description=DESCRIPTION, routes=app.routes
    )
    components = document["components"]
    problem = problems.Problem.model_json_schema(ref_template=SCHEMAS + "{model}")
    components["schemas"] |= problem.pop("$defs") | {"Problem": problem}
    for unused in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(unused, None)
    components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    for route in iter_route_contexts(app.routes):
        for method in route.methods or ():
            operation = document["paths"].get(route.path_format, {}).get(method.lower())
            if operation and route.endpoint:
                _complete(operation, method, rule_of(route.endpoint).roles)
    return document


def _complete(operation: dict[str, Any], method: str, roles: frozenset[str] | None) -> None:
    operation["responses"].pop("422", None)
    operation["responses"] |= {"4XX": PROBLEM, "503": PROBLEM}
    if roles is None:
        return
    operation["security"] = [{"token": []}]
    who = f"Roles: {', '.join(sorted(roles))}."
    operation["description"] = f"{operation.get('description', '')}\n\n{who}".strip()
    if method != "GET":
        operation.setdefault("parameters", []).append(IDEMPOTENCY_KEY)
