"""Routes that cannot be written without saying who may call them.

    router = Router(prefix=OPERATION)

    @router.post("/units", status_code=201)
    @allow(DISPATCHERS)
    def add_unit(ctx: OperationContext, new: NewUnit) -> UnitOut: ...

An endpoint whose first parameter is `ctx` runs in one transaction; see `transactions`.
"""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute

from app.accounts.models import Purpose
from app.core.actor import ADMINS, Actor, Role
from app.core.errors import Forbidden
from app.core.schemas import MAX_ID
from app.web.idempotency import Attempt
from app.web.identity import Proof, identify, proof_of, require_csrf_token
from app.web.limits import MEGABYTE, require_shallow, with_body_limit
from app.web.runtime import runtime_of
from app.web.transactions import SAFE_METHODS, Endpoint, in_transaction

OPERATION = "/operations/{slug}"
# For `allow`: no sign-in needed.
PUBLIC = None

RecordId = Annotated[int, Path(ge=1, le=MAX_ID)]


@dataclass(frozen=True)
class Rule:
    roles: frozenset[Role] | None
    max_body: int
    polled: bool
    writes: bool = True

    def admit(self, actor: Actor, path: str) -> None:
        if self.roles is not None and actor.role not in self.roles:
            raise Forbidden(f"The role {actor.role} may not do this.")
        if self.roles == ADMINS and actor.operation_id and "{slug}" not in path:
            raise Forbidden("This concerns all operations, and this account is limited to one.")


def allow(
    roles: frozenset[Role] | None,
    *,
    max_body: int = MEGABYTE,
    writes: bool = True,
    polled: bool = False,
    secrets: tuple[str, ...] = (),
) -> Callable[[Endpoint], Endpoint]:
    """Give an endpoint its rule.

    `writes=False` is for a POST that only asks. `secrets` are fields of the answer that are shown
    once and never stored, so a replay has them as null. `polled` saves a query for each call, at
    the price that a revocation counts only once the journal feed has seen it.
    """

    def decorate(function: Endpoint) -> Endpoint:
        endpoint = in_transaction(function, writes=writes, secrets=secrets)
        vars(endpoint)["rule"] = Rule(roles, max_body, polled, writes)
        return endpoint

    return decorate


def rule_of(endpoint: Endpoint) -> Rule:
    rule = getattr(endpoint, "rule", None)
    if not isinstance(rule, Rule):
        raise TypeError(f"{endpoint.__qualname__} has no rule: add @allow(...)")
    return rule


class GuardedRoute(APIRoute):
    """Checks the caller before it reads the body."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, rule = super().get_route_handler(), rule_of(self.endpoint)

        async def guarded(request: Request) -> Response:
            request = with_body_limit(request, rule.max_body)
            if rule.roles is not PUBLIC:
                await _admit(request, rule, self.path)
            if "json" in request.headers.get("content-type", "").lower():
                require_shallow(await request.body())
            return await handle(request)

        async def first(request: Request) -> Response:
            with runtime_of(request).write_gate.changing():
                return await guarded(request)

        is_change = rule.writes and set(SAFE_METHODS).isdisjoint(self.methods or ())
        return first if is_change else guarded


class Router(APIRouter):
    def __init__(self, **options: Any) -> None:
        super().__init__(route_class=GuardedRoute, **options)


async def _admit(request: Request, rule: Rule, path: str) -> None:
    proof = proof_of(request)
    actor = await _identify(request, proof, rule)
    request.state.actor = actor
    rule.admit(actor, path)
    if request.method in SAFE_METHODS:
        return
    # Before the CSRF check, which may consume the body as a form.
    request.state.attempt = await Attempt.of(request)
    if proof.purpose == Purpose.SESSION:
        await require_csrf_token(request, proof.secret)


async def _identify(request: Request, proof: Proof, rule: Rule) -> Actor:
    runtime, slug = runtime_of(request), request.path_params.get("slug")
    look_up = partial(identify, runtime.database, proof, slug)
    if not rule.polled:
        return await run_in_threadpool(look_up)
    known = runtime.auth_cache.recall((proof, slug))
    return known or await run_in_threadpool(runtime.auth_cache.remember, (proof, slug), look_up)
