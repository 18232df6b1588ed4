"""Run an endpoint in one transaction, on one thread, and answer only after the commit.

A FastAPI dependency would hold the writers' lock across several hops between threads.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from fastapi import Request, Response
from pydantic import BaseModel
from pydantic_core import to_json

from app.core.context import Context
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web.idempotency import Attempt
from app.web.identity import actor_of
from app.web.runtime import runtime_of

Endpoint = Callable[..., Any]

SAFE_METHODS = ("GET", "HEAD")
MOST_WARNINGS = 20


def in_transaction(function: Endpoint, *, writes: bool, secrets: tuple[str, ...]) -> Endpoint:
    """Supply `ctx`: a Context, or an OperationContext for the path's `slug`, as annotated.

    An endpoint that raises keeps nothing. One that returns, even an error response, commits.
    """
    signature = inspect.signature(function)
    if "ctx" not in signature.parameters:
        return function
    in_operation = signature.parameters["ctx"].annotation is OperationContext
    takes_request = "request" in signature.parameters

    @wraps(function)
    def endpoint(request: Request, slug: str = "", **arguments: Any) -> Response:
        if takes_request:
            arguments["request"] = request

        def run(ctx: Context) -> Any:
            return function(enter(ctx, slug) if in_operation else ctx, **arguments)

        if writes and request.method not in SAFE_METHODS:
            return write(request, run, secrets)
        with runtime_of(request).database.read(actor_of(request)) as ctx:
            return _response(request, run(ctx))

    vars(endpoint)["__signature__"] = _as_seen_by_fastapi(signature, in_operation)
    return endpoint


def write(
    request: Request, change: Callable[[Context], Any], secrets: tuple[str, ...] = ()
) -> Response:
    """Make a change once, however often its request is sent.

    An endpoint with slow work to do first, such as reading a file, takes no `ctx` and calls this.
    """
    attempt: Attempt | None = request.state.attempt
    with runtime_of(request).database.write(actor_of(request)) as ctx:
        if attempt and (earlier := attempt.earlier_answer(ctx)):
            return earlier
        result = change(ctx)
        if ctx.warnings and isinstance(result, BaseModel) and not secrets:
            result = result.model_dump(mode="json") | {"warnings": ctx.warnings[:MOST_WARNINGS]}
        response = _response(request, result)
        if attempt and secrets and isinstance(result, BaseModel):
            attempt.store(ctx, _response(request, result.model_copy(update=dict.fromkeys(secrets))))
        elif attempt:
            attempt.store(ctx, response)
        return response


def _response(request: Request, result: Any) -> Response:
    if isinstance(result, Response):
        return result
    status = request.scope["route"].status_code or 200
    if status == 204:
        return Response(status_code=status)
    return Response(to_json(result), status, media_type="application/json")


def _as_seen_by_fastapi(signature: inspect.Signature, in_operation: bool) -> inspect.Signature:
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter("request", keyword, annotation=Request)]
    if in_operation:
        parameters.append(inspect.Parameter("slug", keyword, annotation=str))
    own = (each for name, each in signature.parameters.items() if name not in ("ctx", "request"))
    return signature.replace(
        parameters=[*parameters, *(each.replace(kind=keyword) for each in own)]
    )
