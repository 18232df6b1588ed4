from typing import Annotated, Any

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

import solvers
from app.core.actor import DISPATCHERS, EVERYONE
from app.planning.store.backlog import MOST_SECONDS
from app.web import transactions
from app.web.limits import MEGABYTE
from app.web.routing import Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Solvers"])

EXAMPLE = {
    "problem": "rescue",
    "incidents": [{"id": "i1", "location": 0, "severity": 3, "requires": ["fire"], "work": 30}],
    "units": [{"id": "u1", "location": 1, "capabilities": ["fire"], "profile": "truck"}],
    "travel": {"truck": {"matrix": [[0, 4], [5, 0]]}},
}
PROBLEM = {"application/json": {"schema": {"type": "object"}, "example": EXAMPLE}}


@router.get("/methods")
@allow(EVERYONE)
def list_methods() -> dict[str, list[str]]:
    """The methods for each kind of problem."""
    return {kind: solvers.methods(kind) for kind in solvers.KINDS}


@router.post(
    "/solve",
    response_model=dict[str, Any],
    openapi_extra={"requestBody": {"required": True, "content": PROBLEM}},
)
@allow(DISPATCHERS, max_body=32 * MEGABYTE)
async def solve(
    request: Request,
    method: Annotated[str, Query(max_length=100)] = "auto",
    time_limit: Annotated[float, Query(ge=0, le=MOST_SECONDS, description="Seconds")] = 1,
    seed: Annotated[int, Query(ge=-(2**63), lt=2**63)] = 0,
) -> Response:
    """Solve a problem in the solvers' file format, and wait for the solution.

    Problems are solved one at a time. With eight waiting, the next gets 429.
    """
    question_pools, document = runtime_of(request).question_pools, await request.body()
    solution = await run_in_threadpool(question_pools.solve, document, method, time_limit, seed)
    response = Response(solution, media_type="application/json")
    if request.state.attempt:  # a repeat gets the first answer
        return await run_in_threadpool(transactions.write, request, lambda _: response)
    return response
